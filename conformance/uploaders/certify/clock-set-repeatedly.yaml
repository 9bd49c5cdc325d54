format: 1
description: The date is put right in two steps, and then a clock that was twelve hours fast.
pump: minimed-530g
timezone: Pacific/Auckland
start: 2024-05-14 00:00
length: 2d
schedules:
  Weekday: {"00:00": 0.6, "06:00": 0.9, "12:00": 0.75, "22:00": 0.7}
events:
  - {at: 2024-05-14 08:10, do: set_clock, by: +31d}
  - {at: 2024-05-14 15:20, do: set_clock, by: -3d}
  - {at: 2024-05-15 09:30, do: set_clock, by: -12h}
