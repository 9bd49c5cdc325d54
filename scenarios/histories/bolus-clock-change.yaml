format: 1
description: A square bolus runs across a change of the clock, with a meal on either side.
pump: minimed-530g
timezone: America/Chicago
start: 2024-05-14 00:00
length: 1d
schedules:
  Weekday: {"00:00": 0.6, "06:00": 0.9, "12:00": 0.75, "22:00": 0.7}
events:
  - {at: 2024-05-14 07:30, do: wizard, carbs: 40, glucose: 130}
  - {at: 2024-05-14 09:00, do: bolus, extended: 3, for: 2h}
  - {at: 2024-05-14 10:00, do: set_clock, by: +366d, reason: correction}
  - {at: 2024-05-14 12:30, do: wizard, carbs: 55}
