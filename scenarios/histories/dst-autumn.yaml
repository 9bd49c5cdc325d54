format: 1
description: The clock goes back at the very moment, so one hour of pump time happens twice.
pump: minimed-530g
timezone: America/Chicago
start: 2024-11-02 00:00
length: 3d
schedules:
  Weekday: {"00:00": 0.6, "06:00": 0.9, "12:00": 0.75, "22:00": 0.7}
events:
  - {at: "2024-11-03 01:00-06:00", do: set_clock, by: -1h, reason: from_daylight_savings}
