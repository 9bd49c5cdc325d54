# Series of basals on jellyfish whose outcome Tidepool's documentation leaves open.
# Where an ending is written out, it is what Tidepool's jellyfish does.
format: 1
records:
  - &open {requirements: [service.as-deployed], apis: [jellyfish]}
  - &any {answer: [accepted, rejected], stored: any}
  - &under {type: basal, deliveryType: scheduled, rate: 0.825}
  - &first {<<: *under, time: 10:00, duration: 3600000}
  - &second {<<: *under, rate: 1.1, time: 10:30, duration: 3600000}
  - &third {<<: *under, rate: 1.2, time: 10:45, duration: 3600000}
  - &noon {<<: *second, time: 12:00}
  - &temp {type: basal, deliveryType: temp, rate: 0.4, time: 10:30, duration: 1800000}
  - &suspend {type: basal, deliveryType: suspend, time: 10:30, duration: 1800000}
  - &automated {type: basal, deliveryType: automated, rate: 0.3, time: 10:30, duration: 300000}
  - &injected {type: basal, deliveryType: injected, insulin: lantus, value: 18, time: 10:30, duration: 86400000}
  - &late-start {<<: *first, time: 10:00:00.500}
  - &mark {code: basal/mismatched-series, nextId: {$id: next}}
  - &own {code: uncertain-timestamp}
  - &guess {code: final-basal/fabricated-from-schedule}
  - &guessed {<<: *first, annotations: [*guess]}
  - &cut {<<: *first, duration: 1800000, expectedDuration: 3600000}
  - &cut-and-marked {<<: *cut, annotations: [*mark]}
  - &next {<<: *second, id: {$id: next}}
cases:
  - <<: *open
    name: chain/unnamed/overlap
    title: A basal with no previous begins inside another
    steps: [{send: [*first, *second], stored: [*cut-and-marked, *next], or: [*any]}]
  - <<: *open
    name: chain/unnamed/unknown-previous
    title: A basal whose previous never arrived begins inside another
    steps:
      - send: [*first, {<<: *second, previous: {<<: *first, time: 10:15}}]
        stored: [*cut-and-marked, *next]
        or: [*any]
  - <<: *open
    name: chain/unnamed/unknown-id
    title: A basal whose previous is an unknown id begins inside another
    steps: [{<<: *any, send: [*first, {<<: *second, previous: 0123456789abcdef0123456789abcdef}]}]
  - <<: *open
    name: chain/unnamed/gap
    title: A basal with no previous begins after a gap
    steps: [{send: [*first, *noon], stored: [{<<: *first, annotations: [*mark]}, {<<: *noon, id: {$id: next}}], or: [*any]}]
  - <<: *open
    name: chain/unnamed/each-kind
    title: Basals of each kind overlap, and none has a previous
    steps:
      - <<: *any
        send: [*first, *temp, {<<: *suspend, time: 10:40}, {<<: *automated, time: 10:50}, {<<: *second, time: 10:52}]
  - <<: *open
    name: chain/unnamed/latest-only
    title: Two basals come before one with no previous
    steps: [{<<: *any, send: [*first, {<<: *second, previous: *first}, *third]}]
  - <<: *open
    name: chain/unnamed/latest-by-time
    title: The basal before one with no previous was not the last to arrive
    steps: [{<<: *any, send: [*noon, *second, *first, *third]}]
  - <<: *open
    name: chain/unnamed/latest-by-utc
    title: The pump's clock goes back between basals with no previous
    steps: [{<<: *any, send: [{<<: *first, timezoneOffset: 120}, {<<: *second, previous: {<<: *first, timezoneOffset: 120}}, *third]}]
  - <<: *open
    name: chain/unnamed/long-after
    title: A basal with no previous comes two years after the last
    steps: [{<<: *any, send: [{<<: *first, time: 2022-01-15T10:00:00.000Z}, *second]}]
  - <<: *open
    name: chain/unnamed/same-moment
    title: Two basals begin together, and neither has a previous
    steps: [{<<: *any, send: [*first, {<<: *temp, time: 10:00}]}]
  - <<: *open
    name: chain/unnamed/marked-once
    title: A second basal with no previous begins inside one that is marked already
    steps:
      - send: [*first, *second, &sooner {<<: *temp, time: 10:15}]
        stored: [*cut-and-marked, *next, *sooner]
        or: [*any]
  - <<: *open
    name: chain/unnamed/own-annotation
    title: Basals with no previous begin inside one that has an annotation of its own
    steps:
      - {send: [{<<: *first, annotations: [*own]}, *second], stored: [{<<: *cut, annotations: [*own, *mark]}, *next], or: [*any]}
      - {<<: *any, send: [*sooner]}
  - <<: *open
    name: chain/unnamed/marked-by-the-uploader
    title: The uploader has marked the break itself
    steps: [{<<: *any, send: [{<<: *first, annotations: [{code: basal/mismatched-series}, *own]}, *second]}]
  - <<: *open
    name: chain/unnamed/cut-already
    title: A basal with no previous begins inside one that was cut before
    steps: [{<<: *any, send: [*first, {<<: *third, previous: *first}, *second]}]
  - <<: *open
    name: chain/unnamed/no-duration
    title: A basal with no previous follows one with no duration
    steps: [{<<: *any, send: [{<<: *first, duration: $absent}, *second]}]
  - <<: *open
    name: chain/unnamed/milliseconds
    title: A basal with no previous cuts one that began inside a second
    steps:
      - send: [*late-start, *second]
        stored: [{<<: *late-start, duration: 1799500, expectedDuration: 3600000, annotations: [*mark]}, *next]
        or: [*any]
  - <<: *open
    name: chain/unnamed/event-between
    title: A suspend event lies between two basals with no previous
    steps:
      - <<: *any
        send: [*first, {type: deviceEvent, subType: status, status: suspended, reason: {suspended: manual}, duration: 3600000, time: 10:15}, *second]
  - <<: *open
    name: chain/unnamed/later-upload
    title: A basal with no previous follows one from another upload
    steps: [{<<: *any, send: [*first]}, {<<: *any, send: [{<<: *second, uploadId: $upload-2}]}]
  - <<: *open
    name: chain/unnamed/in-an-offset
    title: A basal with no previous has its time written with an offset
    steps: [{<<: *any, send: [*first, {<<: *second, time: 2024-01-15T05:30:00-05:00}]}]
  - <<: *open
    name: chain/source/another
    title: Basals from two sources overlap
    steps: [{<<: *any, send: [*first, {<<: *second, source: diasend}, {<<: *third, source: carelink}]}]
  - <<: *open
    name: chain/source/one-without
    title: A basal with no source begins inside one that has one
    steps: [{<<: *any, send: [{<<: *first, source: diasend}, *second]}]
  - <<: *open
    name: chain/source/same
    title: Basals from one named source overlap
    steps: [{<<: *any, send: [{<<: *first, source: diasend}, {<<: *second, source: diasend}]}]
  - <<: *open
    name: chain/guessed/lengthened
    title: A basal whose length was guessed is followed later than that
    steps: [{send: [*guessed, {<<: *noon, previous: *guessed}], stored: [{<<: *first, duration: 7200000}, *noon], or: [*any]}]
  - <<: *open
    name: chain/guessed/shortened
    title: A basal whose length was guessed is followed sooner than that
    steps: [{send: [*guessed, {<<: *second, previous: *guessed}], stored: [{<<: *first, duration: 1800000}, *second], or: [*any]}]
  - <<: *open
    name: chain/guessed/rightly
    title: A basal whose length was guessed is followed just then
    steps: [{send: [*guessed, {<<: &on-time {<<: *second, time: 11:00}, previous: *guessed}], stored: [*first, *on-time], or: [*any]}]
  - <<: *open
    name: chain/guessed/own-annotation
    title: A basal whose length was guessed wrongly has other annotations too
    steps:
      - send: [&noted {<<: *first, annotations: [*own, *guess, {code: other}]}, {<<: *noon, previous: *noted}]
        stored: [{<<: *first, duration: 7200000, annotations: [*own, {code: other}]}, *noon]
        or: [*any]
  - <<: *open
    name: chain/guessed/rightly-with-own-annotation
    title: A basal whose length was guessed rightly has other annotations too
    steps: [{<<: *any, send: [*noted, {<<: *on-time, previous: *noted}]}]
  - <<: *open
    name: chain/guessed/no-previous
    title: A basal whose length was guessed is followed by one with no previous
    steps:
      - send: [*guessed, *noon]
        stored: [{<<: *first, duration: 7200000, annotations: [*mark]}, {<<: *noon, id: {$id: next}}]
        or: [*any]
  - <<: *open
    name: chain/guessed/no-duration
    title: A basal annotated as a guess has no duration
    steps: [{<<: *any, send: [{<<: *guessed, duration: $absent}, {<<: *noon, previous: *first}]}]
  - <<: *open
    name: chain/guessed/other-guesses
    title: Basals have annotations that only resemble the one for a guessed length
    steps:
      - <<: *any
        send:
          - {<<: *first, annotations: [{code: final-basal/fabricated-from-settings}, {code: basal/unknown-duration}]}
          - {<<: *noon, previous: *first, annotations: [{code: tandem/basal/fabricated-from-schedule}]}
          - {<<: *noon, time: 14:00, previous: *noon}
  - <<: *open
    name: chain/named/milliseconds
    title: A basal cuts a previous that began inside a second
    steps:
      - send: [*late-start, {<<: *second, previous: *late-start}]
        stored: [{<<: *late-start, duration: 1800000, expectedDuration: 3600000}, *second]
        or: [*any]
  - <<: *open
    name: chain/named/cut-twice
    title: Two basals cut the same previous, the second one sooner
    steps:
      - send: [*first, {<<: *third, previous: *first}, {<<: *second, previous: *first}]
        stored: [{<<: *cut, expectedDuration: 2700000}, *second, *third]
        or: [*any]
  - <<: *open
    name: chain/named/cut-three-times
    title: Three uploads cut the same previous in turn
    steps:
      - {<<: *any, send: [*first, {<<: *third, previous: *first}]}
      - {<<: *any, send: [{<<: *second, previous: *first}]}
      - {<<: *any, send: [{<<: *sooner, previous: *first}]}
  - <<: *open
    name: chain/named/own-expected-duration
    title: A basal cuts a previous that came with an expectedDuration
    steps: [{<<: *any, send: [{<<: *first, expectedDuration: 7200000}, {<<: *second, previous: *first}]}]
  - <<: *open
    name: chain/named/marked
    title: A basal cuts a previous that is marked as before a break
    steps: [{<<: *any, send: [*first, *third, {<<: *second, previous: *first}]}]
  - <<: *open
    name: chain/named/later
    title: A basal names a previous that begins after it
    steps: [{<<: *any, send: [*second, {<<: *first, previous: *second}]}]
  - <<: *open
    name: chain/named/not-the-latest
    title: A basal names a previous that is not the latest
    steps: [{<<: *any, send: [*first, *noon, {<<: *temp, time: 12:30, previous: *first}]}]
  - <<: *open
    name: chain/named/copy-differs
    title: The copy in previous has another rate and duration than the stored basal
    steps: [{<<: *any, send: [*first, {<<: *second, previous: {<<: *first, rate: 3, duration: 600000, uploadId: $absent}}]}]
  - <<: *open
    name: chain/named/other-kind
    title: The copy in previous has another deliveryType than the stored basal
    steps: [{<<: *any, send: [*first, {<<: *second, previous: {<<: *first, deliveryType: temp}}]}]
  - <<: *open
    name: chain/named/spelt-otherwise
    title: The copy in previous has its time written with an offset
    steps: [{<<: *any, send: [&east {<<: *first, time: 2024-01-15T12:00:00+02:00}, {<<: *second, previous: *east}]}]
  - <<: *open
    name: chain/named/other-device
    title: A basal names a previous on another device
    steps: [{<<: *any, send: [*first, {<<: *second, deviceId: other, previous: *first}]}]
  - <<: *open
    name: chain/named/across-a-clock-change
    title: The pump's clock changes between a basal and its previous
    steps: [{send: [*first, {<<: &moved {<<: *second, timezoneOffset: 60}, previous: *first}], stored: [*cut, *moved], or: [*any]}]
  - <<: *open
    name: chain/named/automated
    title: Automated basals cut and are cut
    steps: [{<<: *any, send: [*first, {<<: *automated, previous: *first}, {<<: *automated, time: 10:32, previous: *automated}]}]
  - <<: *open
    name: chain/named/whole-record-kept
    title: A basal with every optional field is cut
    steps:
      - <<: *any
        send:
          - &full {<<: *temp, percent: 0.5, suppressed: *under, payload: {index: 7}, annotations: [*own], guid: g-1, source: diasend, colour: blue}
          - {<<: *third, previous: *full}
  - <<: *open
    name: chain/named/own-id
    title: A basal names its previous by an id that the uploader gave it
    steps: [{<<: *any, send: [{<<: *first, id: $device-first}, {<<: *second, previous: $device-first}]}]
  - <<: *open
    name: chain/named/repeat-cuts
    title: A basal is sent again, and now names a previous
    steps: [{<<: *any, send: [*second, *first]}, {<<: *any, send: [{<<: *second, previous: *first}]}]
  - <<: *open
    name: chain/injected
    title: An injection comes between two basals
    steps: [{<<: *any, send: [*first, {<<: *injected, previous: *first}]}, {<<: *any, send: [*third]}]
  - <<: *open
    name: derived/rate/percent
    title: A temp of 35% over 0.825 U/h has no rate of its own
    steps:
      - send: [&relative {<<: *temp, rate: $absent, percent: 0.35, suppressed: *under}]
        stored: [{<<: *relative, rate: 0.28875}]
        or: [*any]
  - <<: *open
    name: derived/rate/zero-percent
    title: A temp of 0% has no rate of its own
    steps: [{send: [&off {<<: *relative, percent: 0}], stored: [{<<: *off, rate: 0}], or: [*any]}]
families:
  - &rate
    <<: *open
    name: derived/rate
    title: A temp with no rate of its own, over 0.825 U/h
    record: {<<: *temp, rate: $absent, suppressed: *under}
    field: percent
    allow: [any]
    values: {third: 0.333333, whole: 1, over-one: 1.85, missing: $absent, null: null}
  - <<: *rate
    title: A temp of 35% with no rate of its own
    record: {<<: *temp, rate: $absent, percent: 0.35}
    field: suppressed
    values:
      over-nothing: $absent
      over-no-rate: {type: basal, deliveryType: scheduled}
      over-zero: {<<: *under, rate: 0}
      over-a-temp: {type: basal, deliveryType: temp, rate: 0.4, percent: 0.5, suppressed: *under}
  - <<: *rate
    title: A temp of 35% over 0.825 U/h
    record: {<<: *temp, percent: 0.35, suppressed: *under}
    field: rate
    values: {given: 0.3, given-as-zero: 0, given-as-null: null}
  - <<: *rate
    title: A temp of 0% over nothing
    record: {<<: *temp, percent: 0}
    field: rate
    values: {zero-of-nothing: $absent}
