format: 1
description: The clock goes forward on the morning of the change.
pump: minimed-530g
timezone: America/Chicago
start: 2024-03-09 00:00
length: 3d
schedules:
  Weekday: {"00:00": 0.6, "06:00": 0.9, "12:00": 0.75, "22:00": 0.7}
events:
  - {at: 2024-03-10 08:00, do: set_clock, by: +1h, reason: to_daylight_savings}
