format: 1
description: Sleep and exercise overrides, one ended early, and an automated bolus.
pump: tandem-tslim
timezone: America/Chicago
start: 2024-05-14 00:00
length: 1d
schedules:
  Standard: {"00:00": 0.525, "04:00": 0.688, "09:00": 0.6, "18:00": 0.812}
events:
  - {at: 2024-05-14 00:30, do: override, type: sleep, method: automatic, for: 6h}
  - {at: 2024-05-14 10:15, do: bolus, normal: 0.84, automated: true}
  - {at: 2024-05-14 16:00, do: override, type: physicalActivity, for: 2h}
  - {at: 2024-05-14 16:45, do: cancel_override}
