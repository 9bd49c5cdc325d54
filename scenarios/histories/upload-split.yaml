format: 1
description: Three uploads, one of which ends in the middle of a suspend.
pump: minimed-530g
timezone: America/Chicago
start: 2024-05-14 00:00
length: 1d
schedules:
  Weekday: {"00:00": 0.6, "06:00": 0.9, "12:00": 0.75, "22:00": 0.7}
events:
  - {at: 2024-05-14 04:00, do: low_glucose_suspend, response: acknowledged}
  - {at: 2024-05-14 15:00, do: suspend, for: 25m}
uploads:
  split_at: [2024-05-14 05:00, 2024-05-14 13:00]
