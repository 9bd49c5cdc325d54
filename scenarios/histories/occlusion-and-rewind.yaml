format: 1
description: An occlusion stops delivery until a rewind, with both primes, puts it right.
pump: tandem-tslim
timezone: America/Chicago
start: 2024-05-14 00:00
length: 1d
schedules:
  Standard: {"00:00": 0.525, "04:00": 0.688, "09:00": 0.6, "18:00": 0.812}
events:
  - {at: 2024-05-14 13:10, do: alarm, type: occlusion}
  - {at: 2024-05-14 13:35, do: rewind, for: 10m}
