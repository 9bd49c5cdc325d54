# The life of a data set on the platform, with each deduplicator.
format: 1
records:
  - &prime {type: deviceEvent, subType: prime, primeTarget: cannula, volume: 0.3, time: 09:00}
  - &alarm {type: deviceEvent, subType: alarm, alarmType: low_power, time: 09:30}
  - &change {type: deviceEvent, subType: reservoirChange, time: 09:45}
  - &bad {<<: *prime, primeTarget: reservoir, time: 13:00}
  - &basal {type: basal, deliveryType: scheduled, rate: 0.85, duration: 3600000, time: 10:00}
  - &mended {<<: *basal, duration: 1800000}
  - &one {<<: *basal, origin: {id: dose-1}}
  - &two {<<: *basal, time: 11:00, origin: {id: dose-2}}
  - &three {<<: *basal, time: 12:00, origin: {id: dose-3}}
  - &moved {<<: *one, time: 10:05, duration: 300000}
  - &app {dataSetType: continuous, deduplicator: dataset.delete.origin}
  - &own {deviceId: $device}
  - &refused [conflict, rejected, forbidden]
  - &missing [not-found, forbidden, rejected]
  - &a {send: [*prime], named: a, stored: sent, requirements: [batch.whole]}
  - &b {send: [*alarm], named: b, stored: sent, requirements: [batch.whole]}
  - &c {send: [*one], named: c, with: *app, stored: sent, requirements: [data-set.continuous]}
  - &doses {send: [*one, *two, *three], named: a, with: *app, stored: sent, requirements: [data-set.continuous]}
cases:
  - name: service/data-set/several-adds
    title: Three requests fill one data set
    requirements: [data-set.several-adds]
    steps:
      - {create: a}
      - &hidden {send: [*prime], into: a, requirements: [data-set.hidden-until-closed]}
      - {<<: *hidden, send: [*alarm, *basal]}
      - {<<: *hidden, send: [*change]}
      - {close: a, stored: sent}
  - name: service/data-set/after-a-refusal
    title: A refused request harms neither the one before it nor the one after
    requirements: [data-set.several-adds]
    steps:
      - {create: a}
      - *hidden
      - {send: [*change, *bad], into: a, answer: rejected, requirements: [batch.all-or-nothing]}
      - {<<: *hidden, send: [*alarm]}
      - {close: a, stored: sent}
  - name: service/data-set/two-open
    title: Two data sets are filled in turn, and each shows when it is closed
    requirements: [data-set.several-adds, data-set.hidden-until-closed]
    steps:
      - {create: a}
      - {create: b}
      - {send: [*prime], into: a}
      - {send: [*alarm], into: b}
      - {send: [*change], into: a}
      - {close: b, stored: [&in-b {<<: *alarm, uploadId: {$id: b}}]}
      - {close: a, stored: [*in-b, {<<: *prime, uploadId: {$id: a}}, {<<: *change, uploadId: {$id: a}}]}
  - name: service/data-set/left-open
    title: A data set that is never closed shows nothing and displaces nothing
    requirements: [data-set.hidden-until-closed]
    steps: [{send: [*basal], stored: sent}, {create: a}, {send: [*mended, *prime], into: a}]
  - name: service/data-set/empty
    title: A data set is closed with nothing in it
    requirements: [data-set.several-adds]
    steps: [*a, {create: b}, {close: b}]
  - name: service/data-set/continuous
    title: A continuous data set shows each request at once
    requirements: [data-set.continuous]
    steps:
      - {create: a, with: *app}
      - {send: [*one], into: a, stored: sent}
      - {send: [*two], into: a, stored: sent}
      - {send: [*three, *prime], into: a, stored: sent}
  - name: service/data-set/continuous-without-device
    title: A continuous data set names no device, as a phone app's does
    requirements: [data-set.continuous]
    steps:
      - create: a
        with: {<<: *app, deviceId: $absent, deviceManufacturers: $absent, deviceModel: $absent,
               deviceSerialNumber: $absent, deviceTags: $absent, timeProcessing: $absent, version: $absent}
      - {send: [*one], into: a, stored: sent}
  - name: service/data-set/continuous-closed
    title: Whether or not a user may close a continuous data set, its records stay
    requirements: [data-set.continuous]
    steps: [*c, {close: c, answer: [accepted, forbidden]}]
  - name: service/data-set/closed
    title: A closed data set takes no more, and closing it again changes nothing
    requirements: [data-set.closed]
    steps: [*a, {send: [*alarm], into: a, answer: *refused}, {close: a, answer: [conflict, accepted, rejected, forbidden]}]
  - name: service/data-set/unknown
    title: Requests for a data set that nobody created
    requirements: [data-set.unknown]
    steps:
      - *a
      - {send: [*alarm], into: $unknown, answer: *missing}
      - {close: $unknown, answer: *missing}
      - {delete: $unknown, answer: [not-found, forbidden, rejected, accepted]}
  - name: service/data-set/data_sets
    title: A whole life by the newer routes, which are under data_sets
    requirements: [data-set.both-spellings]
    steps:
      - {create: a, spelling: data_sets}
      - {send: [*prime], into: a, spelling: data_sets}
      - {send: [*alarm], into: a}
      - {close: a, spelling: data_sets, stored: sent}
      - {delete: a, spelling: data_sets, stored: []}

  - name: service/list/datasets
    title: The list holds closed and continuous data sets, until they are deleted
    requirements: [data-set.listed]
    steps:
      - *a
      - *c
      - {list: {}, data_sets: [a, c]}
      - &without-a {delete: a, stored: [*one], requirements: [data-set.deleted]}
      - {list: {}, data_sets: [c]}
  - name: service/list/data_sets
    title: The newer list holds them too, and deleted ones on request
    requirements: [data-set.listed]
    steps:
      - *a
      - *c
      - {list: {}, spelling: data_sets, data_sets: [a, c]}
      - *without-a
      - {list: *own, spelling: data_sets, data_sets: [c]}
      - {list: {<<: *own, deleted: true}, spelling: data_sets, data_sets: [a, c]}
  - name: service/list/filters
    title: The newer list selects by device and by client
    requirements: [data-set.listed]
    steps:
      - *a
      - {create: b, with: {<<: *app, deviceId: other}}
      - {create: c, with: {<<: *app, client: {name: &client org.tidecheck.suite.$device, version: 1.0.0}}}
      - {list: *own, spelling: data_sets, data_sets: [a, c]}
      - {list: {deviceId: other}, spelling: data_sets, data_sets: [b]}
      - {list: {client.name: *client}, spelling: data_sets, data_sets: [c]}
  - name: service/list/pages
    title: Pages of one, which is how an uploader finds its last upload
    requirements: [data-set.listed]
    steps:
      - *a
      - *b
      - {list: {<<: *own, size: 1}, spelling: data_sets, data_sets: [b], or: [{data_sets: [a], warns: &order [data-set.newest-first]}]}
      - {list: {<<: *own, size: 1, page: 1}, spelling: data_sets, data_sets: [a], or: [{data_sets: [b], warns: *order}]}
      - {list: {<<: *own, size: 1, page: 2}, spelling: data_sets, data_sets: []}
  - name: service/list/get
    title: Each data set is fetched by its id, open or closed
    requirements: [data-set.fetched]
    steps:
      - *a
      - {create: b, with: {deviceModel: Second}}
      - {get: a, data_sets: [a]}
      - {get: b, data_sets: [b]}
      - {get: $unknown, answer: *missing, requirements: [data-set.unknown]}

  - name: service/delete/data-set
    title: One data set of four is deleted
    requirements: [data-set.deleted]
    steps:
      - *a
      - *b
      - *c
      - {send: [&elsewhere {<<: *change, deviceId: other}], with: {deviceId: other}, stored: sent}
      - {delete: b, stored: [*prime, *one, *elsewhere]}
  - name: service/delete/continuous
    title: A continuous data set is deleted
    requirements: [data-set.deleted]
    steps: [*a, *c, {delete: c, stored: [*prime]}]
  - name: service/delete/open
    title: A data set is deleted before it is closed, as when an upload is given up
    requirements: [data-set.deleted]
    steps: [*b, {create: a}, *hidden, {delete: a}]
  - name: service/delete/then-upload-again
    title: What was deleted can be uploaded again
    requirements: [data-set.deleted]
    steps: [*a, {delete: a, stored: []}, {send: [*prime], stored: sent}]
  - name: service/delete/records-by-origin
    title: Records are deleted by origin id, and another data set's record with that id stays
    requirements: [data-set.records-deleted]
    steps:
      - *doses
      - {send: [&namesake {<<: *one, time: 15:00}], with: *app, stored: sent, requirements: [deduplicator.origin]}
      - {delete_records: [{origin: {id: dose-1}}, {origin: {id: dose-3}}], from: a, stored: [*two, *namesake]}
      - {delete_records: [{origin: {id: dose}}], from: a}
      - {send: [*three], into: a, stored: sent}
  - name: service/delete/records-by-id
    title: A record is deleted by its id
    requirements: [data-set.records-deleted]
    steps:
      - {<<: *doses, with: {dataSetType: continuous, deduplicator: none}, stored: [*one, {<<: *two, id: {$id: two}}, *three]}
      - {delete_records: [{id: {$id: two}}], from: a, stored: [*one, *three]}

  - name: service/deduplicator/none
    title: With no deduplicator, a repeat is stored again
    requirements: [deduplicator.none]
    steps:
      - &plain {send: [*prime, *one], with: {deduplicator: none}, stored: sent}
      - {<<: *plain, send: [*prime, *one, *alarm]}
  - name: service/deduplicator/hash
    title: The newest upload wins, and deleting it brings back the one before
    requirements: [deduplicator.hash]
    steps:
      - {send: [*basal, *prime], stored: sent}
      - {send: [*mended, *alarm], named: b, stored: [*mended, *prime, *alarm]}
      - {delete: b, stored: [*basal, *prime]}
  - name: service/deduplicator/hash-several-adds
    title: Every request of a data set displaces earlier copies, not only the last
    requirements: [deduplicator.hash]
    steps:
      - {send: [*basal, *prime, *alarm], stored: sent}
      - {create: b}
      - {send: [*mended], into: b}
      - {send: [*prime], into: b}
      - {close: b, stored: [*mended, *prime, *alarm]}
  - name: service/deduplicator/truncate
    title: A device's whole history is replaced on closing, and another device's stays
    requirements: [deduplicator.truncate]
    steps:
      - {send: [*prime, *basal], with: &truncate {deduplicator: device.truncate.dataset}, stored: sent}
      - {send: [*elsewhere], with: {<<: *truncate, deviceId: other}, stored: sent}
      - {create: b, with: *truncate}
      - {send: [*alarm], into: b}
      - {close: b, stored: [*alarm, *elsewhere]}
  - name: service/deduplicator/origin
    title: A dose is sent again with its origin id, and another with only its time
    requirements: [deduplicator.origin]
    steps:
      - {send: [*one, *two], named: a, with: *app, stored: sent}
      - &replaced {send: [*moved], into: a, stored: [*moved, *two]}
      - {send: [{<<: *two, origin: {id: dose-4}}], into: a, stored: sent}
  - name: service/deduplicator/origin-older
    title: Under the older variant too, a basal gives way to the last that is sent
    requirements: [deduplicator.origin]
    steps:
      - {send: [*one, *two], named: a, with: {<<: *app, deduplicator: dataset.delete.origin.older}, stored: sent}
      - *replaced
  - name: service/deduplicator/drop-hash
    title: One copy of a repeat stays in its data set, and a copy in another is kept too
    requirements: [deduplicator.drop-hash]
    steps:
      - {send: [*basal], named: a, with: &dropping {<<: *app, deduplicator: dataset.drop.hash}, stored: sent}
      - {send: [*mended, *prime], into: a, stored: [*basal, *prime], or: [{stored: [*mended, *prime]}]}
      - {send: [*prime], with: *dropping, stored: [{<<: *basal, duration: {$one_of: [3600000, 1800000]}}, *prime, *prime]}
  - name: service/deduplicator/copies-in-two-data-sets
    title: Wherever two data sets both keep a record, each copy has an id of its own
    requirements: [common.id]
    steps:
      - {send: [*prime], with: &normal {deduplicator: dataset.drop.hash}, stored: sent, or: [{answer: rejected}]}
      - {send: [*prime], with: *normal, stored: [*prime, *prime], or: [{stored: [*prime]}, {answer: rejected}]}
