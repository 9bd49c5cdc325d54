# Each field of a status: whole on the platform, and the opening of a tuple on jellyfish.
format: 1
records:
  - &opening {type: deviceEvent, subType: status, status: suspended, reason: {suspended: manual}, time: 10:00}
  - &whole {<<: *opening, reason: {suspended: manual, resumed: manual}, duration: 1800000}
  - &resume {<<: *opening, status: resumed, reason: {resumed: manual}}
  - &incomplete {annotations: [{code: status/incomplete-tuple}]}
families:
  - name: status/status
    title: A status that is neither suspended nor resumed
    requirements: [status.value]
    apis: [platform]
    record: *whole
    field: status
    allow: [refused]
    values:
      missing: $absent
      unknown: paused
      wrong-case: Suspended
      boolean: true
  - name: status/duration
    title: A status whose duration is no whole number
    requirements: [status.duration-type]
    apis: [platform]
    record: *whole
    field: duration
    allow: [refused]
    values:
      text: "1800000"
      fraction: 1800000.5
  - name: status/duration
    title: A suspend
    requirements: [status.duration-unbounded]
    apis: [platform]
    record: *whole
    field: duration
    allow: [stored]
    values:
      zero: 0
      one-millisecond: 1
      eight-days: 691200000
      over-31-bits: 2147483648
      over-32-bits: 4294967297
      two-years: 63072000000
  - name: status/duration
    title: A status with a negative duration
    requirements: [status.duration-range]
    record: *whole
    field: duration
    allow: [refused]
    values:
      negative: -1
  - name: status/reason
    title: A status that does not say why
    requirements: [status.reason-required]
    apis: [platform]
    record: *whole
    field: reason
    allow: [refused]
    values:
      missing: $absent
      text: manual
      empty: {}
      null: null
  - name: status/reason-suspended
    title: A suspend for no known reason
    requirements: [status.reason-values]
    apis: [platform]
    record: *whole
    field: reason.suspended
    allow: [refused]
    values:
      other-word: low_glucose
      wrong-case: Manual
      number: 1
      unknown: unknown
  - name: status/reason-resumed
    title: A resume for no known reason
    requirements: [status.reason-values]
    apis: [platform]
    record: *whole
    field: reason.resumed
    allow: [refused]
    values:
      other-word: timed_out
      unknown: unknown
  - name: status/status
    title: A status that is neither suspended nor resumed
    requirements: [status.value]
    apis: [jellyfish]
    record: *opening
    field: status
    allow: [refused]
    values:
      missing: $absent
      unknown: paused
      wrong-case: Suspended
      boolean: true
  - name: status/duration
    title: A status whose duration is no whole number
    requirements: [status.duration-type]
    apis: [jellyfish]
    record: *opening
    field: duration
    allow: [refused]
    values:
      text: "1800000"
      fraction: 1800000.5
  - name: status/duration
    title: A suspend
    requirements: [status.duration-unbounded]
    apis: [jellyfish]
    record: *opening
    field: duration
    allow: [stored]
    stored_with: *incomplete
    values:
      zero: 0
      one-millisecond: 1
      eight-days: 691200000
      over-31-bits: 2147483648
      over-32-bits: 4294967297
      two-years: 63072000000
  - name: status/duration
    title: A status with a negative duration
    requirements: [range.jellyfish]
    record: *opening
    field: duration
    allow: [refused]
    stored_with: *incomplete
    values:
      negative: -1
  - name: status/reason
    title: A status that does not say why
    requirements: [status.reason-required]
    apis: [jellyfish]
    record: *opening
    field: reason
    allow: [refused]
    values:
      missing: $absent
      text: manual
      empty: {}
      null: null
  - name: status/reason-suspended
    title: A suspend for no known reason
    requirements: [status.reason-values]
    apis: [jellyfish]
    record: *opening
    field: reason.suspended
    allow: [refused]
    values:
      other-word: low_glucose
      wrong-case: Manual
      number: 1
  - name: status/reason-resumed
    title: A resume for no known reason
    requirements: [status.reason-values]
    apis: [jellyfish]
    record: *resume
    field: reason.resumed
    allow: [refused]
    values:
      other-word: timed_out
  - name: status/reason-suspended
    title: The reason that only one page allows
    requirements: [open.whole-or-nothing]
    apis: [jellyfish]
    errata: [reason-unknown]
    record: *opening
    field: reason.suspended
    allow: [stored, refused]
    stored_with: *incomplete
    values:
      unknown: unknown
  - name: status/reason
    title: A finished suspend with one reason
    requirements: [open.whole-or-nothing]
    apis: [platform]
    record: *whole
    field: reason
    allow: [stored, refused]
    values:
      suspended-only: {suspended: manual}
  - name: status/reason
    title: A suspend that is whole in itself
    requirements: [open.whole-or-nothing]
    apis: [jellyfish]
    record: *whole
    field: reason
    allow: [stored, refused]
    stored_with: {annotations: [{$optional: {code: status/incomplete-tuple}}]}
    values:
      both: {suspended: manual, resumed: manual}
  - name: status/reason
    title: A suspend
    requirements: [status.reason-kept]
    record: *whole
    field: reason
    allow: [stored]
    values:
      manual-manual: {suspended: manual, resumed: manual}
      manual-automatic: {suspended: manual, resumed: automatic}
      automatic-manual: {suspended: automatic, resumed: manual}
      automatic-automatic: {suspended: automatic, resumed: automatic}
  - name: status/status
    title: A resume
    requirements: [status.suspended-only]
    record: *whole
    field: status
    allow: [refused]
    values:
      resumed: resumed
  - name: status/duration
    title: A suspend with no duration
    requirements: [status.duration-required]
    record: *whole
    field: duration
    allow: [refused]
    values:
      missing: $absent
      null: null
  - name: status/expected-duration
    title: A suspend whose expectedDuration is no whole number
    requirements: [status.duration-type]
    apis: [platform]
    record: *whole
    field: expectedDuration
    allow: [refused]
    values:
      text: "3600000"
      fraction: 3600000.5
  - name: status/expected-duration
    title: A suspend that outlasts its expectedDuration
    requirements: [status.duration-range]
    record: *whole
    field: expectedDuration
    allow: [refused]
    values:
      just-below-duration: 1799999
      zero: 0
  - name: status/expected-duration
    title: A timed suspend ended early
    requirements: [status.expected-kept]
    errata: [expected-duration-on-status]
    record: *whole
    field: expectedDuration
    allow: [stored]
    values:
      equal: 1800000
      just-above-duration: 1800001
      a-year: 31536000000
  - name: status/previous
    title: A status with previous
    requirements: [status.previous-refused]
    record: *whole
    field: previous
    allow: [refused]
    values:
      object: {<<: *whole, time: 09:00}
      id: 0123456789abcdef0123456789abcdef
