# Sensor readings and fingersticks. Each converted value is the one that was sent over 18.01559.
format: 1
scope: full
records:
  - &cbg {type: cbg, units: mmol/L, value: 6.4, time: 10:00}
  - &smbg {<<: *cbg, type: smbg}
  - &cbg-in-mg {<<: *cbg, units: mg/dL, value: 180}
  - &smbg-in-mg {<<: *smbg, units: mg/dL, value: 180}
  - &units {title: A reading in no known units, requirements: [glucose.units], field: units, allow: [refused], values: {missing: $absent, unknown: g/L, upper-case: MG/DL}}
  - &value {title: A reading with no number, requirements: [glucose.value], field: value, allow: [refused], values: {missing: $absent, text: "6.4", high: HI}}
  - &beyond {<<: *value, title: A reading out of range, requirements: [glucose.range, range.jellyfish], values: {negative: -0.1, over-55: 55.1}}
  - &beyond-in-mg {<<: *beyond, values: {over-1000: 1001}, stored_with: {units: mmol/L, value: {$near: [55.562987, 0.00001]}}}
  - &kept {title: A reading in mmol/L, requirements: [glucose.kept], field: value, allow: [stored], values: {zero: 0, precise: 5.550747991045533, most: 55}}
  - &converted
    {title: A reading of 180 mg/dL, requirements: [glucose.converted], field: units, allow: [stored],
     stored_with: {units: mmol/L, value: {$near: [9.991346, 0.00001]}}, values: {mg-dL: mg/dL, mg-dl: mg/dl}}
  - &most {<<: *converted, title: A reading of 1000 mg/dL, field: value, stored_with: {units: mmol/L, value: {$near: [55.50748, 0.00001]}}, values: {thousand: 1000}}
  - &unrounded {<<: *most, title: A reading of 100 mg/dL, requirements: [glucose.unrounded], stored_with: {units: mmol/L, value: 5.550747991045533}, values: {unrounded: 100}}
  - &detail {title: A sensor reading with a detail, requirements: [cbg.details-kept], record: *cbg, allow: [stored]}
  - &bad-detail {<<: *detail, title: A sensor reading with a detail out of range, requirements: [cbg.details-valid], allow: [refused]}
  - &open {title: A reading with a value that the documentation leaves open, requirements: [service.as-deployed], allow: [any]}
  - &any {answer: [accepted, rejected], stored: any}
cases:
  - name: smbg/two-at-one-time
    title: Two fingersticks in one minute have one time and different values
    requirements: [batch.whole, common.id]
    steps: [{send: [*smbg], stored: sent}, {send: [{<<: *smbg, value: 7}], stored: sent}]
  - name: cbg/beside-a-fingerstick
    title: A sensor reading and a fingerstick agree in time and value
    requirements: [batch.whole, common.id]
    steps: [{send: [*cbg, *smbg], stored: sent}]
  - name: glucose/repeated
    title: Readings in mg/dL are uploaded twice
    requirements: [repeat.changes-nothing]
    steps:
      - {send: [*cbg-in-mg, *smbg-in-mg], stored: &once [{<<: *cbg, value: &mmol-180 {$near: [9.991346, 0.00001]}}, {<<: *smbg, value: *mmol-180}]}
      - {send: [*cbg-in-mg, *smbg-in-mg], stored: *once}
  - name: cbg/two-at-one-time
    title: Two sensor readings have one time and different values
    requirements: [service.as-deployed]
    steps: [{<<: *any, send: [*cbg]}, {<<: *any, send: [{<<: *cbg, value: 7}]}]
  - name: smbg/again-in-other-units
    title: A fingerstick in mg/dL is sent again in mmol/L
    requirements: [service.as-deployed]
    steps: [{<<: *any, send: [{<<: *smbg-in-mg, value: 100}]}, {<<: *any, send: [{<<: *smbg, value: 5.550747991045533}]}]
  - name: smbg/many-values
    title: Fingersticks in mg/dL, whose ids depend on the last digit of each converted value
    requirements: [service.as-deployed]
    steps:
      - <<: *any  # 96, 129 and 225 end otherwise if they are multiplied by the inverse
        send: [{<<: *smbg-in-mg, value: 39}, {<<: *smbg-in-mg, value: 54}, {<<: *smbg-in-mg, value: 70},
               {<<: *smbg-in-mg, value: 96}, {<<: *smbg-in-mg, value: 129}, {<<: *smbg-in-mg, value: 153},
               {<<: *smbg-in-mg, value: 225}, {<<: *smbg-in-mg, value: 301}, {<<: *smbg-in-mg, value: 599}]
families:
  - {<<: *units, name: cbg/units, record: *cbg}
  - {<<: *value, name: cbg/value, record: *cbg}
  - {<<: *beyond, name: cbg/value, record: *cbg}
  - {<<: *beyond-in-mg, name: cbg/value, record: *cbg-in-mg}
  - {<<: *kept, name: cbg/value, record: *cbg}
  - {<<: *converted, name: cbg/units, record: *cbg-in-mg}
  - {<<: *most, name: cbg/value, record: *cbg-in-mg}
  - {<<: *unrounded, name: cbg/value, record: *cbg-in-mg}
  - {<<: *open, name: cbg/value, record: *cbg-in-mg, field: value, values: {fraction-of-a-mg: 100.5}}
  - {<<: *open, name: cbg/units, record: *cbg, field: units, values: {lower-case: mmol/l}}
  - {<<: *detail, name: cbg/device-time, title: A sensor reading, requirements: [cbg.device-time-optional], field: deviceTime, values: {missing: $absent}}
  - {<<: *open, name: cbg/device-time, record: *cbg, field: deviceTime, values: {zoned: 2024-01-15T10:00:00Z}}
  - {<<: *detail, name: cbg/trend, field: trend, values: {constant: constant, slowRise: slowRise, rapidFall: rapidFall}}
  - {<<: *bad-detail, name: cbg/trend, field: trend, values: {unknown: up}}
  - {<<: *detail, name: cbg/trend-rate, record: &moving {<<: *cbg, trendRateUnits: mmol/L/minute}, field: trendRate, values: {least: -5.5, zero: 0, most: 5.5}}
  - {<<: *bad-detail, name: cbg/trend-rate, record: *moving, field: trendRate, values: {below-least: -5.6, above-most: 5.6}}
  - {<<: *detail, name: cbg/sample-interval, field: sampleInterval, values: {five-minutes: 300000, a-day: 86400000}}
  - {<<: *bad-detail, name: cbg/sample-interval, field: sampleInterval, values: {negative: -1, over-a-day: 86400001}}
  - {<<: *detail, name: cbg/backfilled, field: backfilled, values: {"true": true, "false": false}}
  - {<<: *open, name: cbg/isig, record: *cbg, field: isig, values: {number: 23.4, text: "23.4"}}

  - {<<: *units, name: smbg/units, record: *smbg}
  - {<<: *value, name: smbg/value, record: *smbg}
  - {<<: *beyond, name: smbg/value, record: *smbg}
  - {<<: *beyond-in-mg, name: smbg/value, record: *smbg-in-mg}
  - {<<: *kept, name: smbg/value, record: *smbg}
  - {<<: *converted, name: smbg/units, record: *smbg-in-mg}
  - {<<: *most, name: smbg/value, record: *smbg-in-mg}
  - {<<: *unrounded, name: smbg/value, record: *smbg-in-mg}
  - {<<: *open, name: smbg/units, record: *smbg, field: units, values: {lower-case: mmol/l}}
  - {<<: *open, name: smbg/device-time, record: *smbg, field: deviceTime, values: {missing: $absent}}
  - {<<: *kept, name: smbg/sub-type, title: A fingerstick, requirements: [smbg.sub-type-kept], record: *smbg, field: subType, values: {missing: $absent, manual: manual, linked: linked}}
  - {<<: *units, name: smbg/sub-type, title: A fingerstick of no known kind, requirements: [smbg.sub-type], record: *smbg, field: subType, values: {unknown: guessed}}
  - {<<: *open, name: smbg/sub-type, record: *smbg, field: subType, values: {scanned: scanned, empty: ""}}
