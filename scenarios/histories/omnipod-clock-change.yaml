format: 1
description: Setting an OmniPod's clock needs a timed suspend, which is ended early.
pump: omnipod
timezone: America/Chicago
start: 2024-03-09 00:00
length: 2d
schedules:
  Basal 1: {"00:00": 0.85, "05:30": 1.45, "11:00": 1.1, "21:00": 0.95}
events:
  - {at: 2024-03-10 09:00, do: set_clock, by: +1h, reason: to_daylight_savings}
