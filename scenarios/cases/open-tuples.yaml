# Statuses and links on jellyfish whose outcome Tidepool's documentation leaves open.
# Where an ending is written out, it is what Tidepool's jellyfish does.
format: 1
records:
  - &open {requirements: [service.as-deployed], apis: [jellyfish]}
  - &any {answer: [accepted, rejected], stored: any}
  - &suspend {type: deviceEvent, subType: status, status: suspended, reason: {suspended: automatic}, time: 10:00}
  - &resume {type: deviceEvent, subType: status, status: resumed, reason: {resumed: manual}, time: 10:30}
  - &closing {<<: *resume, previous: *suspend}
  - &second {<<: *suspend, reason: {suspended: manual}, time: 10:10}
  - &middle {<<: *second, previous: *suspend}
  - &incomplete {code: status/incomplete-tuple}
  - &own {code: uncertain-timestamp}
  - &low {<<: *suspend, payload: {cause: low_glucose}}
  - &alarm {type: deviceEvent, subType: alarm, alarmType: occlusion, time: 09:59}
  - &change {type: deviceEvent, subType: reservoirChange, time: 09:59}
cases:
  - <<: *open
    name: tuple/middle/unclosed
    title: A second suspend names the first, and no resume follows
    steps:
      - send: [*suspend, *middle]
        stored: [{<<: *suspend, duration: 600000, reason: {suspended: manual}}, {<<: *middle, annotations: [*incomplete]}]
        or: [*any]
  - <<: *open
    name: tuple/middle/payloads
    title: Both suspends of a tuple and its resume have payloads
    steps:
      - {<<: *any, send: [*low, {<<: *middle, payload: {cause: user}}]}
      - {<<: *any, send: [{<<: *resume, payload: {cause: timer}, previous: *second}]}
  - <<: *open
    name: tuple/middle/repeated
    title: A second suspend is sent again after its tuple was closed from the first
    steps: [{<<: *any, send: [*suspend, *middle, *closing]}, {<<: *any, send: [*middle]}]
  - <<: *open
    name: tuple/two-resumes
    title: Two resumes name one suspend
    steps: [{<<: *any, send: [*suspend, *closing]}, {<<: *any, send: [{<<: *closing, time: 10:45, reason: {resumed: automatic}}]}]
  - <<: *open
    name: tuple/resume-at-once
    title: A resume has the very time of its suspend
    steps: [{<<: *any, send: [*suspend, {<<: *closing, time: 10:00}]}]
  - <<: *open
    name: tuple/resume-with-more
    title: A resume has a duration, annotations and a second reason
    steps: [{<<: *any, send: [*suspend, {<<: *closing, duration: 60000, annotations: [*own], reason: {suspended: manual, resumed: manual}}]}]
  - <<: *open
    name: tuple/resume-of-an-orphan
    title: A resume names a resume that was stored as an orphan
    steps: [{<<: *any, send: [*resume, {<<: *resume, time: 10:45, previous: *resume}]}]
  - <<: *open
    name: tuple/unknown-then-closed
    title: A suspend whose previous never arrived is resumed
    steps: [{<<: *any, send: [*middle, {<<: *resume, previous: *second}]}]
  - <<: *open
    name: tuple/copy-differs
    title: The copy in previous has another reason and payload than the stored suspend
    steps: [{<<: *any, send: [*low, {<<: *resume, previous: {<<: *suspend, reason: {suspended: manual}, payload: {cause: other}, deviceTime: 2020-01-01T00:00:00}}]}]
  - <<: *open
    name: tuple/other-device
    title: A resume names a suspend on another device
    steps: [{<<: *any, send: [*suspend, {<<: *closing, deviceId: other}]}]
  - <<: *open
    name: tuple/previous-in-an-offset
    title: A suspend and the copy in previous both have their time written with an offset
    steps: [{<<: *any, send: [&east {<<: *suspend, time: 2024-01-15T12:00:00+02:00}, {<<: *resume, previous: *east}]}]
  - <<: *open
    name: tuple/later-upload
    title: A resume comes under another uploadId
    steps: [{<<: *any, send: [{<<: *suspend, guid: g-1}]}, {<<: *any, send: [{<<: *closing, uploadId: $upload-2, guid: g-2}]}]
  - <<: *open
    name: tuple/payloads/empty
    title: Both events have empty payloads
    steps: [{<<: *any, send: [{<<: *suspend, payload: {}}, {<<: *closing, payload: {}}]}]
  - <<: *open
    name: tuple/payloads/keyed-already
    title: The uploader has put each payload under its key itself
    steps: [{<<: *any, send: [{<<: *suspend, payload: {suspended: {cause: low}}}, {<<: *closing, payload: {resumed: {cause: timer}}}]}]
  - <<: *open
    name: tuple/payloads/resumed-ninety-times
    title: Ninety resumes name one suspend
    steps:
      - <<: *any
        send: [*low, {$series: [90, 1s, *closing]}]
  - <<: *open
    name: tuple/annotated/incomplete-already
    title: A suspend comes annotated as incomplete, and is then resumed
    steps: [{<<: *any, send: [{<<: *suspend, annotations: [*own, *incomplete]}]}, {<<: *any, send: [*closing]}]
  - <<: *open
    name: tuple/annotated/incomplete-first
    title: A suspend comes with that annotation before another
    steps: [{<<: *any, send: [{<<: *suspend, annotations: [*incomplete, *own]}]}]
  - <<: *open
    name: tuple/annotated/incomplete-with-details
    title: A suspend comes with that annotation and a detail in it, and is then resumed
    steps: [{<<: *any, send: [{<<: *suspend, annotations: [{<<: *incomplete, by: uploader}]}]}, {<<: *any, send: [*closing]}]
  - <<: *open
    name: tuple/annotated/unknown-already
    title: An orphan resume comes annotated as one
    steps: [{<<: *any, send: [{<<: *closing, annotations: [{code: status/unknown-previous}]}]}]
  - <<: *open
    name: tuple/annotated/empty-list
    title: A suspend comes with an empty list of annotations, and is then resumed
    steps: [{<<: *any, send: [{<<: *suspend, annotations: []}, *closing]}]
  - <<: *open
    name: link/status-at-another-time
    title: An alarm and a reservoir change come a minute before their status
    steps:
      - send: [*suspend, {<<: *alarm, status: *suspend}, {<<: *change, status: *suspend}]
        stored:
          - {<<: *suspend, id: {$id: status}, annotations: [*incomplete]}
          - {<<: *alarm, status: {$id: status}}
          - {<<: *change, status: {$id: status}}
        or: [*any]
  - <<: *open
    name: link/status-never-sent
    title: The status in an alarm is never sent as a record
    steps: [{<<: *any, send: [{<<: *alarm, status: {<<: *suspend, deviceId: other}}]}]
  - <<: *open
    name: link/status-in-an-offset
    title: An embedded status has its time written with an offset
    steps: [{<<: *any, send: [*east, {<<: *alarm, status: *east}, {<<: *change, status: *east}]}]
  - name: link/status-without-upload-id
    title: An embedded status has no uploadId, as in an OmniPod's pod change
    requirements: [reservoir.status-linked]
    apis: [jellyfish]
    steps:
      - send: [{<<: *change, status: {<<: *suspend, uploadId: $absent}}, *suspend]
        stored: [{<<: *suspend, id: {$id: status}, annotations: [*incomplete]}, {<<: *change, status: {$id: status}}]
