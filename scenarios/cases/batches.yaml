# Several records in one upload, and the same upload again.
format: 1
records:
  - &prime {type: deviceEvent, subType: prime, primeTarget: cannula, volume: 0.3, time: 10:00}
  - &alarm {type: deviceEvent, subType: alarm, alarmType: low_power, time: 11:00}
  - &change {type: deviceEvent, subType: reservoirChange, time: 12:00}
  - &basal {type: basal, deliveryType: scheduled, rate: 0.85, duration: 3600000, time: 10:00}
  - &status
    {type: deviceEvent, subType: status, status: suspended, time: 11:00, duration: 600000,
     reason: {suspended: manual, resumed: manual}, payload: {suspended: {cause: user}}}
  - &bad {<<: *prime, primeTarget: reservoir, time: 13:00}
cases:
  - name: batch/mixed
    title: Records of several kinds in one upload
    requirements: [batch.whole]
    steps: [{send: [*prime, *alarm, *change, *basal], stored: sent}]
  - name: batch/newest-first
    title: Records in reverse order
    requirements: [batch.whole]
    steps: [{send: [*change, *alarm, *prime], stored: sent}]
  - name: batch/one-moment
    title: Records of different kinds at one moment are different records
    requirements: [batch.whole, common.id]
    steps: [{send: [*prime, {<<: *alarm, time: 10:00}, {<<: *change, time: 10:00}, *basal], stored: sent}]
  - name: batch/a-millisecond-apart
    title: Like records a millisecond apart are different records
    requirements: [batch.whole, common.id]
    steps: [{send: [*prime], stored: sent}, {send: [{<<: *prime, time: 10:00:00.001}], stored: sent}]
  - name: batch/two-devices
    title: Like records from two devices are different records
    requirements: [common.devices-apart]
    steps: [{send: [*prime], stored: sent}, {send: [{<<: *prime, deviceId: other}], stored: sent}]
  - name: batch/later-upload
    title: A later upload leaves the earlier one alone
    requirements: [batch.whole]
    steps: [{send: [*prime, *basal], stored: sent}, {send: [*alarm], stored: sent}]
  - name: batch/upload-ids
    title: Records share an uploadId if they came together, and not otherwise
    requirements: [common.upload-id]
    steps:
      - send: [*prime, *alarm]
        stored: [&one {<<: *prime, uploadId: {$id: first}}, &two {<<: *alarm, uploadId: {$id: first}}]
      - {send: [*change], stored: [*one, *two, {<<: *change, uploadId: {$id: second}}]}
  - name: batch/empty
    title: An upload of nothing changes nothing
    requirements: [open.whole-or-nothing]
    steps: [{send: [*prime], stored: sent}, {send: [], or: [{answer: rejected}]}]
  - name: batch/other-types
    title: A bolus and a glucose reading among pump events
    requirements: [common.other-types]
    steps:
      - send:
          - *basal
          - {type: bolus, subType: normal, normal: 2.5, time: 10:15}
          - {type: cbg, units: mmol/L, value: 6.4, time: 10:20}
        stored: sent
  - name: batch/other-type-without-time
    title: A glucose reading with no time
    requirements: [common.time-required]
    steps: [{send: [{type: cbg, units: mmol/L, value: 6.4}], answer: rejected}]
  - name: batch/bad-first
    title: A bad record at the head of a batch
    requirements: [batch.all-or-nothing, batch.bad-record]
    steps: [{send: [*bad, *prime, *alarm], answer: rejected}]
  - name: batch/bad-in-the-middle
    title: A bad record in the middle of a batch
    requirements: [batch.all-or-nothing]
    steps: [{send: [*prime, *bad, *alarm], answer: rejected}]
  - name: batch/bad-in-the-middle
    title: A bad record in the middle of a batch; what came before it may stay
    requirements: [batch.bad-record]
    steps: [{send: [*prime, *bad, *alarm], answer: rejected, stored: [*prime], or: [{answer: rejected}]}]
  - name: batch/bad-last
    title: A bad record at the end of a batch
    requirements: [batch.all-or-nothing]
    steps: [{send: [*prime, *alarm, *bad], answer: rejected}]
  - name: batch/not-a-record
    title: A number where a record belongs
    requirements: [batch.all-or-nothing, batch.bad-record]
    steps: [{send: [7, *prime], answer: rejected}]
  - name: batch/after-a-refusal
    title: A refusal harms nothing stored, and the mended batch goes in
    requirements: [batch.all-or-nothing, batch.bad-record]
    steps:
      - {send: [*prime], stored: sent}
      - {send: [*bad, *alarm], answer: rejected}
      - {send: [{<<: *bad, primeTarget: tubing}, *alarm], stored: sent}
  - name: batch/pointer
    title: A refusal says which field of which record
    requirements: [batch.pointer]
    steps:
      - send: [*prime, *bad]
        answer: rejected
        pointer: /1/primeTarget
        or: [{answer: rejected, warns: [batch.pointer]}]
        requirements: [batch.all-or-nothing]
  - name: batch/duplicates-listed
    title: The reply says which records were there already
    requirements: [batch.duplicates-listed]
    steps:
      - {send: [*alarm], stored: sent, requirements: [alarm.kept]}
      - send: [*prime, *alarm, *change]
        stored: &three [*prime, *alarm, *change]
        duplicates: [1]
        or: [{stored: *three, warns: [batch.duplicates-listed]}]
        requirements: [repeat.changes-nothing]
  - name: repeat/event
    title: An event is uploaded twice
    requirements: [repeat.changes-nothing]
    steps: [{send: [*alarm], stored: sent}, {send: [*alarm], stored: [*alarm]}]
  - name: repeat/basal
    title: A basal is uploaded three times
    requirements: [repeat.changes-nothing]
    steps: [{send: [*basal], stored: sent}, {send: [*basal], stored: [*basal]}, {send: [*basal], stored: [*basal]}]
  - name: repeat/status
    title: A status with a payload is uploaded twice
    requirements: [repeat.changes-nothing]
    apis: [platform]
    steps: [{send: [*status], stored: sent}, {send: [*status], stored: [*status]}]
  - name: repeat/overlapping
    title: A second upload begins inside the first
    requirements: [repeat.changes-nothing]
    steps: [{send: [*prime, *alarm], stored: sent}, {send: [*alarm, *change], stored: *three}]
  - name: repeat/in-one-batch
    title: A record is in one upload twice
    requirements: [repeat.changes-nothing]
    apis: [jellyfish]
    steps: [{send: [*alarm, *alarm], stored: [*alarm]}]
  - name: repeat/in-one-batch
    title: A record is in one data set twice
    requirements: [repeat.recognised]
    apis: [platform]
    steps:
      - &once
        send: [*alarm, *alarm]
        stored: [*alarm]
        or: [{stored: [*alarm, *alarm], warns: [repeat.recognised]}]
        requirements: [alarm.kept]
  - name: repeat/in-another-offset
    title: The same moment, written with an offset, is the same record
    requirements: [repeat.recognised]
    steps:
      - &first {send: [*alarm], stored: sent, requirements: [alarm.kept]}
      - {<<: *once, send: [{<<: *alarm, time: 2024-01-15T13:00:00.000+02:00}]}
  - name: repeat/without-milliseconds
    title: The same moment, written without milliseconds, is the same record
    requirements: [repeat.recognised]
    steps: [*first, {<<: *once, send: [{<<: *alarm, time: 2024-01-15T11:00:00Z}]}]
