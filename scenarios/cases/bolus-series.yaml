# Boluses among other records, sent again, and amended through `previous`.
format: 1
scope: full
records:
  - &normal {type: bolus, subType: normal, normal: 4, time: 10:00}
  - &automated {<<: *normal, subType: automated}
  - &square {type: bolus, subType: square, extended: 3, duration: 7200000, time: 10:00}
  - &dual {<<: *square, subType: dual/square, normal: 2.5}
  - &open {requirements: [service.as-deployed], apis: [jellyfish]}
  - &any {answer: [accepted, rejected], stored: any}
cases:
  - name: bolus/one-moment
    title: Boluses of different kinds at one moment are different doses
    requirements: [batch.whole, common.id]
    steps: [{send: [*normal, *automated, *square, *dual], stored: sent}]
  - name: bolus/twice-the-same-dose
    title: The same dose a second later is another dose
    requirements: [batch.whole, common.id]
    steps: [{send: [*normal], stored: sent}, {send: [{<<: *normal, time: 10:00:01}], stored: sent}]
  - name: bolus/two-devices
    title: Like boluses from two devices are different doses
    requirements: [common.devices-apart]
    steps: [{send: [*normal], stored: sent}, {send: [{<<: *normal, deviceId: other}], stored: sent}]
  - name: bolus/repeated
    title: Boluses are uploaded twice
    requirements: [repeat.changes-nothing]
    steps: [{send: &all [*normal, *automated, *square, *dual], stored: sent}, {send: *all, stored: *all}]
  - name: bolus/repeated-with-less
    title: A bolus is sent again with a smaller dose
    requirements: [service.as-deployed]
    steps: [{<<: *any, send: [*normal]}, {<<: *any, send: [{<<: *normal, normal: 1.5, expectedNormal: 4}]}]
  - <<: *open
    name: bolus/amended/normal
    title: A normal bolus names the one that it cut short, and is sent twice
    steps:
      - {send: [*normal, &less {<<: *normal, normal: 1.5, previous: *normal}], stored: &cut [{<<: *normal, normal: 1.5, expectedNormal: 4}], or: [*any]}
      - {send: [*less], stored: *cut, or: [*any]}
  - <<: *open
    name: bolus/amended/automated
    title: An automated bolus names the one that it cut short, and is sent twice
    steps:
      - send: [*automated, &none {<<: *automated, normal: 0, time: 10:01, previous: *automated}, *none]
        stored: [{<<: *automated, normal: 0, expectedNormal: 4}]
        or: [*any]
  - <<: *open
    name: bolus/amended/square
    title: A square bolus names the one that it cut short, and is sent twice
    steps:
      - send: [*square, &half {<<: *square, extended: 1.5, duration: 3600000, previous: *square}, *half]
        stored: [{<<: *square, extended: 1.5, duration: 3600000, expectedExtended: 3, expectedDuration: 7200000}]
        or: [*any]
  - <<: *open
    name: bolus/amended/square-in-part
    title: Square boluses change only the dose, and only the duration, of the ones they name
    steps:
      - <<: *any
        send: [*square, {<<: *half, duration: 7200000}, &later {<<: *square, time: 14:00}, {<<: *later, duration: 60000, previous: *later}]
  - <<: *open
    name: bolus/amended/twice-by-id
    title: A bolus is amended twice, by its id
    steps:
      - <<: *any
        send: [{<<: *normal, id: $device-dose}, {<<: *normal, normal: 3, previous: $device-dose}, {<<: *normal, normal: 5, previous: $device-dose}]
  - <<: *open
    name: bolus/amended/dual
    title: A dual bolus names a previous
    steps: [{<<: *any, send: [*dual, {<<: *dual, normal: 1, previous: *dual}, {<<: *dual, time: 10:01, previous: *dual}]}]
  - <<: *open
    name: bolus/amended/up-and-to-nothing
    title: Boluses of each kind are amended to more, and then to nothing
    steps:
      - {<<: *any, send: [*normal, *automated, *square]}
      - <<: *any
        send:
          - {<<: *normal, normal: 4.001, previous: *normal}
          - {<<: *automated, normal: 4.001, previous: *automated}
          - {<<: *square, extended: 3.001, duration: 7200001, previous: *square}
      - <<: *any
        send:
          - {<<: *normal, normal: 0, previous: *normal}
          - {<<: *automated, normal: 0, previous: *automated}
          - {<<: *square, extended: 0, duration: 0, previous: *square}
  - <<: *open
    name: bolus/amended/other-fields
    title: Amendments differ from their boluses in every other field, and hold wrong copies of them
    steps:
      - <<: *any
        send:
          - {<<: [&before {payload: {index: 1}, annotations: [{code: first}], expectedNormal: 9, expectedExtended: 9, expectedDuration: 9000000}, *normal]}
          - {<<: [*before, *automated]}
          - {<<: [*before, *square]}
      - <<: *any
        send:
          - {<<: [&after {payload: {index: 2}, annotations: [{code: second}], expectedNormal: 8, expectedExtended: 8, uploadId: $upload-2, time: 10:01}, *normal],
             normal: 1, previous: {<<: *normal, normal: 1}}
          - {<<: [*after, *automated], normal: 1, previous: {<<: *automated, normal: 1}}
          - {<<: [*after, *square], extended: 1, duration: 60000, previous: {<<: *square, extended: 1, duration: 60000}}
  - <<: *open
    name: bolus/amended/by-id
    title: An automated and a square bolus are amended by their ids
    steps:
      - <<: *any
        send:
          - {<<: *automated, id: $device-1}
          - {<<: *square, id: $device-2}
          - {<<: *automated, normal: 1, previous: $device-1}
          - {<<: *square, extended: 1, previous: $device-2}
families:
  - &injected
    <<: *open
    name: bolus/injected/insulin
    title: An injected bolus
    record: {type: bolus, subType: injected, insulin: novolog, value: 4, time: 10:00}
    field: insulin
    allow: [any]
    values: {novolog: novolog, humalog: humalog, long-acting: lantus}
  - {<<: *injected, name: bolus/injected/value, field: value, values: {missing: $absent}}
  - {<<: *injected, name: bolus/injected/device-time, field: deviceTime, values: &missing {missing: $absent}}
  - &device-time {<<: *injected, name: bolus/normal/device-time, title: A bolus, record: *normal, field: deviceTime, values: *missing}
  - {<<: *device-time, name: bolus/automated/device-time, record: *automated}
  - {<<: *device-time, name: bolus/square/device-time, record: *square}
  - {<<: *device-time, name: bolus/dual/device-time, record: *dual}
