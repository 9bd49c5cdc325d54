format: 1
description: The timer ends, the pod beeps, and delivery stays off until the wearer resumes.
pump: omnipod
timezone: America/Chicago
start: 2024-05-14 00:00
length: 1d
schedules:
  Basal 1: {"00:00": 0.85, "05:30": 1.45, "11:00": 1.1, "21:00": 0.95}
events:
  - {at: 2024-05-14 09:00, do: temp_basal, percent: 155, for: 4h}
  - {at: 2024-05-14 10:15, do: timed_suspend, programmed: 30m, for: 1h20m}
