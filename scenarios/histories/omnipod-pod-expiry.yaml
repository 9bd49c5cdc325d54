format: 1
description: A pod warns, expires in the night, and is replaced in the morning.
pump: omnipod
timezone: America/Chicago
start: 2024-05-13 19:00
length: 4d
schedules:
  Basal 1: {"00:00": 0.85, "05:30": 1.45, "11:00": 1.1, "21:00": 0.95}
events:
  - {at: 2024-05-17 03:00, do: pod_expiry, for: 4h10m}
