# The worked sequences of "Uploading sequences of status events via jellyfish's previous field".
format: 1
records:
  common: &common
    {type: deviceEvent, subType: status, clockDriftOffset: 0, conversionOffset: 0, deviceId: DevId0987654321,
     timezoneOffset: -420, uploadId: $upload}  # printed as SampleUploadId
  suspend: &suspend
    {<<: *common, status: suspended, reason: {suspended: automatic}, deviceTime: 2016-06-10T12:00:00,
     guid: 20865e2f-406b-4874-b432-0d8b92aef2d3, time: 2016-06-10T19:00:00.000Z}
  resume: &resume
    {<<: *common, status: resumed, reason: {resumed: manual}, deviceTime: 2016-06-10T12:05:12,
     guid: 8f9b4d1d-89bc-4c0c-a03e-bf8fb786f0ad, time: 2016-06-10T19:05:12.000Z}
  never-sent: &never-sent
    {<<: *common, status: suspended, reason: {suspended: manual}, deviceTime: 2016-06-10T12:02:25,
     guid: 42ea2c93-cda8-4793-ba6d-3ff0b2916049, time: 2016-06-10T19:02:25.000Z}
  first-step: &first-step
    send: [*suspend]
    stored: [&waiting {<<: *suspend, annotations: [{code: status/incomplete-tuple}]}]
    requirements: [status.incomplete-annotated]
cases:
  - name: example/status-previous/tuple
    title: A suspend and its resume, 312 seconds apart
    requirements: [status.tuple-closed, status.reasons-merged]
    errata: [sample-upload-id]
    steps:
      - *first-step
      - send: [{<<: *resume, previous: *suspend}]
        stored: [{<<: *suspend, duration: 312000, reason: {suspended: automatic, resumed: manual}}]
  - name: example/status-previous/unknown
    title: A resume whose previous was never uploaded
    requirements: [status.unknown-previous, status.previous-not-stored]
    errata: [trailing-comma, placeholder-id, orphan-resume]
    steps:
      - *first-step
      - send: [{<<: *resume, previous: *never-sent}]
        stored:  # the id is printed as 0a5aa4b1b16e4bdc9b51e6ba6a5dfe5c
          - *waiting
          - {<<: *resume, annotations: [{code: status/unknown-previous, id: {$id: missing}}]}
