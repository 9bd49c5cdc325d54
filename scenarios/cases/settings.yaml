# A pump's settings, and overrides of them. Each converted value is the one that was sent over 18.01559.
format: 1
scope: full
records:
  - &rates [{start: 0, rate: 0.6}, {start: 21600000, rate: 0.925}]
  - &ratios [{start: 0, amount: 12}, {start: 39600000, amount: 10}]
  - &sensitivities [{start: 0, amount: 2.5}]
  - &targets [{start: 0, low: 4.4, high: 7.8}]
  - &pump {type: pumpSettings, time: 10:00, activeSchedule: Weekday, basalSchedules: {Weekday: *rates}, units: {carb: grams, bg: mmol/L}}
  - &single {<<: *pump, carbRatio: *ratios, insulinSensitivity: *sensitivities, bgTarget: *targets}
  - &named {<<: *pump, carbRatios: {Weekday: *ratios}, insulinSensitivities: {Weekday: *sensitivities}, bgTargets: {Weekday: *targets}}
  - &in-mg {units: {carb: grams, bg: mg/dL}}
  - &in-either {units: {carb: grams, bg: {$one_of: [mmol/L, mg/dL, mg/dl]}}}
  - &mmol-45 {$near: [2.497837, 0.00001]}
  - &mmol-90 {$near: [4.995673, 0.00001]}
  - &mmol-180 {$near: [9.991346, 0.00001]}
  - &override {type: deviceEvent, subType: pumpSettingsOverride, overrideType: sleep, duration: 3600000, time: 10:00}
  - &refused {record: *single, allow: [refused]}
  - &segment {<<: *refused, title: A segment that lacks a number, requirements: [settings.segments]}
  - &starts {<<: *refused, title: A schedule that does not fit a day, requirements: [settings.starts, range.jellyfish]}
  - &beyond {<<: *refused, title: A setting out of range, requirements: [settings.ranges, range.jellyfish]}
  - &both {<<: *refused, title: Settings with both forms of a schedule, requirements: [settings.one-form]}
  - &kept {record: *single, title: Settings, requirements: [settings.kept], allow: [stored]}
  - &open {record: *single, title: A value that the documentation leaves open, requirements: [service.as-deployed], allow: [any]}
  - &overriding {record: *override, title: An override, requirements: [override.kept], allow: [stored]}
  - &unknown {<<: *overriding, title: An override of no known kind, requirements: [override.type], allow: [refused]}
  - &too-far {<<: *unknown, title: An override with a value out of range, requirements: [override.ranges]}
  - &factor {<<: *too-far, values: {below-a-tenth: 0.09, over-ten: 10.1}}
cases:
  - name: settings/single
    title: Settings with one schedule of each kind
    requirements: [settings.kept]
    steps: [{send: [*single], stored: sent}]
  - name: settings/named
    title: Settings whose schedules all have names
    requirements: [settings.kept]
    steps: [{send: [*named], stored: sent}]
  - name: settings/changed
    title: Later settings leave the earlier ones alone
    requirements: [settings.kept]
    steps: [{send: [*single], stored: sent}, {send: [{<<: *single, time: 11:00, basalSchedules: {Weekday: [{start: 0, rate: 1}]}}], stored: sent}]
  - name: settings/repeated
    title: Settings are uploaded twice
    requirements: [repeat.changes-nothing]
    steps: [{send: [*single], stored: sent}, {send: [*single], stored: [*single]}]
  - name: settings/converted/single
    title: Settings in mg/dL, with each shape of target
    requirements: [glucose.converted]
    errata: [settings-units]
    steps:
      - send:
          - <<: [*in-mg, *single]
            insulinSensitivity: &sent-sensitivities [{start: 0, amount: 45}, {start: 3600000, amount: 90}]
            bgTarget: &sent-targets
              - {start: 0, low: 90, high: 180}
              - {start: 3600000, target: 90, range: 45}
              - {start: 7200000, target: 90, high: 180}
              - {start: 10800000, target: 90}
        stored:
          - <<: [*in-either, *single]
            insulinSensitivity: &stored-sensitivities [{start: 0, amount: *mmol-45}, {start: 3600000, amount: *mmol-90}]
            bgTarget: &stored-targets
              - {start: 0, low: *mmol-90, high: *mmol-180}
              - {start: 3600000, target: *mmol-90, range: *mmol-45}
              - {start: 7200000, target: *mmol-90, high: *mmol-180}
              - {start: 10800000, target: *mmol-90}
  - name: settings/converted/named
    title: Settings in mg/dl, with two schedules of each kind
    requirements: [glucose.converted]
    errata: [settings-units]
    steps:
      - send:
          - <<: *named
            units: {carb: grams, bg: mg/dl}
            insulinSensitivities: {Weekday: *sent-sensitivities, Sick: *sent-sensitivities}
            bgTargets: {Weekday: *sent-targets, Sick: *sent-targets}
        stored:
          - <<: [*in-either, *named]
            insulinSensitivities: {Weekday: *stored-sensitivities, Sick: *stored-sensitivities}
            bgTargets: {Weekday: *stored-targets, Sick: *stored-targets}
  - name: override/ended-early
    title: An override that was ended early, with each scale factor at a bound
    requirements: [override.kept]
    steps:
      - send: [{<<: *override, expectedDuration: 7200000, basalRateScaleFactor: 0.1, carbRatioScaleFactor: 10, insulinSensitivityScaleFactor: 1.25}]
        stored: sent
  - name: override/converted
    title: An override with a target in mg/dL
    requirements: [glucose.converted]
    steps:
      - send: [{<<: *override, units: {bg: mg/dL}, bgTarget: {low: 90, high: 180}}]
        stored: [{<<: *override, units: {bg: mmol/L}, bgTarget: {low: *mmol-90, high: *mmol-180}}]
families:
  - {<<: *refused, name: settings/active-schedule, title: Settings with no active schedule, requirements: [settings.active-schedule], field: activeSchedule, values: {missing: $absent, number: 1}}
  - {<<: *open, name: settings/active-schedule, field: activeSchedule, values: {unknown: Holiday}}
  - {<<: *both, name: settings/both, field: carbRatios, values: {carb-ratios: {Weekday: *ratios}}}
  - {<<: *both, name: settings/both, field: insulinSensitivities, values: {sensitivities: {Weekday: *sensitivities}}}
  - {<<: *both, name: settings/both, field: bgTargets, values: {targets: {Weekday: *targets}}}
  - {<<: *open, name: settings/neither, field: carbRatio, values: {carb-ratio: $absent}}
  - {<<: *open, name: settings/neither, field: insulinSensitivity, values: {sensitivity: $absent}}
  - {<<: *open, name: settings/neither, field: bgTarget, values: {target: $absent}}
  - <<: *segment
    name: settings/basal
    field: basalSchedules.Weekday
    values: {no-rate: [{start: 0}], no-start: [{rate: 1}], text: [{start: 0, rate: "1"}], not-a-list: {start: 0, rate: 1}}
  - {<<: *segment, name: settings/basal, field: basalSchedules.Sick, values: {in-another-schedule: [{start: 0, rate: 1}, {start: 3600000}]}}
  - <<: *starts
    name: settings/basal
    field: basalSchedules.Weekday
    values: {late-first: [{start: 1, rate: 1}], negative-start: [{start: -1, rate: 1}], a-day-on: [{start: 0, rate: 1}, {start: 86400000, rate: 2}]}
  - {<<: *beyond, name: settings/basal, field: basalSchedules.Weekday, values: {negative: [{start: 0, rate: -0.1}], just-over-20: [{start: 0, rate: 20.025}]}}
  - {<<: *kept, name: settings/basal, field: basalSchedules.Weekday, values: {bounds: [{start: 0, rate: 0}, {start: 86399999, rate: 20}]}}
  - {<<: *kept, name: settings/basal, field: basalSchedules, values: {three-schedules: {Weekday: *rates, Röutine 2: *rates, 日常: [{start: 0, rate: 1}]}}}
  - {<<: *open, name: settings/basal, field: basalSchedules.Weekday, values: {empty: [], out-of-order: [{start: 0, rate: 1}, {start: 7200000, rate: 2}, {start: 3600000, rate: 3}]}}
  - {<<: *segment, name: settings/carb-ratio, field: carbRatio, values: &bad-amounts {no-amount: [{start: 0}], no-start: [{amount: 2}]}}
  - {<<: *starts, name: settings/carb-ratio, field: carbRatio, values: &bad-starts {negative-start: [{start: -1, amount: 2}], a-day-on: [{start: 0, amount: 2}, {start: 86400000, amount: 3}]}}
  - {<<: *beyond, name: settings/carb-ratio, field: carbRatio, values: {negative: [{start: 0, amount: -1}], over-250: [{start: 0, amount: 251}]}}
  - {<<: *kept, name: settings/carb-ratio, field: carbRatio, values: {bounds: [{start: 0, amount: 0}, {start: 86399999, amount: 250}]}}
  - {<<: *segment, name: settings/carb-ratios, record: *named, field: carbRatios.Weekday, values: {no-amount: [{start: 0}]}}
  - {<<: *segment, name: settings/sensitivity, field: insulinSensitivity, values: *bad-amounts}
  - {<<: *starts, name: settings/sensitivity, field: insulinSensitivity, values: *bad-starts}
  - {<<: *beyond, name: settings/sensitivity, requirements: &glucose [glucose.range, range.jellyfish], field: insulinSensitivity, values: {over-55: [{start: 0, amount: 55.1}]}}
  - {<<: *segment, name: settings/sensitivities, record: *named, field: insulinSensitivities.Weekday, values: {no-amount: [{start: 0}]}}
  - {<<: *segment, name: settings/target, field: bgTarget, values: {no-start: [{target: 6}], text: [{start: 0, target: "6"}]}}
  - {<<: *starts, name: settings/target, field: bgTarget, values: {negative-start: [{start: -1, target: 6}], a-day-on: [{start: 0, target: 6}, {start: 86400000, target: 7}]}}
  - {<<: *beyond, name: settings/target, requirements: *glucose, field: bgTarget, values: {over-55: [{start: 0, target: 55.1}]}}
  - {<<: *beyond, name: settings/target, requirements: [glucose.target-order, range.jellyfish], field: bgTarget, values: {high-below-low: [{start: 0, low: 6, high: 5.9}]}}
  - {<<: *segment, name: settings/targets, record: *named, field: bgTargets.Weekday, values: {no-start: [{target: 6}]}}
  - {<<: *kept, name: settings/detail, record: {<<: *single, model: M7, serialNumber: SN1, firmwareVersion: "1.2"}, field: manufacturers, values: {pump: [Acme]}}
  - {<<: *open, name: settings/firmware, field: firmwareVersion, values: {number: 1.2}}
  - {<<: *open, name: settings/automated-delivery, field: automatedDelivery, values: {"true": true, "false": false, text: sometimes}}
  - {<<: *open, name: settings/device-time, field: deviceTime, values: {missing: $absent}}
  - <<: *open
    name: settings/units
    field: units
    values:
      missing: $absent
      no-glucose: {carb: grams}
      lower-case: {carb: grams, bg: mmol/l}
      unknown: {carb: grams, bg: g/L}
      exchanges: {carb: exchanges, carbs: exchanges, bg: mmol/L}

  - {<<: *overriding, name: override/type, field: overrideType, values: {custom: custom, physicalActivity: physicalActivity, preprandial: preprandial, sleep: sleep}}
  - {<<: *unknown, name: override/type, field: overrideType, values: {missing: $absent, unknown: holiday}}
  - {<<: *overriding, name: override/method, field: method, values: {manual: manual, automatic: automatic}}
  - {<<: *unknown, name: override/method, field: method, values: {unknown: remote}}
  - {<<: *overriding, name: override/preset, record: {<<: *override, overrideType: preset}, field: overridePreset, values: {named: Running}}
  - {<<: *unknown, name: override/preset, title: A sleep override names a preset, requirements: [override.preset], field: overridePreset, values: {on-another-type: Running}}
  - {<<: *open, name: override/preset, record: {<<: *override, overrideType: preset}, field: overridePreset, values: {missing: $absent}}
  - {<<: *overriding, name: override/duration, field: duration, values: {indefinite: $absent, zero: 0, seven-days: 604800000}}
  - {<<: *too-far, name: override/duration, field: duration, values: {negative: -1, over-seven-days: 604800001}}
  - {<<: *too-far, name: override/expected-duration, field: expectedDuration, values: {over-seven-days: 604800001}}
  - {<<: *open, name: override/expected-duration, record: *override, field: expectedDuration, values: {below-duration: 3599999}}
  - {<<: *factor, name: override/basal-factor, field: basalRateScaleFactor}
  - {<<: *factor, name: override/carb-factor, field: carbRatioScaleFactor}
  - {<<: *factor, name: override/sensitivity-factor, field: insulinSensitivityScaleFactor}
  - {<<: *open, name: override/target, record: *override, field: bgTarget, values: {without-units: {target: 6}}}
