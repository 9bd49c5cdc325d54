# What a service owes glucose values, wherever they occur.
format: 1
requirements:
  - id: glucose.units
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A reading or a wizard record whose units are not mg/dL or mmol/L is refused.
    page: Units
    section: Units
  - id: glucose.value
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A reading with no number for a value is refused.
    page: Continuous Blood Glucose
    section: Quick Summary
  - id: glucose.range
    level: must
    binds: service
    apis: [platform]
    text: A glucose value below 0, or above 1000 mg/dL or 55 mmol/L, is refused.
    page: Continuous Blood Glucose
    section: value
  - id: glucose.converted
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: Each glucose value, target and sensitivity in mg/dL is divided by 18.01559, and stored in mmol/L.
    page: Units
    section: Units
  - id: glucose.unrounded
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A converted value is not rounded.
    page: Units
    section: Units
  - id: glucose.kept
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A value in mmol/L is stored as sent.
    page: Units
    section: Units
  - id: glucose.target-order
    level: must
    binds: service
    apis: [platform]
    text: A target whose high is below its low or its target is refused.
    page: Bolus Calculator Records
    section: bgTarget
  - id: cbg.device-time-optional
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A sensor reading needs no deviceTime.
    page: Continuous Blood Glucose
    section: Type
  - id: cbg.details-kept
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: The trend, its rate, the sample interval and the backfilled flag of a sensor reading are stored.
    page: Continuous Blood Glucose
    section: Sample Interval
  - id: cbg.details-valid
    level: must
    binds: service
    apis: [platform]
    text: An unknown trend, or a trend rate or sample interval out of range, is refused.
    page: Continuous Blood Glucose
    section: Trend Rate
  - id: smbg.sub-type
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A fingerstick of an unknown subType is refused.
    page: Self-Monitored Blood Glucose
    section: Sub-Type
  - id: smbg.sub-type-kept
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: The subType of a fingerstick is optional, and is stored if it is sent.
    page: Self-Monitored Blood Glucose
    section: Sub-Type
