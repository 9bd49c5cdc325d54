# The remaining types: one good record of each, and a few faults.
format: 1
scope: full
records:
  - &ketone {type: bloodKetone, units: mmol/L, value: 1.2, time: 10:00}
  - &food {type: food, name: Toast, nutrition: {carbohydrate: {net: 30, units: grams}}, time: 10:00}
  - &insulin {type: insulin, dose: {total: 4, units: Units}, time: 10:00}
  - &activity {type: physicalActivity, duration: {value: 45, units: minutes}, time: 10:00}
  - &state {type: reportedState, states: [{state: stress}], time: 10:00}
  - &water {type: water, amount: {value: 250, units: milliliters}, time: 10:00}
  - &alert {type: alert, name: Low, priority: normal, issuedTime: 2024-01-15T10:00:00Z, time: 10:00}
  - &controller {type: controllerSettings, device: {name: Phone, manufacturers: [Acme]}, time: 10:00}
  - &battery {type: controllerStatus, battery: {state: charging, remaining: 0.5, units: percent}, time: 10:00}
  - &pump {type: pumpStatus, reservoir: {remaining: 90.5, units: Units}, time: 10:00}
  - &decision {type: dosingDecision, reason: loop, smbg: {value: 180}, units: {bg: mg/dL, carb: grams, insulin: Units}, time: 10:00}
  - &level {enabled: true, level: 70, snooze: 1800000}
  - &sensor
    {type: cgmSettings, time: 10:00, transmitterId: 8G5824, units: mg/dL, lowAlerts: *level, highAlerts: {<<: *level, level: 180},
     rateOfChangeAlerts: {fallRate: {enabled: true, rate: -3}, riseRate: {enabled: false, rate: 3}}}
  - &strip {type: urineKetone, value: trace, time: 10:00}
  - &note {type: note, text: Site changed, creatorId: carer, time: 10:30}
  - &upload
    {type: upload, time: 10:00, computerTime: 2024-01-15T10:00:00, timezone: UTC, byUser: carer, deviceTags: [insulin-pump],
     deviceManufacturers: [Acme], deviceModel: M7, deviceSerialNumber: SN1, timeProcessing: none, version: tidecheck 1.0.0}
  - &good {title: A record of another type, requirements: [common.other-types], field: time, allow: [stored], values: {good: 10:00}}
  - &bad {title: A faulty record of another type, requirements: [common.other-types-valid], allow: [refused]}
  - &open {title: A record of another type, requirements: [service.as-deployed], allow: [any]}
  - &legacy {<<: *open, apis: [jellyfish]}
  - &any {answer: [accepted, rejected], stored: any}
cases:
  - name: other/one-moment
    title: Records of five types at one moment are uploaded twice
    requirements: [common.other-types]
    steps:
      - {send: &five [*ketone, *food, *insulin, *activity, *state], stored: sent}
      - {send: *five, stored: *five, requirements: [repeat.changes-nothing]}
  - name: other/note/on-a-record
    title: Notes on a meal
    requirements: [service.as-deployed]
    apis: [jellyfish]
    steps:
      - send: [*food, {<<: *note, reference: *food}, {<<: *note, text: Burnt, displayTime: later, reference: *food}]
        stored:
          - {<<: *food, id: {$id: meal}}
          - &moved {<<: *note, time: 10:00, deviceTime: 2024-01-15T10:30:00, displayTime: 2024-01-15T10:30:00.000Z, reference: {$id: meal}}
          - {<<: *moved, text: Burnt, displayTime: later}
        or: [*any]
  - name: other/note/on-a-record-by-id
    title: A note names a meal by its id, and is sent twice
    requirements: [service.as-deployed]
    apis: [jellyfish]
    steps:
      - send: [&meal {<<: *food, id: $device-meal}, &on-meal {<<: *note, reference: $device-meal}, *on-meal]
        stored: [*meal, {<<: *on-meal, time: 10:00, deviceTime: 2024-01-15T10:30:00, displayTime: 2024-01-15T10:30:00.000Z}]
        duplicates: [2]
        or: [*any]
  - name: other/recent
    title: Readings of this hour, for which Tidepool also marks its summaries as outdated
    requirements: [store.recent-dates]
    steps:
      - send: [&reading {type: cbg, units: mmol/L, value: 6.4, time: $now-5m}, {<<: *reading, type: smbg}]
        stored: sent
  - name: other/note/two-at-one-time
    title: Notes at one time differ in their text or their author
    requirements: [service.as-deployed]
    apis: [jellyfish]
    steps: [{<<: *any, send: [*note, *note, {<<: *note, text: Again}, {<<: *note, creatorId: nurse}]}]
families:
  - {<<: *bad, name: other/blood-ketone/units, record: *ketone, field: units, values: {missing: $absent, mg-dL: mg/dL}}
  - {<<: *bad, name: other/blood-ketone/value, record: *ketone, field: value, values: {missing: $absent, text: "1.2"}}
  - {<<: *open, name: other/blood-ketone/units, record: *ketone, field: units, values: {lower-case: mmol/l}}
  - {<<: *bad, name: other/food/carbohydrate, record: *food, field: nutrition.carbohydrate.net, values: {text: "30", negative: -1, over-1000: 1001}}
  - {<<: *bad, name: other/food/units, record: *food, field: nutrition.carbohydrate.units, values: {unknown: ounces}}
  - {<<: *good, name: other/food/carbohydrate, record: *food, field: nutrition.carbohydrate.net, values: {zero: 0, most: 1000}}
  - {<<: *open, name: other/food/name, record: *food, field: name, values: {longest: {$times: [100, x]}, too-long: {$times: [101, x]}}}
  - {<<: *open, name: other/food/nutrition, record: *food, field: nutrition, values: {missing: $absent}}
  - {<<: *bad, name: other/insulin/total, record: *insulin, field: dose.total, values: {text: "4", negative: -1, over-250: 251}}
  - {<<: *bad, name: other/insulin/units, record: *insulin, field: dose.units, values: {unknown: mL}}
  - {<<: *good, name: other/insulin/total, record: *insulin, field: dose.total, values: {zero: 0, most: 250}}
  - <<: *good
    name: other/activity/duration
    record: *activity
    field: duration
    values: {hours: {value: 168, units: hours}, minutes: {value: 10080, units: minutes}, seconds: {value: 604800, units: seconds}}
  - <<: *bad
    name: other/activity/duration
    record: *activity
    field: duration
    values: {over-a-week: {value: 169, units: hours}, negative: {value: -1, units: minutes}, unknown-units: {value: 1, units: days}}
  - {<<: *open, name: other/activity/duration, record: *activity, field: duration, values: {no-minutes: {units: minutes}, no-seconds: {units: seconds}}}
  - {<<: *good, name: other/state/states, record: *state, field: states, values: {other: [{state: other, stateOther: tired}]}}
  - {<<: *bad, name: other/state/states, record: *state, field: states, values: {unknown: [{state: bored}], not-a-list: stress}}
  - {<<: *open, name: other/state/states, record: *state, field: states, values: {mixed: [{state: stress}, {state: other, stateOther: tired}]}}
  - {<<: *open, name: other/cgm-settings/units, record: *sensor, field: units, values: {mg-dL: mg/dL, mg-dl: mg/dl, mmol: mmol/l, unknown: g/L}}
  - {<<: *open, name: other/cgm-settings/display-units, record: *sensor, field: displayUnits, values: {mg-dl: mg/dl}}
  - {<<: *open, name: other/cgm-settings/low, record: *sensor, field: lowAlerts.enabled, values: {text: "yes"}}

  - {<<: *good, name: other/water, apis: [platform], record: *water}
  - {<<: *bad, name: other/water/units, apis: [platform], record: *water, field: amount.units, values: {unknown: cups}}
  - {<<: *good, name: other/alert, apis: [platform], record: *alert}
  - {<<: *bad, name: other/alert/priority, apis: [platform], record: *alert, field: priority, values: {unknown: urgent}}
  - {<<: *good, name: other/controller-settings, apis: [platform], record: *controller}
  - {<<: *bad, name: other/controller-settings/name, apis: [platform], record: *controller, field: device.name, values: {number: 7}}
  - {<<: *good, name: other/controller-status, apis: [platform], record: *battery}
  - {<<: *bad, name: other/controller-status/state, apis: [platform], record: *battery, field: battery.state, values: {unknown: flat}}
  - {<<: *good, name: other/pump-status, apis: [platform], record: *pump}
  - {<<: *bad, name: other/pump-status/remaining, apis: [platform], record: *pump, field: reservoir.remaining, values: {text: "90"}}
  - {<<: *open, name: other/dosing-decision/reason, record: *decision, field: reason, values: {given: loop, missing: $absent}}

  - {<<: *legacy, name: other/urine-ketone/value, record: *strip, field: value, values: {trace: trace, large: large, number: 1}}
  - {<<: *legacy, name: other/grabbag/sub-type, record: {type: grabbag, time: 10:00}, field: subType, values: {any: mood, missing: $absent}}
  - {<<: *legacy, name: other/note/text, record: *note, field: text, values: {missing: $absent}}
  - <<: *legacy
    name: other/upload/version
    record: *upload
    field: version
    values:
      another-client: tidecheck 1.0.0
      oldest-uploader: tidepool-uploader 2.53.0
      outdated-uploader: Tidepool-Uploader 2.52.9
      later-though-it-sorts-first: tidepool-uploader 2.100.0
      earlier-though-it-sorts-last: tidepool-uploader 2.9.0
      next-major: tidepool-uploader 3.0.0
      last-major: tidepool-uploader 1.99.0
      preview-of-the-oldest: tidepool-uploader 2.53.0-beta.1
      preview-of-a-later: tidepool-uploader 2.54.0-beta.1
      further-words: tidepool-uploader 2.53.0 (build 7)
      inside-another-name: acme-tidepool-uploader-fork 1.0.0
      part-of-the-name: tidepool-loop 1.0.0
  - {<<: *legacy, name: other/upload/tags, record: *upload, field: deviceTags, values: {unknown: [watch]}}
  - {<<: *legacy, name: other/upload/time-processing, record: *upload, field: timeProcessing, values: {unknown: guessed}}
