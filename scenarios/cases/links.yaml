# Statuses embedded in alarms and reservoir changes. Jellyfish wants the status sent as well;
# the platform makes a record of it.
format: 1
records:
  - &opening {type: deviceEvent, subType: status, status: suspended, reason: {suspended: automatic}, time: 10:00}
  - &whole {<<: *opening, reason: {suspended: automatic, resumed: manual}, duration: 600000}
  - &resume {<<: *opening, status: resumed, reason: {resumed: manual}, time: 10:10, previous: *opening}
  - &waiting {<<: *opening, id: {$id: status}, annotations: [{code: status/incomplete-tuple}]}
  - &linked {<<: *whole, id: {$id: status}}
  - &alarm {type: deviceEvent, subType: alarm, alarmType: occlusion, time: 10:00}
  - &change {type: deviceEvent, subType: reservoirChange, time: 10:00}
  - &stored-alarm {<<: *alarm, status: {$one_of: [{$id: status}, *opening]}}
  - &stored-change {<<: *change, status: {$id: status}}
cases:
  - name: link/alarm
    title: An alarm and its status, then the resume
    requirements: [alarm.status-linked]
    apis: [jellyfish]
    errata: [embedded-status]
    steps:
      - {send: [*opening, {<<: *alarm, status: *opening}], stored: [*waiting, *stored-alarm]}
      - {send: [*resume], stored: [*linked, *stored-alarm]}
  - name: link/alarm-first
    title: An alarm that arrives before its status
    requirements: [alarm.status-linked]
    apis: [jellyfish]
    errata: [embedded-status]
    steps: [{send: [{<<: *alarm, status: *opening}, *opening], stored: [*waiting, *stored-alarm]}]
  - name: link/reservoir-change
    title: A reservoir change and its status, then the resume
    requirements: [reservoir.status-linked]
    apis: [jellyfish]
    steps:
      - {send: [*opening, {<<: *change, status: *opening}], stored: [*waiting, *stored-change]}
      - {send: [*resume], stored: [*linked, *stored-change]}
  - name: link/reservoir-change-first
    title: A reservoir change names the id that its status gets in a later upload
    requirements: [reservoir.status-linked]
    apis: [jellyfish]
    steps:
      - {send: [{<<: *change, status: *opening}], stored: [*stored-change], or: [{stored: [*stored-change, *waiting]}]}
      - {send: [*opening], stored: [*waiting, *stored-change]}
  - name: link/alarm
    title: The status in an alarm becomes a record
    requirements: [alarm.status-linked]
    apis: [platform]
    steps: [{send: [&full {<<: *alarm, status: *whole}], stored: &split [*linked, {<<: *alarm, status: {$id: status}}]}]
  - name: link/reservoir-change
    title: The status in a reservoir change becomes a record
    requirements: [reservoir.status-linked]
    apis: [platform]
    steps: [{send: [{<<: *change, status: *whole}], stored: [*linked, *stored-change]}]
  - name: link/two
    title: Each event leads to its own status
    requirements: [alarm.status-linked, reservoir.status-linked]
    apis: [platform]
    steps:
      - send: [*full, {<<: *change, time: 14:00, status: &other {<<: *whole, time: 14:00, payload: {cause: rewind}}}]
        stored:
          - *linked
          - {<<: *alarm, status: {$id: status}}
          - {<<: *other, id: {$id: other}}
          - {<<: *change, time: 14:00, status: {$id: other}}
  - name: link/status-sent-too
    title: A status that is both embedded and sent, as the page asks, is stored once
    requirements: [repeat.recognised]
    apis: [platform]
    steps:
      - send: [*whole, *full]
        stored: *split
        or: [{stored: [*whole, *whole, {<<: *alarm, status: {$any: true}}], warns: [repeat.recognised]}]
        requirements: [alarm.status-linked]
  - name: link/repeated
    title: A link still holds after the upload is repeated
    requirements: [repeat.changes-nothing, alarm.status-linked]
    apis: [platform]
    steps: [{send: [*full], stored: *split}, {send: [*full], stored: *split}]
  - name: link/bad-status
    title: A fault in an embedded status keeps both records out
    requirements: [event.status-shape]
    apis: [platform]
    steps: [{send: [{<<: *alarm, status: {<<: *whole, duration: -1}}], answer: rejected}]
