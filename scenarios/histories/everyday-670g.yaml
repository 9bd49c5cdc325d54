format: 1
description: Ordinary life on a 670G, in and out of auto mode, for any length.
pump: minimed-670g
timezone: America/Chicago
start: 2024-01-08 00:00
length: 3d
schedules:
  Weekday: {"00:00": 0.6, "06:00": 0.9, "12:00": 0.75, "22:00": 0.7}
rate_spread: 0.4
follows_daylight_saving: 2d
everyday:
  - every: 3d
    regular: true
    between: ["07:00", "22:00"]
    one_of:
      - {do: rewind, for: 10m}
  - every: 1d
    regular: true
    between: ["07:00", "22:00"]
    one_of:
      - {do: auto_mode, for: 3h}
      - {do: auto_mode, for: 8h}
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
  - every: 2d
    between: ["00:00", "06:00"]
    one_of:
      - {do: predictive_suspend, for: 35m}
      - {do: predictive_suspend, for: 70m}
      - {do: predictive_suspend}
  - every: 1d
    regular: true
    between: ["07:00", "22:00"]
    one_of:
      - {do: calibration, value: 88}
      - {do: calibration, value: 104}
      - {do: calibration, value: 131}
      - {do: calibration, value: 167}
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
