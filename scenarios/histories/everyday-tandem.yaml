format: 1
description: Ordinary life on a t:slim with Basal-IQ, for any length.
pump: tandem-tslim
timezone: America/Chicago
start: 2024-01-08 00:00
length: 7d
schedules:
  Standard: {"00:00": 0.525, "04:00": 0.688, "09:00": 0.6, "18:00": 0.812}
rate_spread: 0.4
follows_daylight_saving: 2d
everyday:
  - every: 3d
    regular: true
    between: ["07:00", "22:00"]
    one_of:
      - {do: rewind, for: 10m}
  - every: 2d
    between: ["07:00", "22:00"]
    one_of:
      - {do: temp_basal, percent: 50, for: 2h}
      - {do: temp_basal, percent: 75, for: 1h}
      - {do: temp_basal, percent: 120, for: 4h}
  - every: 3d
    between: ["07:00", "22:00"]
    one_of:
      - {do: cancel_temp}
  - every: 2d
    between: ["07:00", "22:00"]
    one_of:
      - {do: suspend, for: 20m}
  - every: 12h
    one_of:
      - {do: predictive_suspend, for: 5m}
      - {do: predictive_suspend, for: 20m}
      - {do: predictive_suspend, for: 55m}
  - every: 10d
    one_of:
      - {do: alarm, type: low_insulin}
      - {do: alarm, type: low_power}
      - {do: alarm, type: occlusion, for: 30m}
full:
  everyday:
    - between: ["06:30", "08:30"]
      one_of:
        - {do: wizard, carbs: 40, glucose: 112}
        - {do: wizard, carbs: 55, glucose: 148}
    - between: ["11:30", "13:30"]
      one_of:
        - {do: wizard, carbs: 60}
        - {do: wizard, carbs: 45, glucose: 171}
    - between: ["17:30", "20:00"]
      one_of:
        - {do: wizard, carbs: 70, glucose: 104}
        - {do: wizard, carbs: 50}
        - {do: wizard, carbs: 90, extended_percent: 40, for: 2h}
    - every: 2d
      between: ["14:30", "17:00"]
      one_of:
        - {do: bolus, normal: 1.5}
        - {do: bolus, extended: 2, for: 1h}
    - between: ["21:30", "23:00"]
      one_of:
        - {do: fingerstick, value: 118}
        - {do: fingerstick, value: 142}
    - between: ["22:00", "23:00"]
      one_of:
        - {do: override, type: sleep, method: automatic, for: 8h}
