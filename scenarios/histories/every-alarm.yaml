format: 1
description: Each type of alarm; those that stop delivery carry their status.
pump: minimed-530g
timezone: America/Chicago
start: 2024-05-14 00:00
length: 1d
schedules:
  Weekday: {"00:00": 0.6, "06:00": 0.9, "12:00": 0.75, "22:00": 0.7}
events:
  - {at: 2024-05-14 07:05, do: alarm, type: low_insulin}
  - {at: 2024-05-14 08:05, do: alarm, type: low_power}
  - {at: 2024-05-14 09:05, do: alarm, type: over_limit}
  - {at: 2024-05-14 10:05, do: alarm, type: other, name: button_error}
  - {at: 2024-05-14 11:05, do: alarm, type: no_insulin, for: 20m}
  - {at: 2024-05-14 12:05, do: alarm, type: no_power, for: 8m}
  - {at: 2024-05-14 13:05, do: alarm, type: occlusion, for: 25m}
  - {at: 2024-05-14 14:05, do: alarm, type: no_delivery, for: 5m}
  - {at: 2024-05-14 15:05, do: alarm, type: auto_off, for: 40m}
