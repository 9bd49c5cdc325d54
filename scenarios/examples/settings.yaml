# The examples of "Pump Settings" and "Pump Settings Override", as printed.
# An example of output is sent without what the service adds. Each converted value is the printed one over 18.01559.
format: 1
scope: full
records:
  common: &common {clockDriftOffset: 0, conversionOffset: 0, deviceId: DevId0987654321, timezoneOffset: 600, uploadId: SampleUploadId}
  storage: &storage {_active: true, _groupId: abcdef, _schemaVersion: 0, _version: 0}
  as-upload: &as-upload
    {uploadId: $upload, id: $absent, guid: $absent, createdTime: $absent,
     _active: $absent, _groupId: $absent, _schemaVersion: $absent, _version: $absent}
  printed:
    settings/client: &settings-client
      {<<: *common, type: pumpSettings, activeSchedule: Normal, basalSchedules: {Normal: [{start: 0, rate: 1.775},
       {start: 48600000, rate: 0.475}], Vacation: [{start: 0, rate: 1.575}], Weekday: [{start: 0, rate: 0.875},
       {start: 3600000, rate: 0.775}, {start: 63000000, rate: 0.525}]}, bgTarget: [{start: 0, low: 4.440598392836427,
       high: 8.3261219865683}], carbRatio: [{amount: 21, start: 0}, {amount: 5, start: 10800000}, {amount: 18,
       start: 25200000}, {amount: 16, start: 63000000}, {amount: 9, start: 73800000}], firmwareVersion: "1.2",
       hardwareVersion: "2.3r45", insulinSensitivity: [{amount: 4.662628312478248, start: 0},
       {amount: 3.2749413147168647, start: 61200000}], manufacturers: [Acme], model: Pump A Lot, name: My Pump,
       overridePresets: {Running: {abbreviation: "🏃‍♀️", duration: 7200000, bgTarget: {}, basalRateScaleFactor: 0.8,
       carbRatioScaleFactor: 1.25, insulinSensitivityScaleFactor: 1.25}}, serialNumber: "1234567890",
       sleepSchedules: [{enabled: false, days: [Tuesday, Wednesday, Sunday], start: 81900, end: 24600},
       {enabled: true, days: [Wednesday], start: 82800, end: 25200}], softwareVersion: "3.4.5", units: {carbs: grams,
       bg: mmol/L}, deviceTime: 2018-05-14T18:17:08, guid: b9a8484b-a90a-406a-b876-1cd3c36a01ce,
       id: c1414f92dc0a4e06bb3cc6bee6a6a491, time: 2018-05-14T08:17:08.996Z}
    settings/ingestion: &settings-ingestion
      {<<: *common, type: pumpSettings, activeSchedule: Normal, basalSchedules: {Normal: [{start: 0, rate: 1.05},
       {start: 12600000, rate: 1.25}, {start: 72000000, rate: 1.85}], Sick: [{start: 0, rate: 0.15}]},
       bgTargets: {Normal: [{start: 0, target: 90}, {start: 28800000, target: 85}, {start: 72000000, target: 90}],
       Sick: [{start: 0, target: 90}]}, carbRatios: {Normal: [{amount: 22, start: 0}], Sick: [{amount: 25, start: 0},
       {amount: 21, start: 32400000}, {amount: 12, start: 55800000}]}, firmwareVersion: "1.2",
       hardwareVersion: "2.3r45", insulinSensitivities: {Normal: [{amount: 94, start: 0}], Sick: [{amount: 44,
       start: 0}]}, manufacturers: [Acme], model: Pump A Lot, name: My Pump,
       overridePresets: {Running: {abbreviation: "🏃‍♀️", duration: 7200000, bgTarget: {}, basalRateScaleFactor: 0.8,
       carbRatioScaleFactor: 1.25, insulinSensitivityScaleFactor: 1.25}}, serialNumber: "1234567890",
       sleepSchedules: [{enabled: false, days: [Tuesday, Wednesday, Sunday], start: 81900, end: 24600},
       {enabled: true, days: [Wednesday], start: 82800, end: 25200}], softwareVersion: "3.4.5", units: {carbs: grams,
       bg: mg/dL}, deviceTime: 2018-05-14T18:17:08, time: 2018-05-14T08:17:08.997Z}
    settings/storage: &settings-storage
      {<<: [*common, *storage], type: pumpSettings, activeSchedule: Normal, basalSchedules: {Normal: [{start: 0,
       rate: 0.825}, {start: 14400000, rate: 0.625}, {start: 82800000, rate: 0.525}], Stress: [{start: 0,
       rate: 1.225}, {start: 37800000, rate: 1.175}], Vacation: [{start: 0, rate: 1.4}, {start: 36000000,
       rate: 1.525}, {start: 46800000, rate: 0.3}, {start: 68400000, rate: 0.925}, {start: 73800000, rate: 0.675}]},
       bgTarget: [{start: 0, target: 6.383360189702364, high: 8.048584587016023}], carbRatio: [{amount: 7, start: 0}],
       firmwareVersion: "1.2", hardwareVersion: "2.3r45", insulinSensitivity: [{amount: 0.7215972388359193, start: 0},
       {amount: 3.5524787142691414, start: 9000000}, {amount: 0.7771047187463747, start: 28800000},
       {amount: 0.6660897589254641, start: 39600000}, {amount: 3.830016113821418, start: 61200000}],
       manufacturers: [Acme], model: Pump A Lot, name: My Pump, overridePresets: {Running: {abbreviation: "🏃‍♀️",
       duration: 7200000, bgTarget: {}, basalRateScaleFactor: 0.8, carbRatioScaleFactor: 1.25,
       insulinSensitivityScaleFactor: 1.25}}, serialNumber: "1234567890", sleepSchedules: [{enabled: false,
       days: [Tuesday, Wednesday, Sunday], start: 81900, end: 24600}, {enabled: true, days: [Wednesday], start: 82800,
       end: 25200}], softwareVersion: "3.4.5", units: {carbs: grams, bg: mmol/L},
       createdTime: 2018-05-14T08:17:13.999Z, deviceTime: 2018-05-14T18:17:08,
       guid: 7d965b73-53f3-44b0-9920-716799fbc6c8, id: e8b564c185484cd9b28447e6ad97a76d,
       time: 2018-05-14T08:17:08.999Z}
    override/ingestion: &override-ingestion
      {id: bfc3e597e16c436a94a03d7fd095a774, time: 2017-02-06T02:37:46Z, type: deviceEvent,
       subType: pumpSettingsOverride, overrideType: preset, overridePreset: Running, method: manual,
       duration: 2700000, expectedDuration: 7200000, bgTarget: {high: 160, low: 150}, basalRateScaleFactor: 0.8,
       carbRatioScaleFactor: 1.25, insulinSensitivityScaleFactor: 1.25, units: {bg: mg/dL},
       uploadId: 0d92d5c1c22117a18f3620b9e24d3c06}
cases:
  - name: example/pump-settings/client
    title: The client example of pump settings, corrected
    requirements: [settings.kept]
    errata: [carb-or-carbs, empty-target]
    steps:
      - send:
          [&settings-client-sent {<<: [*as-upload, *settings-client], units: {carb: grams, bg: mmol/L},
           overridePresets: &presets {Running: {abbreviation: "🏃‍♀️", duration: 7200000, basalRateScaleFactor: 0.8,
           carbRatioScaleFactor: 1.25, insulinSensitivityScaleFactor: 1.25}}}]
        stored: sent
  - name: example/pump-settings/client-as-printed
    title: The client example of pump settings, as printed
    requirements: [service.as-deployed]
    errata: [carb-or-carbs, empty-target]
    steps: [{send: [{<<: [*as-upload, *settings-client]}], answer: [accepted, rejected], stored: any}]
  - name: example/pump-settings/ingestion
    title: The ingestion example of pump settings, corrected
    requirements: [settings.kept, glucose.converted]
    errata: [carb-or-carbs, empty-target, settings-units]
    steps:
      - send:
          [&settings-ingestion-sent {<<: [*as-upload, *settings-ingestion], units: {carb: grams, bg: mg/dL},
           overridePresets: *presets}]
        stored:
          [{<<: *settings-ingestion-sent, units: {carb: grams, bg: {$one_of: [mmol/L, mg/dL]}},
           bgTargets: {Normal: [{start: 0, target: {$near: [4.995673, 0.00001]}}, {start: 28800000,
           target: {$near: [4.718136, 0.00001]}}, {start: 72000000, target: {$near: [4.995673, 0.00001]}}],
           Sick: [{start: 0, target: {$near: [4.995673, 0.00001]}}]},
           insulinSensitivities: {Normal: [{amount: {$near: [5.217703, 0.00001]}, start: 0}],
           Sick: [{amount: {$near: [2.442329, 0.00001]}, start: 0}]}}]
  - name: example/pump-settings/ingestion-as-printed
    title: The ingestion example of pump settings, as printed
    requirements: [service.as-deployed]
    errata: [carb-or-carbs, empty-target]
    steps: [{send: [{<<: [*as-upload, *settings-ingestion]}], answer: [accepted, rejected], stored: any}]
  - name: example/pump-settings/storage
    title: The storage example of pump settings, corrected
    requirements: [settings.kept]
    errata: [carb-or-carbs, empty-target]
    steps:
      - send:
          [&settings-storage-sent {<<: [*as-upload, *settings-storage], units: {carb: grams, bg: mmol/L},
           overridePresets: *presets}]
        stored: sent
  - name: example/pump-settings/storage-as-printed
    title: The storage example of pump settings, as printed
    requirements: [service.as-deployed]
    errata: [carb-or-carbs, empty-target]
    steps: [{send: [{<<: [*as-upload, *settings-storage]}], answer: [accepted, rejected], stored: any}]
  - name: example/override/ingestion
    title: The example of a settings override
    requirements: [override.kept, glucose.converted]
    steps:
      - send:
          [&override-ingestion-sent {<<: [*as-upload, *override-ingestion]}]
        stored:
          [{<<: *override-ingestion-sent, units: {bg: mmol/L}, bgTarget: {high: {$near: [8.881197, 0.00001]},
           low: {$near: [8.326122, 0.00001]}}}]
