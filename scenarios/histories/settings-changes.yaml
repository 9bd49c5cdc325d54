format: 1
description: The wearer edits the running schedule and the carb ratio, then switches schedule.
pump: minimed-530g
timezone: America/Chicago
start: 2024-05-14 00:00
length: 1d
schedules:
  Weekday: {"00:00": 0.6, "06:00": 0.9, "12:00": 0.75, "22:00": 0.7}
  Sick day: {"00:00": 0.9, "06:00": 1.2}
events:
  - {at: 2024-05-14 07:30, do: wizard, carbs: 48}
  - {at: 2024-05-14 09:00, do: change_settings, schedules: {Weekday: {"00:00": 0.6, "06:00": 1, "14:00": 0.8}}}
  - {at: 2024-05-14 11:00, do: change_settings, carb_ratio: 8, target: [90, 110]}
  - {at: 2024-05-14 12:30, do: wizard, carbs: 48}
  - {at: 2024-05-14 17:00, do: switch_schedule, to: Sick day}
