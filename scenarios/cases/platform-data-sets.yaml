# What Tidepool's platform does with data sets where its documentation is silent. No step states an
# outcome: each must end exactly as it does on the deployed reference.
format: 1
rules: deployed
records:
  - &pinned {requirements: [service.as-deployed], apis: [platform]}
  - &basal {type: basal, deliveryType: scheduled, rate: 1, duration: 3600000, time: 10:00}
  - &again {<<: *basal, rate: 2}
  - &third {<<: *basal, rate: 3}
  - &later {<<: *basal, time: 11:00}
  - &one {<<: *basal, origin: {id: a}, id: aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa1}
  - &two {<<: *later, origin: {id: b}, id: aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa2}
  - &elsewhere {<<: *basal, deviceId: another}
  - &unnamed {deduplicator: $absent}
  - &bolus {type: bolus, subType: normal, normal: 1, time: 10:00}
cases:
  - <<: *pinned
    name: data-set/default-deduplicator/chosen
    title: A few devices get a deduplicator without naming one
    steps:
      - {create: a, with: {<<: *unnamed, deviceManufacturers: [Abbott], deviceModel: FreeStyle Libre}}
      - {create: b, with: {<<: *unnamed, deviceManufacturers: [LifeScan], deviceModel: OneTouch Ultra 2}}
      - {create: c, with: {<<: *unnamed, deviceManufacturers: [LifeScan], deviceModel: OneTouch UltraMini}}
      - {create: d, with: {<<: *unnamed, deviceManufacturers: [LifeScan], deviceModel: Verio}}
      - {create: e, with: {<<: *unnamed, deviceManufacturers: [LifeScan], deviceModel: Verio Flex}}
      - {create: f, with: {<<: *unnamed, deviceManufacturers: [Trividia Health], deviceModel: TRUE METRIX}}
      - {create: g, with: {<<: *unnamed, deviceManufacturers: [Trividia Health], deviceModel: TRUE METRIX AIR}}
      - {create: h, with: {<<: *unnamed, deviceManufacturers: [Trividia Health], deviceModel: TRUE METRIX GO}}
      - {create: i, with: {<<: *unnamed, deviceManufacturers: [Acme, Medtronic], deviceModel: "1780"}}
      - {create: j, with: {deduplicator: {}, deviceManufacturers: [Medtronic, Animas], deviceModel: "523"}}
      - {create: k, with: {<<: *unnamed, deviceManufacturers: [Animas]}}
      - {send: [*basal, *later], into: a}
      - {close: a}
      - {send: [*again], into: j}
      - {send: [*third], into: k}
      - {close: k}
  - <<: *pinned
    name: data-set/default-deduplicator/none-fits
    title: Any other data set must name a deduplicator that exists
    steps:
      - {create: a, with: *unnamed}
      - {create: b, with: {<<: *unnamed, deviceManufacturers: [Abbott], deviceModel: Verio}}
      - {create: c, with: {<<: *unnamed, deviceManufacturers: [Animas], dataSetType: continuous}}
      - {create: d, with: {<<: *unnamed, deviceManufacturers: [Animas], deviceId: $absent}}
      - {create: e, with: {<<: *unnamed, deviceManufacturers: $absent}}
      - {create: f, with: {deduplicator: {name: org.example.mine}}}
      - {create: g, with: {deduplicator: {name: mine}}}
      - {create: h, with: {deduplicator: {name: 7}}}
      - {create: i, with: {deduplicator: 7}}
  - <<: *pinned
    name: data-set/old-deduplicator-names
    title: Four deduplicators still answer to their old names
    steps:
      - {send: [*basal, *later], with: {deduplicator: {name: org.tidepool.hash-deactivate-old}}}
      - {send: [*again], with: {deduplicator: {name: org.tidepool.continuous}}}
      - {send: [*third], with: {deduplicator: {name: org.tidepool.truncate}}}
      - {send: [*one], named: a, with: {dataSetType: continuous, deduplicator: {name: org.tidepool.continuous.origin}}}
      - {send: [{<<: *one, rate: 4}], into: a}
      - {list: {deviceId: $device, deleted: true}, spelling: data_sets}
  - <<: *pinned
    name: data-set/ids
    title: A data set's own ids must be well formed
    steps:
      - {create: a, with: {id: short}}
      - {create: b, with: {id: ""}}
      - {create: c, with: {id: 7}}
      - {create: d, with: {uploadId: ""}}
      - {create: e, with: {uploadId: $device}}
      - {create: f, with: {uploadId: 7}}
      - {create: g, with: {deviceId: ""}}
      - {create: h, with: {deviceId: 7}}
      - {create: i, with: {guid: null}}
      - {create: j, with: {uploadId: $upload}}
      - {create: k, with: {uploadId: $upload}}
  - <<: *pinned
    name: data-set/described
    title: A data set is described at each stage of its life
    steps:
      - create: a
        with: {byUser: someone, modifiedUserId: someone, dataSetType: $absent, type: $absent,
               deviceTags: [insulin-pump, cgm], deviceManufacturers: [B, A], time: "2024-01-15T12:00:00.120+02:00"}
      - {get: a}
      - {close: a}
      - &uploads {read: {deviceId: $device, type: upload}}
      - {create: b, with: {dataSetType: continuous}}
      - *uploads
      - {list: {deviceId: $device}, spelling: data_sets}
      - {delete: a}
      - {delete: a}
      - *uploads
      - {get: a}
      - {list: {deviceId: $device, deleted: true}, spelling: data_sets}
  - <<: *pinned
    name: data-set/deleted-from-the-start
    title: A client may say that a new data set has been deleted
    steps:
      - {send: [*basal], named: a, with: {deletedTime: "2024-01-15T12:00:00+02:00"}}
      - {send: [*later], named: b, with: {deletedUserId: someone}}
      - {delete: b}
      - {list: {deviceId: $device}, spelling: data_sets}
      - *uploads
  - <<: *pinned
    name: data-set/without-a-device
    title: The deduplicators that go by device fail on a data set or a record that has none
    steps:
      # Under the hash deduplicator such a set could never be deleted again, so that is not tried.
      - {create: b, with: {deviceId: $absent, deduplicator: device.truncate.dataset}}
      - {send: [*basal], into: b}
      - {close: b}
      - {close: b}
      - {create: c}
      - {send: [{<<: *basal, deviceId: $absent}], into: c}
  - <<: *pinned
    name: data-set/gaps-in-a-batch
    title: A null in a batch is passed over, and still counts in the place of an error
    steps:
      - {create: a}
      - {send: [null], into: a}
      - {send: [null, {<<: *basal, rate: -1}], into: a}
      - {send: [null, *basal, null, *later], into: a}
      - {close: a}
  - <<: *pinned
    name: data-set/escaped-pointer
    title: An error's place is inside a schedule whose name has a slash and a tilde
    scope: full
    steps:
      - send: [{type: pumpSettings, time: 10:00, activeSchedule: a/b~c, basalSchedules: {a/b~c: [{start: 1, rate: 1}]}}]
  - <<: *pinned
    name: data-set/list-parameters
    title: A list checks its parameters
    steps:
      - {send: [*basal], named: a}
      - {list: {deviceId: $device, size: 1000, page: "+0", deleted: F}, spelling: data_sets}
      - {list: {deviceId: $device, size: 1001}, spelling: data_sets}
      - {list: {size: 0, page: -1}}
      - {list: {size: 0, page: first}}
      - {list: {size: "1.0"}}
      - {list: {page: "9223372036854775808"}}
      - {list: {deleted: maybe}}
      - {list: {deviceId: ""}, spelling: data_sets}
      - {list: {client.name: ""}, spelling: data_sets}
      - {list: {deviceId: $device}}
      - {list: {client.name: $device}}
      - {list: {sort: time}, spelling: data_sets}

  - <<: *pinned
    name: delete-records/selectors
    title: A deletion has well-formed selectors of one kind
    steps:
      - {send: [*one, *two], named: a, with: {dataSetType: continuous, deduplicator: none}}
      - {delete_records: [], from: a}
      - {delete_records: [null], from: a}
      - {delete_records: [{}], from: a}
      - {delete_records: [{id: short}], from: a}
      - {delete_records: [{origin: {}}], from: a}
      - {delete_records: [{origin: {id: ""}}], from: a}
      - {delete_records: [{origin: {id: xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx}}], from: a}
      - {delete_records: [{origin: {id: xxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxxx}}], from: a}
      - {delete_records: [{deduplicator: {hash: ""}}], from: a}
      - {delete_records: [{deduplicator: {hash: x}}], from: a}
      - {delete_records: [&by-id {id: aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa1}, &by-origin {origin: {id: b}}], from: a}
      - {delete_records: [{<<: *by-id, origin: {}}], from: a}
      - {delete_records: [{<<: *by-id, time: noon}], from: a}
      - {delete_records: [{<<: *by-id, time: "0001-01-01T00:00:00Z"}], from: a}
      - {delete_records: [{<<: *by-origin, time: &then "2020-01-01T00:00:00Z"}], from: a}
      - {delete_records: [{origin: {id: b, time: 7}}], from: a}
      - {delete_records: [{<<: *by-id, time: *then}], from: a}
      - {delete_records: [{origin: {id: b, time: *then}, id: null, unknown: 1}], from: a}
  - <<: *pinned
    name: delete-records/before-closing
    title: In an open normal data set only the deduplicators that go by origin delete nothing
    steps:
      - {create: a, with: {deduplicator: none}}
      - {create: b, with: {deduplicator: dataset.delete.origin}}
      - {create: c, with: {deduplicator: dataset.delete.origin.older}}
      - {send: [*one, *two], into: a}
      - {send: [{<<: *two, rate: 2}], into: b}
      - {send: [{<<: *two, rate: 3}], into: c}
      - {delete_records: [*by-origin], from: a}
      - {delete_records: [*by-origin], from: b}
      - {delete_records: [*by-origin], from: c}
      - {close: a}
      - {close: b}
      - {close: c}
      - {delete_records: [*by-id], from: a}

  - <<: *pinned
    name: deduplicator/hash/restored-in-turn
    title: Deleting the middle one of three uploads hands what it replaced to the last
    steps:
      - {send: [*basal], named: a}
      - {send: [*again], named: b}
      - {send: [*third], named: c}
      - {delete: b}
      - {delete: c}
      - {send: [*again], named: d}
      - {delete: a}
      - {delete: d}
  - <<: *pinned
    name: deduplicator/hash/other-device
    title: A record of another device than the data set's replaces nothing
    steps: [{send: [*basal, *elsewhere]}, {send: [*again, {<<: *elsewhere, rate: 2}]}]
  - <<: *pinned
    name: deduplicator/hash/continuous
    title: A normal upload replaces what a continuous one stored, and not the other way round
    steps:
      - {send: [*basal, *again], named: a, with: {dataSetType: continuous}}
      - {send: [*third], named: b}
      - {send: [{<<: *basal, rate: 4}], into: a}
      - {delete: b}
  - <<: *pinned
    name: deduplicator/hash/spellings
    title: A time is hashed in its own offset and to the nanosecond
    steps:
      - send:
          - {<<: *basal, time: "2024-01-15T01:00:00.000+00:00"}
          - {<<: *basal, time: "2024-01-15T02:00:00.1230Z"}
          - {<<: *basal, time: "2024-01-15T03:00:00.1234567891Z"}
          - {<<: *basal, time: "2024-01-15T4:00:00,5Z"}
          - {<<: *basal, time: "2024-01-15T10:00:10-02:30"}
  - <<: *pinned
    name: deduplicator/truncate/other-device
    title: Truncation erases by each record's device, and marks data sets by their own
    steps:
      - {send: [*basal, *elsewhere], named: a}
      - {send: [*later, {<<: *later, deviceId: another}], named: b, with: {deviceId: another}}
      - {send: [*again], named: c, with: {deduplicator: device.truncate.dataset}}
      - {list: {}}
      - *uploads
      - {delete: c}
  - <<: *pinned
    name: deduplicator/drop-hash/before-closing
    title: In a normal data set, repeats are dropped only within one request
    steps:
      - {create: a, with: {deduplicator: dataset.drop.hash}}
      - {send: [*basal, *again], into: a}
      - {send: [*third], into: a}
      - {close: a}
  - <<: *pinned
    name: deduplicator/hash/embedded-time
    title: An embedded status is hashed by its time as it was spelt
    steps:
      - send:
          - type: deviceEvent
            subType: alarm
            alarmType: occlusion
            time: 10:00
            status:
              {type: deviceEvent, subType: status, status: suspended, reason: {suspended: automatic},
               time: "2024-01-15T12:00:00+02:00"}
  - <<: *pinned
    name: deduplicator/origin-older/times
    title: A bolus or a meal replaces only what has an earlier origin time
    scope: full
    steps:
      - {create: a, with: {dataSetType: continuous, deduplicator: dataset.delete.origin.older}}
      - {send: [{<<: *bolus, origin: {id: a}}], into: a}
      - {send: [{<<: *bolus, normal: 2, origin: {id: a}}], into: a}
      - {send: [{<<: *bolus, normal: 3, origin: &noon {id: a, time: "2024-01-15T12:00:00Z"}}], into: a}
      - {send: [{<<: *bolus, normal: 4, origin: *noon}], into: a}
      - {send: [{<<: *bolus, normal: 5, origin: {id: a, time: "2024-01-15T12:30:00+01:00"}}], into: a}
      - {send: [{<<: *bolus, normal: 6, origin: {id: a, time: "2024-01-15T12:00:00.0000001Z"}}], into: a}
      - {send: [{<<: *bolus, normal: 7, origin: {id: a, time: "2024-01-15T12:00:00.00000010Z"}}], into: a}
      - {send: [{<<: *bolus, normal: 8, origin: {id: a}}, {<<: *bolus, normal: 9}], into: a}
      - {send: [{type: food, name: Soup, time: 10:00, origin: *noon}, {<<: *basal, origin: *noon}], into: a}
      - {send: [{<<: *basal, origin: *noon}], into: a}
  - <<: *pinned
    name: deduplicator/origin-older/before-closing
    title: In a normal data set, an older bolus does replace a newer one
    scope: full
    steps:
      - {create: a, with: {deduplicator: dataset.delete.origin.older}}
      - {send: [{<<: *bolus, origin: *noon}], into: a}
      - {send: [{<<: *bolus, normal: 2, origin: {id: a, time: *then}}], into: a}
      - {close: a}
