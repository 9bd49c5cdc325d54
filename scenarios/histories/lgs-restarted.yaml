format: 1
description: The wearer ends a 530G low-glucose suspend after 27 minutes.
pump: minimed-530g
timezone: America/Chicago
start: 2024-05-14 00:00
length: 1d
schedules:
  Weekday: {"00:00": 0.6, "06:00": 0.9, "12:00": 0.75, "22:00": 0.7}
events:
  - {at: 2024-05-14 03:00, do: low_glucose_suspend, threshold: 65, response: restarted, for: 27m}
