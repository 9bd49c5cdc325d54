format: 1
description: One suspend, one resume and one basal never arrive.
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
  lose:
    - {record: suspend, at: 2024-05-14 04:00}
    - {record: resume, at: 2024-05-14 15:00}
    - {record: basal, at: 2024-05-14 12:00}
