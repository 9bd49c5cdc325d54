format: 1
description: From Los Angeles to Auckland, which loses a day.
pump: minimed-530g
timezone: America/Los_Angeles
start: 2024-05-14 00:00
length: 3d
schedules:
  Weekday: {"00:00": 0.6, "06:00": 0.9, "12:00": 0.75, "22:00": 0.7}
events:
  - {at: 2024-05-15 11:00, do: set_clock, timezone: Pacific/Auckland, reason: travel}
