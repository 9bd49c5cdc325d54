format: 1
description: Automated basals every five minutes, with a suspend among them.
pump: minimed-670g
timezone: America/Chicago
start: 2024-05-14 00:00
length: 1d
schedules:
  Weekday: {"00:00": 0.6, "06:00": 0.9, "12:00": 0.75, "22:00": 0.7}
events:
  - {at: 2024-05-14 09:00, do: auto_mode, for: 2h}
  - {at: 2024-05-14 09:42, do: suspend, for: 16m}
