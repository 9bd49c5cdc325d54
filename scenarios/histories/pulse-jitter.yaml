format: 1
description: Pulses make the durations uneven, yet the stream joins up.
pump: omnipod
timezone: America/Chicago
start: 2024-05-14 00:00
length: 2d
schedules:
  Basal 1: {"00:00": 0.85, "05:30": 1.45, "11:00": 1.1, "21:00": 0.95}
pulse_jitter: 45s
