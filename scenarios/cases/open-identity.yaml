# What makes two records the same record. Under the deployed rules, the ids are compared too.
format: 1
records:
  - &open {requirements: [service.as-deployed], apis: [jellyfish]}
  - &any {answer: [accepted, rejected], stored: any}
  - &basal {type: basal, deliveryType: scheduled, rate: 0.85, duration: 3600000, time: 10:00}
  - &prime {type: deviceEvent, subType: prime, primeTarget: cannula, volume: 0.3, time: 10:00}
  - &alarm {type: deviceEvent, subType: alarm, alarmType: low_power, time: 10:00}
  - &suspend {type: deviceEvent, subType: status, status: suspended, reason: {suspended: manual}, time: 10:00}
  - &calibration {type: deviceEvent, subType: calibration, value: 100, units: mg/dL, time: 10:00}
  - &again {timezoneOffset: -60, time: 11:00}  # the clock went back, so the pump shows 10:00 again
cases:
  - name: identity/basals-at-one-device-time
    title: Two basals an hour apart have one deviceTime
    requirements: [batch.whole, common.id]
    steps:
      - send: [*basal, &later {<<: [*again, *basal]}]
        stored: [{<<: *basal, annotations: [{$optional: {code: basal/mismatched-series, nextId: {$any: true}}}]}, *later]
  - name: identity/events-at-one-device-time
    title: Two events an hour apart have one deviceTime
    requirements: [batch.whole, common.id]
    steps: [{send: [*prime, {<<: [*again, *prime]}], stored: sent}]
  - name: identity/devices-differ-in-case
    title: Two deviceIds differ only in the case of a letter
    requirements: [common.devices-apart]
    steps: [{send: [{<<: *prime, deviceId: $device-a}], stored: sent}, {send: [{<<: *prime, deviceId: $device-A}], stored: sent}]
  - name: identity/basals-on-two-devices
    title: Like basals from two devices are different records
    requirements: [common.devices-apart]
    steps: [{send: [*basal], stored: sent}, {send: [{<<: *basal, deviceId: other}], stored: sent}]
  - <<: *open
    name: identity/basal-in-another-offset
    title: A basal is sent again with its time written in another offset
    steps:
      - {send: [*basal], stored: sent, or: [*any]}
      - {send: [{<<: *basal, time: 2024-01-15T12:00:00+02:00}], stored: [*basal], duplicates: [0], or: [*any]}
  - <<: *open
    name: identity/basal-without-milliseconds
    title: A basal is sent again with its time written without milliseconds
    steps: [{<<: *any, send: [*basal, {<<: *basal, time: 2024-01-15T10:00:00Z}]}]
  - <<: *open
    name: identity/kinds-of-basal
    title: Basals of each kind begin at one moment
    steps:
      - <<: *any
        send: [*basal, {<<: *basal, deliveryType: temp}, {<<: *basal, deliveryType: automated}, {<<: *basal, deliveryType: suspend, rate: $absent}]
  - name: identity/basal-changed
    title: A basal is sent again with another rate, duration, source and deviceTime
    requirements: [service.as-deployed]
    steps:
      - {<<: *any, send: [*basal]}
      - {<<: *any, send: [{<<: *basal, rate: 1.2, duration: 600000, source: carelink, timezoneOffset: 60}]}
  - name: identity/alarms-at-one-moment
    title: Alarms of two types sound at one moment
    requirements: [service.as-deployed]
    steps: [{<<: *any, send: [*alarm]}, {<<: *any, send: [{<<: *alarm, alarmType: low_insulin}]}]
  - <<: *open
    name: identity/suspend-and-resume-at-one-moment
    title: A suspend and an unchained resume have one time
    steps: [{<<: *any, send: [*suspend, {<<: *suspend, status: resumed, reason: {resumed: manual}}]}]
  - <<: *open
    name: identity/another-upload
    title: Records are sent again under another uploadId
    steps: [{<<: *any, send: [*basal, *prime]}, {<<: *any, send: [{<<: *basal, uploadId: $upload-2}, {<<: *prime, uploadId: $upload-2}]}]
  - <<: *open
    name: identity/own-ids
    title: The uploader gives records ids of its own
    steps:
      - {<<: *any, send: [{<<: *prime, id: $device-1}, {<<: *prime, id: $device-2}, {<<: *basal, id: $device-3}]}
      - {<<: *any, send: [{<<: *alarm, id: $device-1}, *prime]}
  - <<: *open
    name: identity/bookkeeping
    title: Records are sent again with the bookkeeping of another account's export
    steps:
      - send:
          - *prime
          - *basal
          - {<<: [&exported {_userId: $device, _groupId: $device, _schemaVersion: 3, guid: g-1, modifiedTime: 2024-01-16T00:00:00.000Z}, *prime]}
          - {<<: [*exported, *basal], time: 10:30}
        <<: *any
  - <<: *open
    name: identity/null-storage-id
    title: A record with a null _id is sent twice
    steps: [{<<: *any, send: [&nulled {<<: *prime, _id: null}, *nulled]}]
  - <<: *open
    name: identity/created-time/new
    title: A new record comes with a createdTime
    steps: [{<<: *any, send: [{<<: *prime, createdTime: &created 2024-01-16T00:00:00.000Z}]}]
  - <<: *open
    name: identity/created-time/stored
    title: A stored record is sent again, changed and with a createdTime
    steps: [{<<: *any, send: [*prime]}, {<<: *any, send: [{<<: *prime, volume: $absent, primeTarget: tubing, createdTime: *created}]}]
  - <<: *open
    name: identity/created-time/moved
    title: A basal with an id of its own is moved to a later time, and another takes its place
    steps:
      - <<: *any
        send: [&mine {<<: *basal, id: $device-1}, {<<: *mine, time: 14:00, createdTime: *created}, {<<: *basal, time: 10:30}]
  - <<: *open
    name: identity/omnipod-apostrophe
    title: An OmniPod's deviceId is written with and without an apostrophe
    steps:
      - {<<: *any, send: [{<<: *prime, deviceId: &odd "InsOmn'$device"}, &first {<<: *basal, deviceId: *odd}, {<<: *alarm, deviceId: "Pump'$device"}]}
      - {<<: *any, send: [{<<: *prime, deviceId: "$device-InsOmn'"}, {<<: *alarm, deviceId: InsOmn$device, id: $device-own}]}
      - {<<: *any, send: [{<<: *prime, deviceId: InsOmn$device}, {<<: *first, time: 10:30, previous: *first}]}
  - <<: *open
    name: identity/duplicates-then-a-bad-record
    title: Duplicates come before a bad record
    steps: [{<<: *any, send: [*prime, *prime, *alarm, *alarm]}, {<<: *any, send: [*prime, *basal, {<<: *alarm, alarmType: none}]}]
  - <<: *open
    name: derived/calibration
    title: A calibration of 100 mg/dL
    steps: [{send: [*calibration], stored: [{<<: *calibration, units: mmol/L, value: 5.550747991045533}], or: [*any]}]
families:
  - &spelling
    <<: *open
    name: identity/time
    title: A time in an unusual spelling
    record: *prime
    field: time
    allow: [any]
    values:
      microseconds: 2024-01-15T10:00:00.123987Z
      one-digit-fraction: 2024-01-15T10:00:00.5Z
      zero-offset: 2024-01-15T10:00:00+00:00
      half-hour-offset: 2024-01-15T15:30:00.250+05:30
      offset-without-colon: 2024-01-15T12:00:00+0200
      no-seconds: 2024-01-15T10:00Z
      space: 2024-01-15 10:00:00Z
      lower-case-zone: 2024-01-15T10:00:00z
      hour-24: 2024-01-15T24:00:00.000Z
      second-60: 2024-01-15T23:59:60.000Z
      no-zone-with-fraction: 2024-01-15T10:00:00.000
      year-only: "2024"
      before-1970: 1969-12-31T23:59:59.500Z
      far-ahead: 2099-01-15T10:00:00.000Z
  - <<: *spelling
    name: identity/device-id
    title: An unusual deviceId
    field: deviceId
    values: {accented: $device-Pümpe-日本, outer-spaces: " $device ", long: "$device-0123456789012345678901234567890123456789012345678901234567890123456789012345678901234567890123456789"}
  - <<: *spelling
    name: derived/calibration
    title: A calibration in mg/dL
    record: *calibration
    field: value
    values: {zero: 0, fraction: 100.5, most: 1000, over-most: 1001, negative: -1}
  - <<: *spelling
    name: derived/suppressed-time
    title: What is suppressed has a time of its own
    record: {<<: *basal, deliveryType: temp, suppressed: {type: basal, deliveryType: scheduled, rate: 1}}
    field: suppressed.time
    values: {in-an-offset: 2024-01-15T11:00:00+02:00, no-zone: 2024-01-15T09:00:00}
  - <<: *spelling
    name: derived/suppressed-time
    title: What is suppressed is a record as it was read back
    record: {<<: *basal, deliveryType: temp}
    field: suppressed
    values:
      two-deep: {type: basal, deliveryType: temp, rate: 1, suppressed: {type: basal, deliveryType: scheduled, rate: 1, time: 2024-01-15T11:00:00+02:00}}
      bookkeeping: {type: basal, deliveryType: scheduled, rate: 1, createdTime: &east 2024-01-15T11:00:00.123+02:00, modifiedTime: *east}
