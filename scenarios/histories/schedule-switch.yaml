format: 1
description: The wearer switches schedules, once during a temp.
pump: minimed-530g
timezone: America/Chicago
start: 2024-05-14 00:00
length: 1d
schedules:
  Weekday: {"00:00": 0.6, "06:00": 0.9, "12:00": 0.75, "22:00": 0.7}
  Sick day: {"00:00": 0.9, "07:00": 1.35}
events:
  - {at: 2024-05-14 08:20, do: switch_schedule, to: Sick day}
  - {at: 2024-05-14 15:00, do: temp_basal, percent: 120, for: 3h}
  - {at: 2024-05-14 16:10, do: switch_schedule, to: Weekday}
