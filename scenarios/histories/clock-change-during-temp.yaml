format: 1
description: An hour put on the clock does not lengthen the temp.
pump: minimed-530g
timezone: America/Chicago
start: 2024-03-10 00:00
length: 1d
schedules:
  Weekday: {"00:00": 0.6, "06:00": 0.9, "12:00": 0.75, "22:00": 0.7}
events:
  - {at: 2024-03-10 11:00, do: temp_basal, percent: 70, for: 3h}
  - {at: 2024-03-10 12:20, do: set_clock, by: +1h, reason: to_daylight_savings}
