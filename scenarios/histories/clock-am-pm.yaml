format: 1
description: The pump was twelve hours out.
pump: minimed-530g
timezone: America/Chicago
start: 2024-05-14 00:00
length: 2d
schedules:
  Weekday: {"00:00": 0.6, "06:00": 0.9, "12:00": 0.75, "22:00": 0.7}
events:
  - {at: 2024-05-14 19:00, do: set_clock, by: +12h, reason: correction}
