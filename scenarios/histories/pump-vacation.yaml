format: 1
description: "Three months suspended: one status, and many suspend basals."
pump: minimed-530g
timezone: America/Chicago
start: 2024-05-14 00:00
length: 95d
schedules:
  Flat: {"00:00": 0.8}
events:
  - {at: 2024-05-15 10:00, do: suspend, for: 92d}
