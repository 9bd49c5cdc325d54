format: 1
description: Boluses cut short by a suspend, by an occlusion and by the wearer.
pump: minimed-530g
timezone: America/Chicago
start: 2024-05-14 00:00
length: 1d
schedules:
  Weekday: {"00:00": 0.6, "06:00": 0.9, "12:00": 0.75, "22:00": 0.7}
events:
  - {at: 2024-05-14 07:30, do: wizard, carbs: 60}
  - {at: 2024-05-14 07:32, do: alarm, type: occlusion, for: 25m}
  - {at: 2024-05-14 10:00, do: bolus, extended: 4, for: 2h}
  - {at: 2024-05-14 10:45, do: suspend, for: 20m}
  - {at: 2024-05-14 13:00, do: bolus, normal: 3, extended: 3, for: 3h}
  - {at: 2024-05-14 14:00, do: suspend, for: 10m}
  - {at: 2024-05-14 18:00, do: bolus, normal: 6, extended: 2, for: 1h}
  - {at: 2024-05-14 18:01, do: cancel_bolus}
