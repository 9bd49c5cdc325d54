format: 1
description: A manual suspend spans a schedule boundary, and outlasts the temp beneath it.
pump: minimed-530g
timezone: America/Chicago
start: 2024-05-14 00:00
length: 1d
schedules:
  Weekday: {"00:00": 0.6, "06:00": 0.9, "12:00": 0.75, "22:00": 0.7}
events:
  - {at: 2024-05-14 11:00, do: temp_basal, percent: 60, for: 90m}
  - {at: 2024-05-14 11:40, do: suspend, for: 75m}
