# The examples of "Bolus Calculator Records", as printed.
# An example of output is sent without what the service adds. Each converted value is the printed one over 18.01559.
format: 1
scope: full
records:
  common: &common {clockDriftOffset: 0, conversionOffset: 0, deviceId: DevId0987654321, timezoneOffset: 600, uploadId: SampleUploadId}
  storage: &storage {_active: true, _groupId: abcdef, _schemaVersion: 0, _version: 0}
  as-upload: &as-upload
    {uploadId: $upload, id: $absent, guid: $absent, createdTime: $absent,
     _active: $absent, _groupId: $absent, _schemaVersion: $absent, _version: $absent}
  bolus: &bolus
    {<<: *common, type: bolus, subType: normal, normal: 8, expectedNormal: 9.6, deviceTime: 2018-05-14T18:17:09,
     time: 2018-05-14T08:17:09.353Z}
  printed:
    wizard/client: &wizard-client
      {<<: *common, type: wizard, bgInput: 2.109284236597303, bgTarget: {target: 5.82828539059781,
       range: 1.3876869977613833}, bolus: 2eda6697f3ed430bb2d8b7c7a124fb13, carbInput: 17, insulinCarbRatio: 19,
       insulinOnBoard: 21.949, insulinSensitivity: 1.831746837045026, recommended: {carb: 1, correction: -2.75,
       net: 0}, units: mmol/L, deviceTime: 2018-05-14T18:17:09, guid: 757cdf1d-516d-47a3-87d3-3d4e8b71504f,
       id: 09eb73043377472f82b2baf7adfdbc50, time: 2018-05-14T08:17:09.353Z}
    wizard/ingestion: &wizard-ingestion
      {<<: *common, type: wizard, bgInput: 392, bgTarget: {target: 95, range: 15}, bolus: *bolus, carbInput: 137,
       insulinCarbRatio: 13, insulinOnBoard: 24.254, insulinSensitivity: 52, recommended: {carb: 10.5,
       correction: 5.5, net: 0}, units: mg/dL, deviceTime: 2018-05-14T18:17:09, time: 2018-05-14T08:17:09.353Z}
    wizard/storage: &wizard-storage
      {<<: [*common, *storage], type: wizard, bgInput: 16.152676653942503, bgTarget: {low: 3.6079861941795968,
       high: 6.938434988806917}, bolus: 22239d4d592b48ae920b28971cceb48b, carbInput: 57, insulinCarbRatio: 24,
       insulinOnBoard: 24.265, insulinSensitivity: 4.329583433015516, recommended: {carb: 2.5, correction: 2.25,
       net: 0}, units: mmol/L, createdTime: 2018-05-14T08:17:14.353Z, deviceTime: 2018-05-14T18:17:09,
       guid: 18d90ea0-5915-4e95-a8b2-cb22819ce696, id: 087c94ccdae84eb5a76b8205a244ec6b,
       time: 2018-05-14T08:17:09.353Z}
cases:
  - name: example/wizard/ingestion
    title: The ingestion example of a wizard record, sent after its bolus
    requirements: [wizard.bolus-linked, glucose.converted]
    apis: [jellyfish]
    steps:
      - send: [&dose {<<: [*as-upload, *bolus]}, &wizard {<<: [*as-upload, *wizard-ingestion], bolus: *dose}]
        stored: &linked
          - {<<: *dose, id: {$id: bolus}}
          - {<<: *wizard, bolus: {$id: bolus}, units: mmol/L, bgInput: {$near: [21.758932, 0.00001]},
             insulinSensitivity: {$near: [2.886389, 0.00001]}, bgTarget: {target: {$near: [5.273211, 0.00001]},
             range: {$near: [0.832612, 0.00001]}}}
  - name: example/wizard/ingestion
    title: The ingestion example of a wizard record
    requirements: [wizard.bolus-linked, glucose.converted]
    apis: [platform]
    steps: [{send: [*wizard], stored: *linked}]
  - name: example/wizard/client
    title: The client example of a wizard record
    requirements: [wizard.kept, wizard.bolus-by-id]
    apis: [jellyfish]
    steps: [{send: [{<<: [*as-upload, *wizard-client]}], stored: sent}]
  - name: example/wizard/client
    title: The client example of a wizard record, with a bolus in place of its id
    requirements: [wizard.kept]
    apis: [platform]
    steps:
      - send: [&client {<<: [*as-upload, *wizard-client], bolus: *dose}]
        stored: [{<<: *dose, id: {$id: bolus}}, {<<: *client, bolus: {$id: bolus}}]
  - name: example/wizard/storage
    title: The storage example of a wizard record
    requirements: [wizard.kept, wizard.bolus-by-id]
    apis: [jellyfish]
    steps: [{send: [{<<: [*as-upload, *wizard-storage]}], stored: sent}]
  - name: example/wizard/storage
    title: The storage example of a wizard record, with a bolus in place of its id
    requirements: [wizard.kept]
    apis: [platform]
    steps:
      - send: [&storage {<<: [*as-upload, *wizard-storage], bolus: *dose}]
        stored: [{<<: *dose, id: {$id: bolus}}, {<<: *storage, bolus: {$id: bolus}}]
