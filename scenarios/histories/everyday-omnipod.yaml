format: 1
description: Ordinary life on an OmniPod, for any length.
pump: omnipod
timezone: America/Chicago
start: 2024-01-08 00:00
length: 7d
schedules:
  Basal 1: {"00:00": 0.85, "05:30": 1.45, "11:00": 1.1, "21:00": 0.95}
rate_spread: 0.4
follows_daylight_saving: 2d
everyday:
  - every: 3d
    regular: true
    one_of:
      - {do: pod_change, for: 8m}
      - {do: pod_change, for: 8m}
      - {do: pod_change, for: 8m}
      - {do: pod_expiry, for: 1h}
  - every: 2d
    between: ["07:00", "22:00"]
    one_of:
      - {do: temp_basal, percent: 50, for: 2h}
      - {do: temp_basal, percent: 75, for: 1h}
      - {do: temp_basal, percent: 120, for: 4h}
      - {do: temp_basal, rate: 0.4, for: 1h}
  - every: 3d
    between: ["07:00", "22:00"]
    one_of:
      - {do: cancel_temp}
  - every: 3d
    between: ["07:00", "22:00"]
    one_of:
      - {do: timed_suspend, programmed: 30m, for: 30m}
      - {do: timed_suspend, programmed: 2h, for: 45m}
  - every: 10d
    one_of:
      - {do: alarm, type: low_insulin}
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
