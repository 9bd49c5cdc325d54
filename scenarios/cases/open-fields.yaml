# Jellyfish has a schema of its own for each kind of record, so each is tried with the fields that they share.
format: 1
records:
  - &under {type: basal, deliveryType: scheduled, rate: 0.85}
  - &scheduled {<<: *under, duration: 3600000, time: 10:00}
  - &temp {type: basal, deliveryType: temp, rate: 0.4, duration: 3600000, time: 10:00}
  - &automated {type: basal, deliveryType: automated, rate: 1.2, duration: 3600000, time: 10:00}
  - &suspend {type: basal, deliveryType: suspend, duration: 3600000, time: 10:00}
  - &injected {type: basal, deliveryType: injected, insulin: lantus, value: 18, duration: 86400000, time: 10:00}
  - &alarm {type: deviceEvent, subType: alarm, alarmType: low_insulin, time: 10:00}
  - &reservoir {type: deviceEvent, subType: reservoirChange, time: 10:00}
  - &prime {type: deviceEvent, subType: prime, primeTarget: cannula, time: 10:00}
  - &calibration {type: deviceEvent, subType: calibration, value: 6.4, units: mmol/L, time: 10:00}
  - &status {type: deviceEvent, subType: status, status: suspended, reason: {suspended: manual}, time: 10:00}
  - &resume {<<: *status, status: resumed, reason: {resumed: manual}}
  - &time-change
    {type: deviceEvent, subType: timeChange, time: 10:00,
     change: {from: 2024-01-15T09:00:00, to: 2024-01-15T10:00:00, agent: manual}}
  - &override {type: deviceEvent, subType: pumpSettingsOverride, overrideType: sleep, duration: 3600000, time: 10:00}
  - &open {title: A field that the documentation leaves open, requirements: [service.as-deployed], apis: [jellyfish], allow: [any]}
  - &device-time {<<: *open, field: deviceTime, values: {missing: $absent, zoned: 2024-01-15T10:00:00Z}}
  - &previous
    <<: *open
    field: previous
    values: {id: 0123456789abcdef0123456789abcdef, number: 7, null: null, nameless: {type: basal, time: $absent}}
  - &suppressed {<<: *open, field: suppressed, values: {number: 7, unchecked: {rate: high}}}
  - &payload {<<: *open, field: payload, values: {text: low, zero: 0, list: [1], null: null, object: {index: 7}}}
cases:
  - name: open/body/almost-4-megabytes
    title: A request is just under jellyfish's limit of 4 MB
    requirements: [service.as-deployed]
    apis: [jellyfish]
    rules: deployed
    steps:
      - answer: [accepted, rejected]
        stored: any
        send:  # the bulk is in `previous`, which is not stored
          - <<: *scheduled
            previous:
              <<: *scheduled
              time: 09:00
              payload:
                a: &megabyte {$times: [10000, "0123456789012345678901234567890123456789012345678901234567890123456789012345678901234567890123456789"]}
                b: *megabyte
                c: *megabyte
                d: *megabyte
families:
  - {<<: *device-time, name: open/scheduled/device-time, record: *scheduled}
  - {<<: *device-time, name: open/temp/device-time, record: *temp}
  - {<<: *device-time, name: open/automated/device-time, record: *automated}
  - {<<: *device-time, name: open/suspend/device-time, record: *suspend}
  - {<<: *device-time, name: open/injected/device-time, record: *injected}
  - {<<: *device-time, name: open/reservoir-change/device-time, record: *reservoir}
  - {<<: *device-time, name: open/prime/device-time, record: *prime}
  - {<<: *device-time, name: open/calibration/device-time, record: *calibration}
  - {<<: *device-time, name: open/status/device-time, record: *status}
  - {<<: *device-time, name: open/time-change/device-time, record: *time-change}
  - {<<: *device-time, name: open/override/device-time, record: *override}
  - <<: *device-time
    name: open/alarm/device-time
    record: *alarm
    values: {month-13: 2024-13-15T10:00:00, 30-february: 2024-02-30T10:00:00, six-digit-year: +002024-01-15T10:00:00, one-digit-hour: 2024-01-15T9:00:00}

  - {<<: *previous, name: open/scheduled/previous, record: *scheduled}
  - {<<: *previous, name: open/temp/previous, record: *temp}
  - {<<: *previous, name: open/automated/previous, record: *automated}
  - {<<: *previous, name: open/suspend/previous, record: *suspend}
  - {<<: *previous, name: open/status/previous, record: *resume, values: {number: 7, nameless: {type: deviceEvent, time: $absent}}}
  - {<<: *previous, name: open/prime/previous, record: *prime, values: {object: {<<: *prime, time: 09:00}, no-zone: {<<: *prime, time: 2024-01-15T09:00:00}}}
  - {<<: *suppressed, name: open/scheduled/suppressed, record: *scheduled, values: {number: 7, basal: *under}}
  - {<<: *suppressed, name: open/temp/suppressed, record: *temp}
  - {<<: *suppressed, name: open/automated/suppressed, record: *automated}
  - {<<: *suppressed, name: open/suspend/suppressed, record: *suspend, values: {list: [*under]}}
  - {<<: *payload, name: open/alarm/payload, record: *alarm, values: {zero: 0, list: [1], null: null}}
  - {<<: *payload, name: open/reservoir-change/payload, record: *reservoir, values: {text: low}}
  - {<<: *payload, name: open/time-change/payload, record: *time-change, values: {text: low, object: {index: 7}}}
  - {<<: *payload, name: open/override/payload, record: *override, values: {text: low, object: {index: 7}}}
  - {<<: *payload, name: open/status/payload, record: *status, values: {text: low}}
  - {<<: *payload, name: open/scheduled/payload, record: *scheduled, values: {text: low}}

  - {<<: *open, name: open/scheduled/timezone-offset, record: *scheduled, field: timezoneOffset, values: {missing: $absent, null: null, empty: ""}}
  - {<<: *open, name: open/scheduled/clock-drift, record: *scheduled, field: clockDriftOffset, values: {missing: $absent}}
  - {<<: *open, name: open/scheduled/conversion, record: *scheduled, field: conversionOffset, values: {missing: $absent}}
  - {<<: *open, name: open/scheduled/upload-id, record: *scheduled, field: uploadId, values: {missing: $absent, number: 7}}
  - {<<: *open, name: open/scheduled/active, record: *scheduled, field: _active, values: {"true": true, "false": false, null: null}}
  - {<<: *open, name: open/scheduled/version, record: *scheduled, field: _version, values: {zero: 0, one: 1}}
  - {<<: *open, name: open/scheduled/id, record: *scheduled, field: id, values: {null: null}}
  - {<<: *open, name: open/scheduled/created-time, record: *scheduled, field: createdTime, values: {null: null}}
  - {<<: *open, name: open/scheduled/schema-version, record: *scheduled, field: _schemaVersion, values: {three: 3}}
  - {<<: *open, name: open/scheduled/user-id, record: *scheduled, field: _userId, values: {made-up: $device}}
  - {<<: *open, name: open/scheduled/group-id, record: *scheduled, field: _groupId, values: {made-up: $device}}
  - {<<: *open, name: open/scheduled/modified-time, record: *scheduled, field: modifiedTime, values: {given: 2024-01-16T00:00:00.000Z}}
  - {<<: *open, name: open/scheduled/schedule-name, record: *scheduled, field: scheduleName, values: {zero: 0, null: null}}
  - {<<: *open, name: open/scheduled/duration, record: *scheduled, field: duration, values: {null: null, empty: "", just-negative: -0.5}}
  - {<<: *open, name: open/automated/schedule-name, record: *automated, field: scheduleName, values: {number: 7, text: Auto}}
  - {<<: *open, name: open/automated/duration, record: *automated, field: duration, values: {missing: $absent}}
  - {<<: *open, name: open/temp/duration, record: *temp, field: duration, values: {missing: $absent}}
  - {<<: *open, name: open/temp/percent, record: *temp, field: percent, values: {negative: -0.5, text: "0.5", eleven-times: 11, as-a-percentage: 150}}
  - {<<: *open, name: open/injected/insulin, record: *injected, field: insulin, values: {lantus: lantus, levemir: levemir, rapid: novolog, missing: $absent}}
  - {<<: *open, name: open/injected/value, record: *injected, field: value, values: {missing: $absent, text: "18", zero: 0}}
  - {<<: *open, name: open/injected/duration, record: *injected, field: duration, values: {missing: $absent, text: "1", zero: 0, one: 1}}

  - {<<: *open, name: open/calibration/units, record: *calibration, field: units, values: {lower-case: mmol/l, upper-case: MMOL/L, unknown: g/L, missing: $absent}}
  - {<<: *open, name: open/alarm/status, record: *alarm, field: status, values: {id: 0123456789abcdef0123456789abcdef, null: null, no-device: {<<: *status, deviceId: $absent}, null-time: {<<: *status, time: null}, a-bolus: &bolus {type: bolus, subType: normal, time: 10:00}}}
  - {<<: *open, name: open/reservoir-change/status, record: *reservoir, field: status, values: {id: 0123456789abcdef0123456789abcdef, null: null, a-bolus: *bolus}}
  - {<<: *open, name: open/time-change/timezone, record: *time-change, field: change.timezone, values: {number: 7, unknown: Mars/Olympus}}
  - {<<: *open, name: open/time-change/reasons, record: *time-change, field: change.reasons, values: {none: [], second-unknown: [travel, whim], first-unknown: [whim, travel], object: {}}}
  - <<: *open
    name: open/status/reason
    record: *status
    field: reason
    values:
      of-a-resume: {resumed: manual}
      bad-resume: {suspended: manual, resumed: whim}
      empty-then-good: {suspended: "", resumed: manual}
      other-key: {cause: manual}
      extra-key: {suspended: manual, cause: low}
  - {<<: *open, name: open/resume/reason, record: *resume, field: reason, values: {of-a-suspend: {suspended: manual}, empty: {}}}
  - <<: *open
    name: open/override/type
    record: *override
    field: overrideType
    values: {sleep: sleep, physicalActivity: physicalActivity, preprandial: preprandial, custom: custom, unknown: holiday, missing: $absent}
  - {<<: *open, name: open/override/method, record: *override, field: method, values: {manual: manual, automatic: automatic, unknown: remote}}
  - <<: *open
    name: open/override/duration
    record: *override
    field: duration
    values: {missing: $absent, text: "1", negative: -1, zero: 0, seven-days: 604800000, over-seven-days: 604800001}
