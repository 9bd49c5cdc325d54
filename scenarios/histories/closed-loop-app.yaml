format: 1
description: A phone app sends each five-minute dose while it runs, sends it again, and deletes a few.
pump: phone-app
timezone: America/Chicago
start: 2024-05-14 11:00
length: 2h
schedules:
  Default: {"00:00": 0.8}
sensor:
  glucose: {2024-05-14 11:00: 95, 2024-05-14 11:20: 110, 2024-05-14 12:10: 190, 2024-05-14 13:00: 125}
events:
  - {at: 2024-05-14 11:00, do: auto_mode}
  - {at: 2024-05-14 11:16, do: bolus, normal: 3.5}
  - {at: 2024-05-14 12:05, do: bolus, normal: 0.45, automated: true}
  - {at: 2024-05-14 12:22, do: override, type: physicalActivity, for: 1h}
  - {at: 2024-05-14 12:32, do: suspend, for: 11m}
  - {at: 2024-05-14 12:51, do: cancel_override}
