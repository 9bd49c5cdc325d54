format: 1
records:
  - &suspend {type: deviceEvent, subType: status, status: suspended, reason: {suspended: manual}, time: 10:00}
cases:
  - name: ours/short-suspend
    title: A suspend of one second
    requirements: [status.tuple-closed]
    steps:
      - send: [*suspend]
        stored: [{<<: *suspend, annotations: [{code: status/incomplete-tuple}]}]
      - send: [{<<: *suspend, status: resumed, reason: {resumed: manual}, time: 10:00:01, previous: *suspend}]
        stored: [{<<: *suspend, duration: 1000, reason: {suspended: manual, resumed: manual}}]
families:
  - name: ours/rate
    title: A rate that is no number
    requirements: [basal.rate-type]
    record: {type: basal, deliveryType: scheduled, duration: 60000, time: 10:00}
    field: rate
    allow: [refused]
    values: {list: [1], word: high}
