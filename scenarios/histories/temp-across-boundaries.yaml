format: 1
description: Temps by percent and by rate are split where the schedule changes.
pump: minimed-530g
timezone: America/Chicago
start: 2024-05-14 00:00
length: 1d
schedules:
  Weekday: {"00:00": 0.6, "06:00": 0.9, "12:00": 0.75, "22:00": 0.7}
events:
  - {at: 2024-05-14 05:00, do: temp_basal, percent: 130, for: 8h}
  - {at: 2024-05-14 21:00, do: temp_basal, rate: 0.35, for: 2h}
