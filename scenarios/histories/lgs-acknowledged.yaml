format: 1
description: A 530G low-glucose suspend times out after the alarm was answered; the temp goes on.
pump: minimed-530g
timezone: America/Chicago
start: 2024-05-14 00:00
length: 1d
schedules:
  Weekday: {"00:00": 0.6, "06:00": 0.9, "12:00": 0.75, "22:00": 0.7}
events:
  - {at: 2024-05-14 05:00, do: temp_basal, percent: 50, for: 4h}
  - {at: 2024-05-14 05:30, do: low_glucose_suspend, threshold: 70, response: acknowledged}
