# Each field of a bolus: presence, type and bounds.
format: 1
scope: full
records:
  - &normal {type: bolus, subType: normal, normal: 2.5, time: 10:00}
  - &automated {<<: *normal, subType: automated}
  - &square {type: bolus, subType: square, extended: 3, duration: 7200000, time: 10:00}
  - &dual {<<: *square, subType: dual/square, normal: 2.5}
  - &cut-square {<<: *square, expectedExtended: 4.5, expectedDuration: 10800000}
  - &cut-dual {<<: *dual, expectedExtended: 4.5, expectedDuration: 10800000}
  - &refused {allow: [refused]}
  - &no-dose {<<: *refused, title: A bolus with no dose, requirements: [bolus.dose-required], values: {missing: $absent}}
  - &no-number {<<: *refused, title: A dose that is no number, requirements: [bolus.dose-type], values: {text: "4.5"}}
  - &beyond
    {<<: *refused, title: A dose out of range, requirements: [bolus.dose-range, range.jellyfish],
     errata: [ranges-on-jellyfish], values: {negative: -0.025, over-100: 100.025}}
  - &too-much {<<: *beyond, values: {over-100: 100.025}}
  - &dose {title: A bolus, requirements: [bolus.kept], allow: [stored], values: {fortieth: 0.025, float32: 1.2999999523162842, hundred: 100}}
  - &less
    {<<: *refused, title: A bolus that gave more than was expected, requirements: [bolus.expected-not-below, range.jellyfish]}
  - &cut {title: An interrupted bolus, requirements: [bolus.interruption-kept], allow: [stored]}
  - &open {requirements: [open.whole-or-nothing], allow: [stored, refused]}
  - &equal {<<: *open, title: A bolus that gave just what was expected, errata: [equal-expected-dose]}
  - &empty {<<: *refused, title: A bolus of nothing, requirements: [bolus.not-empty], values: {zero: 0}}
  - &no-duration {<<: *refused, title: A bolus with no duration, requirements: [bolus.duration-required], values: {missing: $absent}}
  - &no-whole-number
    {<<: *refused, title: A duration that is no whole number, requirements: [bolus.duration-type], values: {text: "9000000", fraction: 9000000.5}}
  - &too-long
    {<<: *refused, title: A duration out of range, requirements: [bolus.duration-range, range.jellyfish], values: {negative: -1, over-a-day: 86400001}}
  - &duration {<<: *dose, values: {zero: 0, uneven: 7199873, a-day: 86400000}}
families:
  - <<: *refused
    name: bolus/sub-type
    title: A bolus of no known kind
    requirements: [bolus.sub-type]
    record: *dual
    field: subType
    values: {missing: $absent, unknown: super, long-form: combination, wrong-case: Normal}

  - {<<: *no-dose, name: bolus/normal/dose, record: *normal, field: normal, values: {missing: $absent, null: null}}
  - {<<: *no-number, name: bolus/normal/dose, record: *normal, field: normal, values: {text: "2.5", boolean: true}}
  - {<<: *beyond, name: bolus/normal/dose, record: *normal, field: normal}
  - {<<: *dose, name: bolus/normal/dose, record: *normal, field: normal}
  - {<<: *empty, name: bolus/normal/dose, record: *normal, field: normal}
  - {<<: [*open, *empty], name: bolus/normal/dose, apis: [jellyfish], record: *normal, field: normal}
  - {<<: *no-number, name: bolus/normal/expected, record: *normal, field: expectedNormal}
  - {<<: *too-much, name: bolus/normal/expected, record: *normal, field: expectedNormal}
  - {<<: *less, name: bolus/normal/expected, record: *normal, field: expectedNormal, values: {just-below: 2.475}}
  - {<<: *equal, name: bolus/normal/expected, record: *normal, field: expectedNormal, values: {equal: 2.5}}
  - {<<: *cut, name: bolus/normal/expected, record: *normal, field: expectedNormal, values: {just-above: 2.525, hundred: 100}}
  - {<<: *cut, name: bolus/normal/cancelled, record: {<<: *normal, expectedNormal: 4}, field: normal, values: {at-once: 0}}

  - {<<: *no-dose, name: bolus/automated/dose, record: *automated, field: normal}
  - {<<: *no-number, name: bolus/automated/dose, record: *automated, field: normal}
  - {<<: *beyond, name: bolus/automated/dose, record: *automated, field: normal}
  - {<<: *dose, name: bolus/automated/dose, record: *automated, field: normal}
  - {<<: *empty, name: bolus/automated/dose, record: *automated, field: normal}
  - {<<: *too-much, name: bolus/automated/expected, record: *automated, field: expectedNormal}
  - {<<: *less, name: bolus/automated/expected, record: *automated, field: expectedNormal, values: {just-below: 2.475}}
  - {<<: *cut, name: bolus/automated/cancelled, record: {<<: *automated, expectedNormal: 4}, field: normal, values: {at-once: 0}}

  - {<<: *no-dose, name: bolus/square/dose, record: *square, field: extended}
  - {<<: *no-number, name: bolus/square/dose, record: *square, field: extended}
  - {<<: *beyond, name: bolus/square/dose, record: *square, field: extended}
  - {<<: *dose, name: bolus/square/dose, record: *square, field: extended}
  - {<<: *empty, name: bolus/square/dose, record: *square, field: extended}
  - {<<: *no-duration, name: bolus/square/duration, record: *square, field: duration}
  - {<<: *no-whole-number, name: bolus/square/duration, record: *square, field: duration}
  - {<<: *too-long, name: bolus/square/duration, record: *square, field: duration}
  - {<<: *duration, name: bolus/square/duration, record: *square, field: duration}
  - {<<: *no-number, name: bolus/square/expected, record: *cut-square, field: expectedExtended}
  - {<<: *too-much, name: bolus/square/expected, record: *cut-square, field: expectedExtended}
  - {<<: *less, name: bolus/square/expected, record: *cut-square, field: expectedExtended, values: {just-below: 2.975}}
  - {<<: *equal, name: bolus/square/expected, record: *cut-square, field: expectedExtended, values: {equal: 3}}
  - {<<: *cut, name: bolus/square/expected, record: *cut-square, field: expectedExtended, values: {just-above: 3.025, hundred: 100}}
  - {<<: *no-whole-number, name: bolus/square/expected-duration, record: *cut-square, field: expectedDuration}
  - {<<: *too-long, name: bolus/square/expected-duration, record: *cut-square, field: expectedDuration, values: {over-a-day: 86400001}}
  - {<<: *less, name: bolus/square/expected-duration, record: *cut-square, field: expectedDuration, values: {just-below: 7199999}}
  - {<<: *equal, name: bolus/square/expected-duration, record: *cut-square, field: expectedDuration, values: {equal: 7200000}}
  - {<<: *cut, name: bolus/square/expected-duration, record: *cut-square, field: expectedDuration, values: {just-above: 7200001, a-day: 86400000}}
  - {<<: *cut, name: bolus/square/cancelled, record: {<<: *cut-square, duration: 0}, field: extended, values: {at-once: 0}}
  - {<<: *open, name: bolus/square/expected, title: An expected duration with no expected dose, record: *cut-square, field: expectedExtended, values: {missing: $absent}}
  - {<<: *open, name: bolus/square/expected-duration, title: An expected dose with no expected duration, record: *cut-square, field: expectedDuration, values: {missing: $absent}}

  - {<<: *no-dose, name: bolus/dual/normal, record: *dual, field: normal}
  - {<<: *no-number, name: bolus/dual/normal, record: *dual, field: normal}
  - {<<: *beyond, name: bolus/dual/normal, record: *dual, field: normal}
  - {<<: *dose, name: bolus/dual/normal, record: *dual, field: normal, values: {zero: 0, hundred: 100}}
  - {<<: *no-dose, name: bolus/dual/extended, record: *dual, field: extended}
  - {<<: *no-number, name: bolus/dual/extended, record: *dual, field: extended}
  - {<<: *beyond, name: bolus/dual/extended, record: *dual, field: extended}
  - {<<: *dose, name: bolus/dual/extended, record: *dual, field: extended}
  - {<<: *empty, name: bolus/dual/both, record: {<<: *dual, normal: 0}, field: extended}
  - {<<: *no-duration, name: bolus/dual/duration, record: *dual, field: duration}
  - {<<: *no-whole-number, name: bolus/dual/duration, record: *dual, field: duration}
  - {<<: *too-long, name: bolus/dual/duration, record: *dual, field: duration}
  - {<<: *duration, name: bolus/dual/duration, record: *dual, field: duration}
  - {<<: *less, name: bolus/dual/expected-extended, record: *cut-dual, field: expectedExtended, values: {just-below: 2.975}}
  - {<<: *less, name: bolus/dual/expected-duration, record: *cut-dual, field: expectedDuration, values: {just-below: 7199999}}
  - {<<: *less, name: bolus/dual/expected-normal, record: &cut-early {<<: *cut-dual, extended: 0, duration: 0}, field: expectedNormal, values: {just-below: 2.475}}
  - {<<: *cut, name: bolus/dual/cancelled, record: *cut-early, field: expectedNormal, values: {in-the-normal-part: 4}}
  - {<<: *cut, name: bolus/dual/cancelled, record: *cut-dual, field: extended, values: {in-the-extended-part: 1.5}}

  - &context
    name: bolus/context
    title: Where a bolus was asked for
    requirements: [bolus.context]
    record: *normal
    field: deliveryContext
    allow: [stored]
    values: {algorithm: algorithm, device: device, oneButton: oneButton, remote: remote, watch: watch, undetermined: undetermined}
  - {<<: [*refused, *context], values: {unknown: phone}}
