format: 1
description: A 670G suspends before a forecast low, and resumes once glucose has recovered.
pump: minimed-670g
timezone: America/Chicago
start: 2024-05-14 00:00
length: 1d
schedules:
  Weekday: {"00:00": 0.6, "06:00": 0.9, "12:00": 0.75, "22:00": 0.7}
sensor:
  threshold: 65
  glucose: {2024-05-14 01:00: 160, 2024-05-14 02:30: 80, 2024-05-14 03:00: 78, 2024-05-14 04:30: 150}
