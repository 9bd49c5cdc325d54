# What a service owes the other device events.
format: 1
requirements:
  - id: event.sub-type
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A device event with no subType, or an unknown one, is refused.
    page: DeviceEvent V1
    section: DeviceEvent
  - id: event.status-shape
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: An embedded status that is not a whole status event is refused.
    page: DeviceEvent V1
    section: Alarm
  - id: alarm.type
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: An alarm with no alarmType, or an unknown one, is refused.
    page: DeviceEvent V1
    section: Alarm
  - id: alarm.other-needs-payload
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: An alarm of type other with no payload is refused.
    page: DeviceEvent V1
    section: Alarm
  - id: alarm.kept
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: An alarm of any listed type is stored as sent.
    page: DeviceEvent V1
    section: Alarm
  - id: alarm.status-linked
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: An alarm still leads to the status that was embedded in it.
    page: DeviceEvent V1
    section: Alarm
  - id: reservoir.kept
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A reservoir change with no status is stored as sent.
    page: DeviceEvent V1
    section: Reservoir Change
  - id: reservoir.status-linked
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: The status embedded in a reservoir change is reduced to the id of that status.
    page: DeviceEvent V1
    section: Reservoir Change
  - id: prime.target
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A prime whose target is not tubing or cannula is refused.
    page: DeviceEvent V1
    section: Prime
  - id: prime.volume-type
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A volume that is not a number is refused.
    page: DeviceEvent V1
    section: Prime
  - id: prime.kept
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A prime is stored as sent, with or without a volume.
    page: DeviceEvent V1
    section: Prime
  - id: calibration.value
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A calibration with no number for a value is refused.
    page: DeviceEvent V1
    section: Calibration
  - id: calibration.input-units
    level: must
    binds: service
    apis: [jellyfish]
    text: A calibration with inputUnits is stored without them, and its value is untouched.
    page: DeviceEvent V1
    section: Calibration
  - id: calibration.units
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A calibration with units, as the later pages spell it, is stored in mmol/L.
    page: DeviceEvent V1
    section: Calibration
  - id: time-change.fields
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A time change needs from, to and agent.
    page: DeviceEvent V1
    section: Time Change
  - id: time-change.format
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A from or to that is not a local date and time is refused.
    page: DeviceEvent V1
    section: Time Change
  - id: time-change.agent
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: An agent other than manual or automatic is refused.
    page: DeviceEvent V1
    section: Time Change
  - id: time-change.reasons
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: Reasons that are not a list of the five codes are refused.
    page: DeviceEvent V1
    section: Time Change
  - id: time-change.kept
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A time change is stored as sent, with its reasons and timezone.
    page: DeviceEvent V1
    section: Time Change
  - id: alarm.payload-complete
    level: should
    binds: uploader
    apis: [jellyfish, platform]
    text: An alarm's payload holds whatever an audit of the pump could need.
    page: DeviceEvent V1
    section: Alarm
    untestable: No page says what that is.
  - id: prime.volume-known
    level: should
    binds: uploader
    apis: [jellyfish, platform]
    text: A prime has a volume if the pump recorded one.
    page: DeviceEvent V1
    section: Prime
    untestable: Only the pump's log shows it. `certify` compares volumes.
