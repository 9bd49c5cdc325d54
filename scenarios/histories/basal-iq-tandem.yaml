format: 1
description: Short Basal-IQ suspends, one across midnight, with nothing suppressed.
pump: tandem-tslim
timezone: America/Chicago
start: 2024-05-14 00:00
length: 2d
schedules:
  Standard: {"00:00": 0.525, "04:00": 0.688, "09:00": 0.6, "18:00": 0.812}
events:
  - {at: 2024-05-14 03:04, do: predictive_suspend, for: 4m}
  - {at: 2024-05-14 15:20, do: predictive_suspend, for: 35m}
  - {at: 2024-05-14 23:40, do: predictive_suspend, for: 1h}
