format: 1
description: Twelve days at one rate are cut into basals of at most five days.
pump: minimed-530g
timezone: America/Chicago
start: 2024-05-14 00:00
length: 12d
schedules:
  Flat: {"00:00": 0.8}
