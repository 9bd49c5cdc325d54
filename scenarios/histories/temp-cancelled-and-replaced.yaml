format: 1
description: One temp is cancelled, one replaced, and one is zero.
pump: minimed-530g
timezone: America/Chicago
start: 2024-05-14 00:00
length: 1d
schedules:
  Weekday: {"00:00": 0.6, "06:00": 0.9, "12:00": 0.75, "22:00": 0.7}
events:
  - {at: 2024-05-14 07:00, do: temp_basal, percent: 150, for: 3h}
  - {at: 2024-05-14 07:45, do: cancel_temp}
  - {at: 2024-05-14 13:00, do: temp_basal, rate: 1.2, for: 4h}
  - {at: 2024-05-14 14:10, do: temp_basal, percent: 0, for: 30m}
