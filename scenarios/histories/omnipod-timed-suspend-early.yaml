format: 1
description: A two-hour OmniPod suspend is ended after ten minutes, which gives an expectedDuration.
pump: omnipod
timezone: America/Chicago
start: 2024-05-14 00:00
length: 1d
schedules:
  Basal 1: {"00:00": 0.85, "05:30": 1.45, "11:00": 1.1, "21:00": 0.95}
events:
  - {at: 2024-05-14 14:00, do: timed_suspend, programmed: 2h, for: 10m}
