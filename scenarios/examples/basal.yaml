# The examples of "Suspend Basals" and "Basal deliveryType scheduled", as printed.
# An example of output is sent without what the service adds, and must come back as printed.
format: 1
records:
  common: &common
    {clockDriftOffset: 0, conversionOffset: 0, deviceId: DevId0987654321, deviceTime: 2018-05-14T18:00:00,
     time: 2018-05-14T08:00:00.000Z, timezoneOffset: 600, uploadId: SampleUploadId}
  storage: &storage {_active: true, _groupId: abcdef, _schemaVersion: 0, _version: 0, createdTime: 2018-05-14T08:00:05.000Z}
  as-upload: &as-upload
    {uploadId: $upload, id: $absent, guid: $absent, createdTime: $absent,
     _active: $absent, _groupId: $absent, _schemaVersion: $absent, _version: $absent}
  printed:
    suspend/client: &suspend-client
      {<<: *common, type: basal, deliveryType: suspend, duration: 10800000, expectedDuration: 12960000,
       suppressed: {type: basal, deliveryType: scheduled, scheduleName: Stress, rate: 1.05},
       guid: f9623fae-217c-47e1-a49c-85b7a9bca8ac, id: ba1027905672484babe56579f9291204}
    suspend/ingestion: &suspend-ingestion
      {<<: *common, type: basal, deliveryType: suspend, duration: 86400000, expectedDuration: 103680000,
       suppressed: {type: basal, deliveryType: scheduled, scheduleName: Very Active, rate: 1.55}}
    suspend/storage: &suspend-storage
      {<<: [*common, *storage], type: basal, deliveryType: suspend, duration: 34200000, expectedDuration: 41040000,
       suppressed: {type: basal, deliveryType: scheduled, scheduleName: Weekday, rate: 1.525},
       guid: f96df9f8-40f4-4f05-a4d4-c27af663ec2e, id: 76b597d3d2354902b6dcd924d58fbd37}
    scheduled/client: &scheduled-client
      {<<: *common, type: basal, deliveryType: scheduled, duration: 84600000, rate: 1.45, scheduleName: Very Active,
       guid: 9d161801-2607-4cb6-b4f8-457159c7786c, id: 30f76219248d474fa7025b12f0e4b136}
    scheduled/ingestion: &scheduled-ingestion
      {<<: *common, type: basal, deliveryType: scheduled, duration: 82800000, rate: 0.025, scheduleName: Weekend}
    scheduled/storage: &scheduled-storage
      {<<: [*common, *storage], type: basal, deliveryType: scheduled, duration: 79200000, rate: 1.175,
       scheduleName: Vacation, guid: 05d3bdbd-3ad3-4762-9a7b-2e8e27a601c3, id: 33f00679ddf440ec95055114162d4821}
cases:
  - name: example/basal-suspend/client
    title: The client example of a suspend basal
    requirements: [basal.duration-kept, basal.expected-kept, basal.suppressed-kept]
    errata: [sample-upload-id]
    steps: [{send: [{<<: [*as-upload, *suspend-client]}], stored: sent}]
  - name: example/basal-suspend/ingestion
    title: The ingestion example of a suspend basal
    requirements: [basal.duration-kept, basal.expected-kept, basal.suppressed-kept]
    errata: [sample-upload-id]
    steps: [{send: [{<<: [*as-upload, *suspend-ingestion]}], stored: sent}]
  - name: example/basal-suspend/storage
    title: The storage example of a suspend basal
    requirements: [basal.duration-kept, basal.expected-kept, basal.suppressed-kept]
    errata: [sample-upload-id]
    steps: [{send: [{<<: [*as-upload, *suspend-storage]}], stored: sent}]
  - name: example/basal-scheduled/client
    title: The client example of a scheduled basal
    requirements: [basal.duration-kept, basal.rate-kept, basal.schedule-name-kept]
    errata: [sample-upload-id]
    steps: [{send: [{<<: [*as-upload, *scheduled-client]}], stored: sent}]
  - name: example/basal-scheduled/ingestion
    title: The ingestion example of a scheduled basal
    requirements: [basal.duration-kept, basal.rate-kept, basal.schedule-name-kept]
    errata: [sample-upload-id]
    steps: [{send: [{<<: [*as-upload, *scheduled-ingestion]}], stored: sent}]
  - name: example/basal-scheduled/storage
    title: The storage example of a scheduled basal
    requirements: [basal.duration-kept, basal.rate-kept, basal.schedule-name-kept]
    errata: [sample-upload-id]
    steps: [{send: [{<<: [*as-upload, *scheduled-storage]}], stored: sent}]
