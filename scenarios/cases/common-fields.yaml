# The fields that every record has, tried on an alarm.
format: 1
records:
  - &alarm {type: deviceEvent, subType: alarm, alarmType: low_insulin, time: 10:00}
  - &basal {type: basal, deliveryType: scheduled, rate: 0.85, duration: 3600000, time: 10:00}
families:
  - name: common/type
    title: A record of no known type
    requirements: [common.type]
    record: *alarm
    field: type
    allow: [refused]
    values:
      missing: $absent
      unknown: pumpEvent
      wrong-case: DeviceEvent
      number: 7
      null: null
  - name: common/time
    title: A record with no time
    requirements: [common.time-required]
    record: *alarm
    field: time
    allow: [refused]
    values:
      missing: $absent
      null: null
  - name: common/time
    title: A time that is no time
    requirements: [common.time-format]
    record: *alarm
    field: time
    allow: [refused]
    values:
      no-zone: 2024-01-15T10:00:00
      date-only: 2024-01-15
      day-zero: 2024-01-00T10:00:00.000Z
      month-13: 2024-13-15T10:00:00.000Z
      30-february: 2024-02-30T10:00:00.000Z
      hour-25: 2024-01-15T25:00:00.000Z
      words: yesterday
      empty: ""
      epoch-number: 1705312800000
  - name: common/time
    title: A time in a valid spelling
    requirements: [common.time-kept]
    record: *alarm
    field: time
    allow: [stored]
    values:
      one-millisecond: 2024-01-15T10:00:00.001Z
      last-millisecond: 2023-12-31T23:59:59.999Z
      no-fraction: 2024-01-15T10:00:00Z
      east: 2024-01-15T15:30:00.000+05:30
      west: 2024-01-15T02:00:00.000-08:00
      leap-day: 2024-02-29T10:00:00.000Z
      long-ago: 2008-06-01T10:00:00.000Z
  - name: common/device-id
    title: A record with no device
    requirements: [common.device-id-required]
    record: *alarm
    field: deviceId
    allow: [refused]
    values:
      missing: $absent
  - name: common/device-id
    title: A record with no device
    requirements: [open.whole-or-nothing]
    apis: [platform]
    record: *alarm
    field: deviceId
    allow: [stored, refused]
    values:
      missing: $absent
  - name: common/device-id
    title: A deviceId that names nothing
    requirements: [common.device-id-type]
    record: *alarm
    field: deviceId
    allow: [refused]
    values:
      number: 12345678
      empty: ""
  - name: common/device-id
    title: A deviceId with punctuation
    requirements: [common.text-kept]
    record: *alarm
    field: deviceId
    allow: [stored]
    values:
      colon: "MMT-1711:$device"
      space-and-plus: "$device A+B&C"
  - name: common/device-time
    title: A deviceTime that is no local time
    requirements: [common.device-time-format]
    record: *alarm
    field: deviceTime
    allow: [refused]
    values:
      with-zone: 2024-01-15T10:00:00Z
      with-offset: 2024-01-15T10:00:00+00:00
      with-space: 2024-01-15 10:00:00
      with-fraction: 2024-01-15T10:00:00.000
      no-seconds: 2024-01-15T10:00
      number: 1705312800
  - name: common/device-time
    title: A record with no deviceTime
    requirements: [open.whole-or-nothing]
    errata: [abridged]
    record: *alarm
    field: deviceTime
    allow: [stored, refused]
    values:
      missing: $absent
  - name: common/upload-id
    title: A record with no uploadId
    requirements: [open.whole-or-nothing]
    apis: [jellyfish]
    errata: [abridged]
    record: *alarm
    field: uploadId
    allow: [stored, refused]
    values:
      missing: $absent
  - name: common/timezone-offset
    title: An offset that is no whole number
    requirements: [common.offset-types]
    record: *alarm
    field: timezoneOffset
    allow: [refused]
    values:
      text: "-480"
      fraction: 330.5
  - name: common/timezone-offset
    title: An offset of over a week
    requirements: [common.offset-ranges, range.jellyfish]
    errata: [ranges-on-jellyfish]
    record: *alarm
    field: timezoneOffset
    allow: [refused]
    values:
      below-least: -10081
      above-most: 10081
  - name: common/timezone-offset
    title: An offset within its range
    requirements: [common.offsets-kept]
    record: *alarm
    field: timezoneOffset
    allow: [stored]
    values:
      least: -10080
      just-above-least: -10079
      quarter-hour: 345
      just-below-most: 10079
      most: 10080
  - name: common/clock-drift
    title: A drift that is no whole number
    requirements: [common.offset-types]
    record: *alarm
    field: clockDriftOffset
    allow: [refused]
    values:
      text: "0"
      fraction: 0.5
  - name: common/clock-drift
    title: A drift of over a day
    requirements: [common.offset-ranges, range.jellyfish]
    errata: [ranges-on-jellyfish]
    record: *alarm
    field: clockDriftOffset
    allow: [refused]
    values:
      below-least: -86400001
      above-most: 86400001
  - name: common/clock-drift
    title: A drift within its range
    requirements: [common.offsets-kept]
    record: *alarm
    field: clockDriftOffset
    allow: [stored]
    values:
      least: -86400000
      four-minutes: -240000
      most: 86400000
  - name: common/conversion
    title: A conversion that is no whole number
    requirements: [common.offset-types]
    record: *alarm
    field: conversionOffset
    allow: [refused]
    values:
      text: "0"
      fraction: 0.5
  - name: common/conversion
    title: A conversion of any size
    requirements: [common.offsets-kept]
    record: *alarm
    field: conversionOffset
    allow: [stored]
    values:
      a-year-back: -31622580000
      a-day-on: 86400000
  - name: common/payload
    title: A payload that is no object
    requirements: [common.payload-type]
    record: *alarm
    field: payload
    allow: [refused]
    values:
      text: low
      number: 20
  - name: common/payload
    title: A payload of over 4 KB
    requirements: [common.payload-size, range.jellyfish]
    record: *alarm
    field: payload
    allow: [refused]
    values:
      4097-bytes: {n: {$times: [4089, x]}}
  - name: common/payload
    title: A payload
    requirements: [common.payload-kept]
    record: *alarm
    field: payload
    allow: [stored]
    values:
      4000-bytes: {n: {$times: [3992, x]}}
      nested: {a: {b: {c: [1, [2, 3], {d: 4}]}}}
      zero-values: {count: 0, flag: false, text: "", list: []}
      numbers: {small: 0.000125, large: 9007199254740991, negative: -1.5}
      model-names: {time: noon, type: 3, id: abc, previous: 1}
  - name: common/payload
    title: A payload that the documentation says nothing of
    requirements: [open.whole-or-nothing]
    record: *alarm
    field: payload
    allow: [stored, refused, dropped]
    values:
      empty: {}
      4096-bytes: {n: {$times: [4088, x]}}
  - name: common/annotations
    title: Annotations of the wrong shape
    requirements: [common.annotations-shape]
    record: *alarm
    field: annotations
    allow: [refused]
    values:
      object: {code: a/b}
      of-text: [a/b]
      101: {$times: [101, {code: note/}]}
      repeated: [{code: a/b}, {code: a/b}]
  - name: common/annotations
    title: Annotations
    requirements: [common.annotations-kept]
    record: *alarm
    field: annotations
    allow: [stored]
    values:
      one: [{code: uncertain-timestamp}]
      with-details: [{code: a/b, value: low, threshold: 0}, {code: c/d}]
      100: {$times: [100, {code: note/}]}
      none: []
  - name: common/notes
    title: Notes of the wrong shape
    requirements: [common.optional-shapes]
    record: *alarm
    field: notes
    allow: [refused]
    values:
      text: a note
      none: []
      101: {$times: [101, [note]]}
  - name: common/notes
    title: Notes
    requirements: [common.optional-kept]
    record: *alarm
    field: notes
    allow: [stored]
    values:
      one: [site was sore]
      100: {$times: [100, [note]]}
  - name: common/tags
    title: Tags of the wrong shape
    requirements: [common.optional-shapes]
    record: *alarm
    field: tags
    allow: [refused]
    values:
      text: night
      of-numbers: [1]
  - name: common/tags
    title: Tags
    requirements: [common.optional-kept]
    record: *alarm
    field: tags
    allow: [stored]
    values:
      two: [exercise, night]
  - name: common/source
    title: A source other than carelink
    requirements: [common.optional-shapes]
    record: *alarm
    field: source
    allow: [refused]
    values:
      example: example
  - name: common/source
    title: A source other than carelink
    requirements: [open.whole-or-nothing]
    apis: [jellyfish]
    errata: [abridged]
    record: *alarm
    field: source
    allow: [stored, refused]
    values:
      example: example
  - name: common/timezone
    title: The name of a zone
    requirements: [common.optional-kept]
    record: *alarm
    field: timezone
    allow: [stored]
    values:
      london: Europe/London
  - name: common/origin
    title: An origin
    requirements: [common.optional-kept]
    record: *alarm
    field: origin
    allow: [stored]
    values:
      named: {id: entry-41, name: org.example.pump, type: device}
  - name: common/origin
    title: An origin that is no object
    requirements: [common.optional-shapes]
    record: *alarm
    field: origin
    allow: [refused]
    values:
      text: pump
  - name: common/location
    title: A location
    requirements: [common.optional-kept]
    record: *alarm
    field: location
    allow: [stored]
    values:
      named: {name: Home}
  - name: common/location
    title: A location with neither name nor gps
    requirements: [common.optional-shapes]
    record: *alarm
    field: location
    allow: [refused]
    values:
      empty: {}
  - name: common/associations
    title: Associations
    requirements: [common.optional-kept]
    record: *alarm
    field: associations
    allow: [stored]
    values:
      url: [{type: url, url: "https://example.org/a"}]
  - name: common/associations
    title: Associations that are no list
    requirements: [common.optional-shapes]
    record: *alarm
    field: associations
    allow: [refused]
    values:
      object: {type: url}
  - name: common/unknown-field
    title: A field that the model does not have
    requirements: [open.whole-or-nothing]
    record: *alarm
    field: colour
    allow: [stored, refused, dropped]
    values:
      text: blue
  - name: common/text
    title: A schedule name
    requirements: [common.text-kept]
    record: *basal
    field: scheduleName
    allow: [stored]
    values:
      accents: Röutine d'été
      cyrillic: Будни
      arabic: أيام العمل
      chinese: 工作日
      emoji: "🏃 Run"
      combining: "Cafe\u0301"
      dot-and-dollar: "$1.50 a.m."
      markup: '<b>"A" & \B</b>'
      outer-spaces: " Night "
      digits: "007"
  - name: common/text-in-payload
    title: A payload
    requirements: [common.text-kept]
    record: *alarm
    field: payload
    allow: [stored]
    values:
      scripts: {причина: 低血糖 🩸, lines: "a\nb\tc"}
