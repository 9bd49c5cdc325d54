format: 1
description: A long night-time low sets off two suspends, with the four-hour lockout between.
pump: minimed-530g
timezone: America/Chicago
start: 2024-05-14 00:00
length: 1d
schedules:
  Weekday: {"00:00": 0.6, "06:00": 0.9, "12:00": 0.75, "22:00": 0.7}
sensor:
  threshold: 70
  response: ignored
  glucose: {2024-05-14 00:00: 130, 2024-05-14 01:00: 70, 2024-05-14 02:00: 55, 2024-05-14 08:00: 62, 2024-05-14 10:00: 140}
