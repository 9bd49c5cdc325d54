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
