# The examples of "Device event subType status", as printed.
# An example of output is sent without what the service adds, and must come back as printed.
format: 1
records:
  common: &common
    {type: deviceEvent, subType: status, status: suspended, clockDriftOffset: 0, conversionOffset: 0,
     deviceId: DevId0987654321, deviceTime: 2018-05-14T18:17:08, timezoneOffset: 600, uploadId: SampleUploadId}
  as-upload: &as-upload
    {uploadId: $upload, id: $absent, guid: $absent, createdTime: $absent,
     _active: $absent, _groupId: $absent, _schemaVersion: $absent, _version: $absent}
  printed:
    status/client: &client
      {<<: *common, duration: 64800000, expectedDuration: 77760000, reason: {suspended: automatic, resumed: manual},
       guid: 9f38f6b2-42b0-4194-958c-84efaeb18f3f, id: eb9ed08320f645c787d892bb75eb7bfd, time: 2018-05-14T08:17:08.634Z}
    status/ingestion: &ingestion
      {<<: *common, duration: 77400000, expectedDuration: 92880000, reason: {suspended: manual, resumed: manual},
       time: 2018-05-14T08:17:08.635Z}
    status/storage: &storage
      {<<: *common, duration: 23400000, expectedDuration: 28080000, reason: {suspended: automatic, resumed: manual},
       _active: true, _groupId: abcdef, _schemaVersion: 0, _version: 0, createdTime: 2018-05-14T08:17:13.635Z,
       guid: a0e4a309-e845-4912-a112-5c71e23da76b, id: 344abda0c652428a8fab0b5fe3153e54, time: 2018-05-14T08:17:08.635Z}
  low-glucose: &low-glucose  # printed here as a fragment, and whole in "DeviceEvent V1"
    type: deviceEvent
    subType: status
    status: suspended
    time: 03:00
    reason: {suspended: automatic, resumed: automatic}
    duration: 7200000
    payload:
      suspended: &cause {cause: low_glucose, threshold: 80}
      resumed: &ending {cause: timed_out, user_intervention: ignored}
cases:
  - name: example/status/client
    title: The client example of a status
    requirements: [status.expected-kept, status.reason-kept]
    errata: [sample-upload-id, expected-duration-on-status]
    steps: [{send: [{<<: [*as-upload, *client]}], stored: sent}]
  - name: example/status/ingestion
    title: The ingestion example of a status
    requirements: [status.expected-kept, status.reason-kept]
    errata: [sample-upload-id, expected-duration-on-status]
    steps: [{send: [{<<: [*as-upload, *ingestion]}], stored: sent}]
  - name: example/status/storage
    title: The storage example of a status
    requirements: [status.expected-kept, status.reason-kept]
    errata: [sample-upload-id, expected-duration-on-status]
    steps: [{send: [{<<: [*as-upload, *storage]}], stored: sent}]
  - name: example/status/client
    title: The client example of a status, sent as a tuple
    requirements: [status.timed-suspend]
    errata: [sample-upload-id, expected-duration-on-status]
    steps:
      - send:
          - &timed {<<: [*as-upload, *client], duration: 77760000, expectedDuration: $absent, reason: {suspended: automatic}}
          - {<<: *common, uploadId: $upload, status: resumed, reason: {resumed: manual}, previous: *timed,
             time: 2018-05-15T02:17:08.634Z, deviceTime: 2018-05-15T12:17:08}
        stored: [{<<: [*as-upload, *client]}]
  - name: example/status/low-glucose
    title: The low-glucose suspend of a 530G
    requirements: [status.reason-kept]
    steps: [{send: [*low-glucose], stored: sent}]
  - name: example/status/low-glucose
    title: The low-glucose suspend of a 530G, sent as a tuple
    requirements: [status.payloads-merged]
    steps:
      - send: [&low {<<: *low-glucose, reason: {suspended: automatic}, duration: $absent, payload: *cause}]
        stored: [{<<: *low, annotations: [{code: status/incomplete-tuple}]}]
        requirements: [status.incomplete-annotated]
      - send: [{<<: *low, status: resumed, time: 05:00, reason: {resumed: automatic}, payload: *ending, previous: *low}]
        stored: [*low-glucose]
