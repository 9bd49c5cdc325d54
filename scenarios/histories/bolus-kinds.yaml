format: 1
description: Normal, square and dual boluses, with and without the calculator.
pump: minimed-530g
timezone: America/Chicago
start: 2024-05-14 00:00
length: 1d
schedules:
  Weekday: {"00:00": 0.6, "06:00": 0.9, "12:00": 0.75, "22:00": 0.7}
settings: {carb_ratio: {"00:00": 10, "11:00": 12}, sensitivity: 50, target: [100, 120]}
events:
  - {at: 2024-05-14 07:28, do: fingerstick, value: 170, entered: linked}
  - {at: 2024-05-14 07:30, do: wizard, carbs: 45, glucose: 170}
  - {at: 2024-05-14 10:00, do: bolus, normal: 1.2}
  - {at: 2024-05-14 12:30, do: bolus, extended: 3, for: 2h}
  - {at: 2024-05-14 13:00, do: bolus, normal: 0.5}
  - {at: 2024-05-14 15:30, do: bolus, normal: 2, extended: 1.5, for: 90m}
  - {at: 2024-05-14 18:30, do: wizard, carbs: 90, extended_percent: 40, for: 3h}
  - {at: 2024-05-14 22:15, do: fingerstick, value: 11.2, units: mmol/L}
  - {at: 2024-05-14 22:16, do: wizard, glucose: 202, dose: 1}
