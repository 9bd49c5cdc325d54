format: 1
description: To India and back, five and a half hours from UTC.
pump: minimed-530g
timezone: Europe/London
start: 2024-05-14 00:00
length: 4d
schedules:
  Weekday: {"00:00": 0.6, "06:00": 0.9, "12:00": 0.75, "22:00": 0.7}
events:
  - {at: 2024-05-14 20:00, do: set_clock, timezone: Asia/Kolkata, reason: travel}
  - {at: 2024-05-16 15:00, do: set_clock, timezone: Europe/London, reason: travel}
