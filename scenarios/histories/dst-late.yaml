format: 1
description: The wearer remembers daylight saving three days late.
pump: tandem-tslim
timezone: Europe/Berlin
start: 2024-03-30 00:00
length: 6d
schedules:
  Standard: {"00:00": 0.525, "04:00": 0.688, "09:00": 0.6, "18:00": 0.812}
events:
  - {at: 2024-04-03 19:30, do: set_clock, reason: to_daylight_savings}
