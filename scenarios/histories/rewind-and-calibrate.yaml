format: 1
description: A routine set change, and calibrations in both units.
pump: minimed-530g
timezone: America/Chicago
start: 2024-05-14 00:00
length: 1d
schedules:
  Weekday: {"00:00": 0.6, "06:00": 0.9, "12:00": 0.75, "22:00": 0.7}
events:
  - {at: 2024-05-14 07:30, do: calibration, value: 112}
  - {at: 2024-05-14 18:00, do: rewind, for: 15m, tubing: 12.4, cannula: 0.5}
  - {at: 2024-05-14 20:00, do: calibration, value: 6.4, units: mmol/L}
