format: 1
description: The clock goes back an hour in a twenty-minute suspend.
pump: minimed-530g
timezone: America/Chicago
start: 2024-11-03 00:00
length: 1d
schedules:
  Weekday: {"00:00": 0.6, "06:00": 0.9, "12:00": 0.75, "22:00": 0.7}
events:
  - {at: 2024-11-03 09:00, do: suspend, for: 20m}
  - {at: 2024-11-03 09:05, do: set_clock, by: -1h, reason: from_daylight_savings}
