format: 1
description: Four days of auto mode make over a thousand records, in two uploads.
pump: minimed-670g
timezone: America/Chicago
start: 2024-05-14 00:00
length: 4d
schedules:
  Weekday: {"00:00": 0.6, "06:00": 0.9, "12:00": 0.75, "22:00": 0.7}
events:
  - {at: 2024-05-14 08:00, do: auto_mode, for: 86h}
uploads:
  split_at: [2024-05-17 12:00]
