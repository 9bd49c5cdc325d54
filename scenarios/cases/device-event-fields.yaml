# Each field of the other device events.
format: 1
records:
  - &alarm {type: deviceEvent, subType: alarm, alarmType: low_insulin, time: 10:00}
  - &reservoir {type: deviceEvent, subType: reservoirChange, time: 10:00}
  - &prime {type: deviceEvent, subType: prime, primeTarget: cannula, volume: 0.3, time: 10:00}
  - &calibration {type: deviceEvent, subType: calibration, value: 6.4, units: mmol/L, time: 10:00}
  - &time-change
    {type: deviceEvent, subType: timeChange, time: 10:00,
     change: {from: 2024-01-15T09:00:00, to: 2024-01-15T10:00:00, agent: manual}}
  - &status
    {type: deviceEvent, subType: status, status: suspended, time: 10:00, duration: 600000,
     reason: {suspended: automatic, resumed: manual}}
families:
  - name: event/sub-type
    title: A device event of no known kind
    requirements: [event.sub-type]
    record: *alarm
    field: subType
    allow: [refused]
    values:
      missing: $absent
      unknown: explosion
      wrong-case: Alarm
      number: 1
  - name: alarm/type
    title: An alarm of no known type
    requirements: [alarm.type]
    record: *alarm
    field: alarmType
    allow: [refused]
    values:
      missing: $absent
      unknown: low_glucose
      wrong-case: OCCLUSION
      number: 3
  - name: alarm/type
    title: An alarm
    requirements: [alarm.kept]
    record: *alarm
    field: alarmType
    allow: [stored]
    values:
      low_insulin: low_insulin
      no_insulin: no_insulin
      low_power: low_power
      no_power: no_power
      occlusion: occlusion
      no_delivery: no_delivery
      auto_off: auto_off
      over_limit: over_limit
  - name: alarm/other
    title: An alarm of type other
    requirements: [alarm.kept]
    record: {<<: *alarm, alarmType: other}
    field: payload
    allow: [stored]
    values:
      with-payload: {alarmText: pod expired}
  - name: alarm/other
    title: An alarm of type other
    requirements: [alarm.other-needs-payload]
    record: {<<: *alarm, alarmType: other}
    field: payload
    allow: [refused]
    values:
      without-payload: $absent
  - name: alarm/status
    title: An alarm whose status is no status event
    requirements: [event.status-shape]
    record: *alarm
    field: status
    allow: [refused]
    values:
      number: 1
      no-time: {<<: *status, time: $absent}
      another-kind: *prime
  - name: reservoir-change/status
    title: A reservoir change whose status is no status event
    requirements: [event.status-shape]
    record: *reservoir
    field: status
    allow: [refused]
    values:
      number: 1
      no-time: {<<: *status, time: $absent}
      another-kind: *prime
  - name: reservoir-change/payload
    title: A reservoir change
    requirements: [reservoir.kept]
    record: *reservoir
    field: payload
    allow: [stored]
    values:
      none: $absent
      pod: {event: pod_deactivation}
  - name: prime/target
    title: A prime of no known target
    requirements: [prime.target]
    record: *prime
    field: primeTarget
    allow: [refused]
    values:
      missing: $absent
      unknown: reservoir
      wrong-case: Cannula
  - name: prime/target
    title: A prime
    requirements: [prime.kept]
    record: *prime
    field: primeTarget
    allow: [stored]
    values:
      cannula: cannula
      tubing: tubing
  - name: prime/volume
    title: A prime
    requirements: [prime.kept]
    record: *prime
    field: volume
    allow: [stored]
    values:
      missing: $absent
      zero: 0
      fortieth: 0.025
  - name: prime/volume
    title: A prime whose volume is no number
    requirements: [prime.volume-type]
    record: *prime
    field: volume
    allow: [refused]
    values:
      text: "0.3"
      boolean: true
  - name: prime/volume
    title: A volume that the documentation sets no range for
    requirements: [open.whole-or-nothing]
    record: *prime
    field: volume
    allow: [stored, refused]
    values:
      negative: -0.1
      over-1000: 1000.5
  - name: calibration/value
    title: A calibration with no number
    requirements: [calibration.value]
    record: *calibration
    field: value
    allow: [refused]
    values:
      missing: $absent
      text: "6.4"
  - name: calibration/value
    title: A calibration in mmol/L
    requirements: [calibration.units]
    errata: [calibration-units]
    record: *calibration
    field: value
    allow: [stored]
    values:
      mmol: 6.4
      mmol-precise: 5.55075
  - name: calibration/units
    title: A calibration of 180 mg/dL
    requirements: [calibration.units]
    errata: [calibration-units]
    record: {<<: *calibration, value: 180}
    field: units
    allow: [stored]
    stored_with: {units: mmol/L, value: {$near: [9.991346, 0.00001]}}  # 180 / 18.01559
    values:
      mg-dL: mg/dL
      mg-dl: mg/dl
  - name: calibration/input-units
    title: A calibration with inputUnits alone
    requirements: [calibration.input-units]
    errata: [calibration-units]
    record: {<<: *calibration, units: $absent}
    field: inputUnits
    allow: [dropped]
    values:
      alone: mmol/L
  - name: calibration/input-units
    title: A calibration with both spellings
    requirements: [calibration.input-units]
    errata: [calibration-units]
    record: *calibration
    field: inputUnits
    allow: [dropped]
    values:
      beside-units: mmol/L
  - name: calibration/input-units
    title: A calibration in the older spelling
    requirements: [open.whole-or-nothing]
    apis: [platform]
    errata: [calibration-units]
    record: {<<: *calibration, units: $absent}
    field: inputUnits
    allow: [dropped, refused]
    values:
      alone: mmol/L
  - name: time-change/change
    title: A time change that says nothing
    requirements: [time-change.fields]
    record: *time-change
    field: change
    allow: [refused]
    values:
      missing: $absent
      text: +1h
  - name: time-change/from
    title: A time change with no `from`
    requirements: [time-change.fields]
    record: *time-change
    field: change.from
    allow: [refused]
    values:
      missing: $absent
  - name: time-change/from
    title: A time change with no local time
    requirements: [time-change.format]
    record: *time-change
    field: change.from
    allow: [refused]
    values:
      with-zone: 2024-01-15T09:00:00Z
      time-only: 09:00:00
      month-13: 2024-13-15T09:00:00
  - name: time-change/to
    title: A time change with no `to`
    requirements: [time-change.fields]
    record: *time-change
    field: change.to
    allow: [refused]
    values:
      missing: $absent
  - name: time-change/to
    title: A time change with no local time
    requirements: [time-change.format]
    record: *time-change
    field: change.to
    allow: [refused]
    values:
      with-zone: 2024-01-15T09:00:00Z
      time-only: 09:00:00
      month-13: 2024-13-15T09:00:00
  - name: time-change/agent
    title: A time change with no agent
    requirements: [time-change.fields]
    record: *time-change
    field: change.agent
    allow: [refused]
    values:
      missing: $absent
  - name: time-change/agent
    title: A time change by no known agent
    requirements: [time-change.agent]
    record: *time-change
    field: change.agent
    allow: [refused]
    values:
      user: user
      wrong-case: Manual
  - name: time-change/agent
    title: A time change
    requirements: [time-change.kept]
    record: *time-change
    field: change.agent
    allow: [stored]
    values:
      manual: manual
      automatic: automatic
  - name: time-change/from
    title: A time change from the wrong year
    requirements: [time-change.kept]
    record: *time-change
    field: change.from
    allow: [stored]
    values:
      factory-reset: 2007-01-01T00:00:00
  - name: time-change/reasons
    title: A time change for no known reason
    requirements: [time-change.reasons]
    record: *time-change
    field: change.reasons
    allow: [refused]
    values:
      unknown: [boredom]
      text: travel
  - name: time-change/reasons
    title: A time change
    requirements: [time-change.kept]
    record: *time-change
    field: change.reasons
    allow: [stored]
    values:
      from_daylight_savings: [from_daylight_savings]
      to_daylight_savings: [to_daylight_savings]
      travel: [travel]
      correction: [correction]
      other: [other]
      two: [to_daylight_savings, correction]
  - name: time-change/timezone
    title: A time change
    requirements: [time-change.kept]
    record: *time-change
    field: change.timezone
    allow: [stored]
    values:
      named: Asia/Kolkata
