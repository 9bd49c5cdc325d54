format: 1
description: A pod is deactivated, with the status embedded in the reservoir change.
pump: omnipod
timezone: America/Chicago
start: 2024-05-14 00:00
length: 1d
schedules:
  Basal 1: {"00:00": 0.85, "05:30": 1.45, "11:00": 1.1, "21:00": 0.95}
events:
  - {at: 2024-05-14 19:00, do: pod_change, for: 12m}
