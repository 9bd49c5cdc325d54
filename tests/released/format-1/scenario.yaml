format: 1
pump: pump.yaml
timezone: America/Chicago
start: 2024-03-08 00:00
length: 3d
schedules:
  Weekday: {"00:00": 0.6, "06:00": 0.9, "22:00": 0.7}
events:
  - {at: 2024-03-08 05:00, do: temp_basal, percent: 50, for: 4h}
  - {at: 2024-03-09 18:00, do: timed_suspend, programmed: 2h, for: 10m}
  - {at: 2024-03-10 08:00, do: set_clock, by: +1h, reason: to_daylight_savings}
