# The examples of "Normal Bolus", "Extended Bolus", "Combination Bolus" and "Automated Bolus", as printed.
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
    normal/client: &normal-client
      {<<: *common, type: bolus, subType: normal, normal: 7.75, expectedNormal: 9.3, deviceTime: 2018-05-14T18:17:06,
       guid: 3645b635-e97a-410b-b866-5ccc8cb98cbf, id: 622cc9f88a61475f8a1290909ec56e5c,
       time: 2018-05-14T08:17:06.676Z}
    normal/ingestion: &normal-ingestion
      {<<: *common, type: bolus, subType: normal, normal: 4.5, expectedNormal: 5.4, deviceTime: 2018-05-14T18:17:06,
       time: 2018-05-14T08:17:06.676Z}
    normal/storage: &normal-storage
      {<<: [*common, *storage], type: bolus, subType: normal, normal: 8.25, expectedNormal: 9.9,
       createdTime: 2018-05-14T08:17:11.676Z, deviceTime: 2018-05-14T18:17:06,
       guid: 5f7a9c48-ec16-449c-9597-2cef1f679096, id: 8480f23a08484c91a7436475ee40c0c6,
       time: 2018-05-14T08:17:06.676Z}
    square/client: &square-client
      {<<: *common, type: bolus, subType: square, extended: 9.75, expectedExtended: 14.625, duration: 3600000,
       expectedDuration: 5400000, deviceTime: 2018-05-14T18:17:06, guid: 05934ef2-230c-42cb-bebc-e2163462dbf7,
       id: 5753389d95f842c283de92bb85ca43cf, time: 2018-05-14T08:17:06.859Z}
    square/ingestion: &square-ingestion
      {<<: *common, type: bolus, subType: square, extended: 8.25, expectedExtended: 12.375, duration: 25200000,
       expectedDuration: 37800000, deviceTime: 2018-05-14T18:17:06, time: 2018-05-14T08:17:06.860Z}
    square/storage: &square-storage
      {<<: [*common, *storage], type: bolus, subType: square, extended: 6, expectedExtended: 9, duration: 23400000,
       expectedDuration: 35100000, createdTime: 2018-05-14T08:17:11.860Z, deviceTime: 2018-05-14T18:17:06,
       guid: 23f71af0-f30b-4348-88f6-4169bd46ffcb, id: b862128865b34aabad71d02389717579,
       time: 2018-05-14T08:17:06.860Z}
    dual/client: &dual-client
      {<<: *common, type: bolus, subType: dual/square, normal: 6.25, extended: 5.75, expectedExtended: 8.625,
       duration: 23400000, expectedDuration: 35100000, deviceTime: 2018-05-14T18:17:07,
       guid: dc114f19-74fe-4075-9676-38faec7cf0cc, id: d184a41eaf984afcbe553071f80bcdec,
       time: 2018-05-14T08:17:07.035Z}
    dual/ingestion: &dual-ingestion
      {<<: *common, type: bolus, subType: dual/square, normal: 9.25, extended: 5.5, expectedExtended: 8.25,
       duration: 57600000, expectedDuration: 86400000, deviceTime: 2018-05-14T18:17:07,
       time: 2018-05-14T08:17:07.035Z}
    dual/storage: &dual-storage
      {<<: [*common, *storage], type: bolus, subType: dual/square, normal: 2.25, extended: 9.5,
       expectedExtended: 14.25, duration: 48600000, expectedDuration: 72900000, createdTime: 2018-05-14T08:17:12.035Z,
       deviceTime: 2018-05-14T18:17:07, guid: cf850a7a-1f28-4bbc-8a56-36cbe0326f20,
       id: 4f8b8b133b22401aa1f281be9eb954ad, time: 2018-05-14T08:17:07.035Z}
    automated/client: &automated-client
      {<<: *common, type: bolus, subType: automated, normal: 7.75, expectedNormal: 9.3,
       deviceTime: 2018-05-14T18:17:06, guid: 3645b635-e97a-410b-b866-5ccc8cb98cbf,
       id: 622cc9f88a61475f8a1290909ec56e5c, time: 2018-05-14T08:17:06.676Z}
    automated/ingestion: &automated-ingestion
      {<<: *common, type: bolus, subType: automated, normal: 4.5, expectedNormal: 5.4,
       deviceTime: 2018-05-14T18:17:06, time: 2018-05-14T08:17:06.676Z}
    automated/storage: &automated-storage
      {<<: [*common, *storage], type: bolus, subType: automated, normal: 8.25, expectedNormal: 9.9,
       createdTime: 2018-05-14T08:17:11.676Z, deviceTime: 2018-05-14T18:17:06,
       guid: 5f7a9c48-ec16-449c-9597-2cef1f679096, id: 8480f23a08484c91a7436475ee40c0c6,
       time: 2018-05-14T08:17:06.676Z}
cases:
  - name: example/bolus-normal/client
    title: The client example of a normal bolus
    requirements: [bolus.kept, bolus.interruption-kept]
    steps: [{send: [{<<: [*as-upload, *normal-client]}], stored: sent}]
  - name: example/bolus-normal/ingestion
    title: The ingestion example of a normal bolus
    requirements: [bolus.kept, bolus.interruption-kept]
    steps: [{send: [{<<: [*as-upload, *normal-ingestion]}], stored: sent}]
  - name: example/bolus-normal/storage
    title: The storage example of a normal bolus
    requirements: [bolus.kept, bolus.interruption-kept]
    steps: [{send: [{<<: [*as-upload, *normal-storage]}], stored: sent}]
  - name: example/bolus-square/client
    title: The client example of an extended bolus
    requirements: [bolus.kept, bolus.interruption-kept]
    steps: [{send: [{<<: [*as-upload, *square-client]}], stored: sent}]
  - name: example/bolus-square/ingestion
    title: The ingestion example of an extended bolus
    requirements: [bolus.kept, bolus.interruption-kept]
    steps: [{send: [{<<: [*as-upload, *square-ingestion]}], stored: sent}]
  - name: example/bolus-square/storage
    title: The storage example of an extended bolus
    requirements: [bolus.kept, bolus.interruption-kept]
    steps: [{send: [{<<: [*as-upload, *square-storage]}], stored: sent}]
  - name: example/bolus-dual/client
    title: The client example of a combination bolus
    requirements: [bolus.kept, bolus.interruption-kept]
    steps: [{send: [{<<: [*as-upload, *dual-client]}], stored: sent}]
  - name: example/bolus-dual/ingestion
    title: The ingestion example of a combination bolus
    requirements: [bolus.kept, bolus.interruption-kept]
    steps: [{send: [{<<: [*as-upload, *dual-ingestion]}], stored: sent}]
  - name: example/bolus-dual/storage
    title: The storage example of a combination bolus
    requirements: [bolus.kept, bolus.interruption-kept]
    steps: [{send: [{<<: [*as-upload, *dual-storage]}], stored: sent}]
  - name: example/bolus-automated/client
    title: The client example of an automated bolus
    requirements: [bolus.kept, bolus.interruption-kept]
    steps: [{send: [{<<: [*as-upload, *automated-client]}], stored: sent}]
  - name: example/bolus-automated/ingestion
    title: The ingestion example of an automated bolus
    requirements: [bolus.kept, bolus.interruption-kept]
    steps: [{send: [{<<: [*as-upload, *automated-ingestion]}], stored: sent}]
  - name: example/bolus-automated/storage
    title: The storage example of an automated bolus
    requirements: [bolus.kept, bolus.interruption-kept]
    steps: [{send: [{<<: [*as-upload, *automated-storage]}], stored: sent}]
