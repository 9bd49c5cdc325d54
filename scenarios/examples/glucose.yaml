# The examples of "Continuous Blood Glucose" and "Self-Monitored Blood Glucose", as printed.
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
    cbg/client: &cbg-client
      {<<: *common, type: cbg, units: mmol/L, value: 3.996538553552784, trendRate: -0.4,
       trendRateUnits: mmol/L/minute, sampleInterval: 300000, deviceTime: 2018-05-14T18:17:07,
       guid: 82bd8ef1-cfa1-4b49-9230-e2cecac7c5cd, id: b8858168bd4e447184ee7c7743ffe303,
       time: 2018-05-14T08:17:07.384Z}
    cbg/ingestion: &cbg-ingestion
      {<<: *common, type: cbg, units: mg/dL, value: 421, trendRate: -2.2, trendRateUnits: mg/dL/minute,
       sampleInterval: 60000, deviceTime: 2018-05-14T18:17:07, time: 2018-05-14T08:17:07.385Z}
    cbg/storage: &cbg-storage
      {<<: [*common, *storage], type: cbg, units: mmol/L, value: 27.25417263603357, trendRate: -0.4,
       trendRateUnits: mmol/L/minute, sampleInterval: 300000, createdTime: 2018-05-14T08:17:12.385Z,
       deviceTime: 2018-05-14T18:17:07, guid: 6ad8322a-e29d-4db7-825f-e0ad4c45d723,
       id: 7779ad3759b14d1fadda7b5bab6d79bd, time: 2018-05-14T08:17:07.385Z}
    smbg/client: &smbg-client
      {<<: *common, type: smbg, subType: manual, units: mmol/L, value: 2.331314156239124,
       deviceTime: 2018-05-14T18:17:09, guid: 2e0f1338-1537-414b-baf7-3827b6185f23,
       id: d333e9c6af694b63bb2c2cf3595acc65, time: 2018-05-14T08:17:09.177Z}
    smbg/ingestion: &smbg-ingestion
      {<<: *common, type: smbg, subType: manual, units: mg/dL, value: 214, deviceTime: 2018-05-14T18:17:09,
       time: 2018-05-14T08:17:09.177Z}
    smbg/storage: &smbg-storage
      {<<: [*common, *storage], type: smbg, subType: linked, units: mmol/L, value: 14.0433924173452,
       createdTime: 2018-05-14T08:17:14.177Z, deviceTime: 2018-05-14T18:17:09,
       guid: 2bb717e7-af53-49b1-94b0-1d93c527d9bf, id: a4f3f4bce5724070bb1bd9a99ed88d35,
       time: 2018-05-14T08:17:09.177Z}
cases:
  - name: example/cbg/client
    title: The client example of a sensor reading
    requirements: [glucose.kept, cbg.details-kept]
    steps: [{send: [{<<: [*as-upload, *cbg-client]}], stored: sent}]
  - name: example/cbg/ingestion
    title: The ingestion example of a sensor reading
    requirements: [glucose.converted]
    errata: [trend-rate-units]
    steps:
      - send:
          [&cbg-ingestion-sent {<<: [*as-upload, *cbg-ingestion]}]
        stored:
          [{<<: *cbg-ingestion-sent, units: mmol/L, value: {$near: [23.368649, 0.00001]}, trendRate: {$one_of: [-2.2,
           {$near: [-0.122116, 0.00001]}]}, trendRateUnits: {$one_of: [mg/dL/minute, mmol/L/minute]}}]
  - name: example/cbg/storage
    title: The storage example of a sensor reading
    requirements: [glucose.kept, cbg.details-kept]
    steps: [{send: [{<<: [*as-upload, *cbg-storage]}], stored: sent}]
  - name: example/smbg/client
    title: The client example of a fingerstick
    requirements: [glucose.kept, smbg.sub-type-kept]
    steps: [{send: [{<<: [*as-upload, *smbg-client]}], stored: sent}]
  - name: example/smbg/ingestion
    title: The ingestion example of a fingerstick
    requirements: [glucose.converted]
    steps:
      - send:
          [&smbg-ingestion-sent {<<: [*as-upload, *smbg-ingestion]}]
        stored:
          [{<<: *smbg-ingestion-sent, units: mmol/L, value: {$near: [11.878601, 0.00001]}}]
  - name: example/smbg/storage
    title: The storage example of a fingerstick
    requirements: [glucose.kept, smbg.sub-type-kept]
    steps: [{send: [{<<: [*as-upload, *smbg-storage]}], stored: sent}]
