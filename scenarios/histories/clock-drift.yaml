format: 1
description: A clock that has drifted four minutes slow is put right.
pump: minimed-530g
timezone: America/Chicago
start: 2024-05-14 00:00
length: 1d
schedules:
  Weekday: {"00:00": 0.6, "06:00": 0.9, "12:00": 0.75, "22:00": 0.7}
events:
  - {at: 2024-05-14 16:20, do: set_clock, by: +4m, reason: correction}
