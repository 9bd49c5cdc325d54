# The examples of "DeviceEvent V1". Those under `printed` are as printed; corrections follow them.
# Its templates have words for values, and are sent with real values in their place.
format: 1
records:
  common: &common {type: deviceEvent, subType: status, deviceId: "123", source: example}
  printed:
    suspend-at-1: &printed-suspend
      {<<: *common, status: suspended, reason: {suspended: manual}, time: 2014-01-01T01:00:00.000Z}
    previous-at-0: &printed-previous  # previous-an-hour-off
      {<<: *common, status: suspended, reason: {suspended: manual}, time: 2014-01-01T00:00:00.000Z}
    resume-at-1.30: &printed-resume
      {<<: *common, status: resumed, reason: {resumed: manual}, time: 2014-01-01T01:30:00.000Z}
    suspend-at-0: &printed-early  # suspend-with-resumed-reason
      {<<: *common, status: suspended, reason: {resumed: manual}, time: 2014-01-01T00:00:00.000Z}
    stored-at-0: &printed-stored  # day-zero
      {<<: *common, status: suspended, reason: {suspended: manual}, time: 2014-01-00T00:00:00.000Z,
       annotations: &incomplete [{code: status/incomplete-tuple}]}
    resume-at-2: &printed-late
      {<<: *common, status: resumed, reason: {resumed: manual}, time: 2014-01-01T02:00:00.000Z}
  corrected:
    - &suspend {<<: *printed-suspend, source: $absent}
    - &resume {<<: *printed-resume, source: $absent}
    - &early {<<: *printed-early, source: $absent, reason: {suspended: manual}}
    - &early-stored {<<: *printed-stored, source: $absent, time: 2014-01-01T00:00:00.000Z}
    - &late {<<: *printed-late, source: $absent}
  # The id is printed as 1234-expected-id-of-previous-abcd.
  unknown: &unknown [{code: status/unknown-previous, id: {$id: missing}}]
  first-step: &first-step
    send: [*suspend]
    stored: [&waiting {<<: *suspend, annotations: *incomplete}]
    requirements: [status.incomplete-annotated]
cases:
  - name: example/v1/previous-exists
    title: A resume whose previous exists
    requirements: [status.tuple-closed, status.reasons-merged]
    errata: [previous-an-hour-off, abridged]
    steps:
      - *first-step
      - send: [{<<: *resume, previous: *suspend}]
        stored: [{<<: *suspend, reason: {suspended: manual, resumed: manual}, duration: 1800000}]
  - name: example/v1/previous-exists-as-printed
    title: The same, with the previous an hour off as printed
    requirements: [status.unknown-previous]
    errata: [previous-an-hour-off, abridged]
    steps:
      - *first-step
      - send: [{<<: *resume, previous: {<<: *printed-previous, source: $absent}}]
        stored: [*waiting, {<<: *resume, annotations: *unknown}]
  - name: example/v1/previous-missing
    title: A resume whose previous does not exist
    requirements: [status.unknown-previous]
    errata: [suspend-with-resumed-reason, day-zero, placeholder-id, abridged]
    steps:
      - {send: [*early], stored: [*early-stored], requirements: [status.incomplete-annotated]}
      - send: [{<<: *late, previous: *suspend}]
        stored: [*early-stored, {<<: *late, annotations: *unknown}]
  - name: example/v1/alarm
    title: The template of an alarm
    requirements: [alarm.kept]
    steps:
      - send: [{type: deviceEvent, subType: alarm, time: 10:00, alarmType: low_insulin, payload: {units_left: 20}}]
        stored: sent
  - name: example/v1/prime
    title: The template of a prime
    requirements: [prime.kept]
    steps:
      - send: [{type: deviceEvent, subType: prime, time: 10:00, primeTarget: tubing, volume: 11.5}]
        stored: sent
  - name: example/v1/reservoir-change
    title: The template of a reservoir change
    requirements: [reservoir.kept]
    steps:
      - send: [{type: deviceEvent, subType: reservoirChange, time: 10:00, payload: {event: rewind}}]
        stored: sent
  - name: example/v1/status
    title: The template of a status, with its longest duration
    requirements: [status.incomplete-annotated]
    steps:
      - send: [&timed {<<: *suspend, duration: 3600000, payload: {cause: user}}]
        stored: [{<<: *timed, annotations: *incomplete}]
  - name: example/v1/calibration
    title: The template of a calibration
    requirements: [calibration.input-units]
    errata: [calibration-units]
    steps:
      - send: [&calibration {type: deviceEvent, subType: calibration, time: 10:00, inputUnits: mg/dL, value: 112}]
        stored: [{<<: *calibration, inputUnits: $absent}]
  - name: example/v1/time-change
    title: The template of a time change
    requirements: [time-change.kept]
    steps:
      - send:
          - type: deviceEvent
            subType: timeChange
            time: 10:00
            change: {from: 2024-01-15T08:57:00, to: 2024-01-15T10:00:00, agent: manual,
                     timezone: Europe/London, reasons: [travel, correction]}
            payload: {logIndex: 12}
        stored: sent
