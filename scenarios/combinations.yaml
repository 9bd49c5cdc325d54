# What the `combinations` cases are made of. A record takes one entry from each list of traits, drawn
# with a fixed seed, so that traits meet which nobody thought to try together. An entry that is there
# twice is drawn twice as often. Every record that results must be valid for deployed jellyfish.
format: 1
shared:
  - &under {type: basal, deliveryType: scheduled, rate: 0.825}
  - &own {code: uncertain-timestamp}
  - &guess {code: final-basal/fabricated-from-schedule}
  - &incomplete {code: status/incomplete-tuple}
any_record:
  - [{}, {timezoneOffset: 0}, {timezoneOffset: -480}, {timezoneOffset: 330}]
  - [{}, {conversionOffset: 0, clockDriftOffset: 0}, {conversionOffset: 86400000}, {clockDriftOffset: -4000}]
  - [{}, {}, {}, {source: diasend}]
  - [{}, {}, {uploadId: $upload-2}]
  - [{}, {}, {guid: 7f3c}, {colour: blue}, {colour: null}]
series:
  basals:
    # From one record to the next, in milliseconds.
    waits: [-1800000, 0, 400, 1200000, 1200000, 1200000, 3599000, 3600000, 3600000, 7200000, 864000000]
    traits:
      - - {type: basal, deliveryType: scheduled, rate: 0.825, duration: 3600000, scheduleName: Weekday}
        - {type: basal, deliveryType: scheduled, rate: 0, duration: 3600000}
        - {type: basal, deliveryType: scheduled, rate: 150}
        - {type: basal, deliveryType: automated, rate: 120, duration: 3600000}
        - {type: basal, deliveryType: automated, rate: 0.825, suppressed: *under}
        - {type: basal, deliveryType: suspend, duration: 3600000, suppressed: *under}
        - {type: basal, deliveryType: suspend, rate: 0}
        - {type: basal, deliveryType: temp, rate: 110, duration: 3600000}
        - {type: basal, deliveryType: temp, percent: 0.35, duration: 3600000, suppressed: *under}
        - {type: basal, deliveryType: temp, percent: 12, duration: 3600000, suppressed: {deliveryType: automated, rate: 0.05, suppressed: *under}}
      - [{}, {}, {}, {}, {duration: 0}, {duration: 1800000.5}, {duration: 3456000000}]
      - [{}, {}, {expectedDuration: 7200000}]
      - [{}, {}, {payload: {index: 0}}]
      - - {}
        - {}
        - {annotations: []}
        - {annotations: [*own]}
        - {annotations: [*guess]}
        - {annotations: [*own, *guess]}
        - {annotations: [{code: basal/mismatched-series}]}
  statuses:
    waits: [-1800000, 0, 400, 1200000, 1200000, 3600000, 7200000, 2246400000]
    traits:
      - - {type: deviceEvent, subType: status, status: suspended, reason: {suspended: manual}}
        - {type: deviceEvent, subType: status, status: suspended, reason: {suspended: automatic, cause: low}}
        - {type: deviceEvent, subType: status, status: suspended, reason: {suspended: automatic, resumed: automatic}}
        - {type: deviceEvent, subType: status, status: resumed, reason: {resumed: manual}}
        - {type: deviceEvent, subType: status, status: resumed, reason: {resumed: automatic}}
        - {type: deviceEvent, subType: status, status: resumed, reason: {suspended: manual, resumed: manual}}
      - [{}, {}, {duration: 0}, {duration: 3600000}, {duration: 1800000, expectedDuration: 7200000}]
      - [{}, {payload: {}}, {payload: {cause: low, threshold: 0}}, {payload: {suspended: {a: 1}}}, {payload: {resumed: {b: ""}}}]
      - [{}, {}, {}, {annotations: []}, {annotations: [*own]}, {annotations: [*incomplete, {code: status/own}]}]
  events:
    waits: [0, 400, 1200000]
    traits:
      - - {type: deviceEvent, subType: status, status: suspended, reason: {suspended: automatic}}
        - {type: deviceEvent, subType: status, status: resumed, reason: {resumed: manual}}
        - {type: deviceEvent, subType: alarm, alarmType: occlusion}
        - {type: deviceEvent, subType: alarm, alarmType: other}
        - {type: deviceEvent, subType: reservoirChange}
        - {type: deviceEvent, subType: prime, primeTarget: tubing, volume: 0}
        - {type: deviceEvent, subType: calibration, units: mg/dl, value: 99}
        - {type: deviceEvent, subType: calibration, units: mmol/l, value: 5.5}
        - {type: deviceEvent, subType: pumpSettingsOverride, overrideType: sleep, duration: 60000}
        - {type: deviceEvent, subType: timeChange, change: {from: 2021-01-01T00:00:00, to: 2020-01-01T00:00:00, agent: manual}}
      - [{}, {payload: {index: 0}}]
      - [{}, {annotations: [*own]}]
