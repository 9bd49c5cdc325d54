# What a service owes a pump's settings, and overrides of them.
format: 1
requirements:
  - id: settings.active-schedule
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: Settings with no name for the active schedule are refused.
    page: Pump Settings
    section: activeSchedule
  - id: settings.one-form
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: Settings with both the single and the named form of a schedule are refused.
    page: Pump Settings
    section: Blood Glucose Target
  - id: settings.segments
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A segment of a schedule with no number for its start, or for its rate or amount, is refused.
    page: Pump Settings
    section: Basal Schedules
  - id: settings.starts
    level: must
    binds: service
    apis: [platform]
    text: A schedule that does not start at midnight, or has a start outside the day, is refused.
    page: Pump Settings
    section: Start
  - id: settings.ranges
    level: must
    binds: service
    apis: [platform]
    text: A basal rate above 20 U/h, a carbohydrate ratio above 250, or a negative one of either, is refused.
    page: Pump Settings
    section: basalSchedules
  - id: settings.kept
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: Every schedule is stored whole, in order and under its own name, as are the pump's details.
    page: Pump Settings
    section: Basal Schedules
  - id: override.type
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: An override with no overrideType, or an unknown type or method, is refused.
    page: Pump Settings Override
    section: Override Type
  - id: override.preset
    level: must
    binds: service
    apis: [platform]
    text: An override that names a preset, but is not of type preset, is refused.
    page: Pump Settings Override
    section: Override Preset
  - id: override.ranges
    level: must
    binds: service
    apis: [platform]
    text: An override whose duration or scale factor is out of range is refused.
    page: Pump Settings Override
    section: Quick Summary
  - id: override.kept
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: An override of any listed type is stored as sent, with or without a duration.
    page: Pump Settings Override
    section: Duration
