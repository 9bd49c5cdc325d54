# Each field of a basal: presence, type and bounds.
format: 1
records:
  - &under {type: basal, deliveryType: scheduled, rate: 0.85, scheduleName: Weekday}
  - &over {type: basal, deliveryType: temp, rate: 0.425, percent: 0.5, suppressed: *under}
  - &scheduled {<<: *under, duration: 3600000, time: 10:00}
  - &temp {<<: *over, duration: 3600000, time: 10:00}
  - &automated {type: basal, deliveryType: automated, rate: 1.2, duration: 3600000, time: 10:00}
  - &suspend {type: basal, deliveryType: suspend, duration: 3600000, time: 10:00}
families:
  - name: basal/delivery-type
    title: A basal of no known kind
    requirements: [basal.delivery-type]
    record: *scheduled
    field: deliveryType
    allow: [refused]
    values:
      missing: $absent
      unknown: bolus
      long-form: temporary
      wrong-case: Scheduled
      number: 1
  - name: basal/scheduled/duration
    title: A scheduled basal with no duration
    requirements: [basal.duration-required]
    record: *scheduled
    field: duration
    allow: [refused]
    values:
      missing: $absent
      null: null
  - name: basal/scheduled/duration
    title: A scheduled basal whose duration is no whole number
    requirements: [basal.duration-type]
    record: *scheduled
    field: duration
    allow: [refused]
    values:
      text: "3600000"
      fraction: 3600000.5
      boolean: true
  - name: basal/scheduled/duration
    title: A scheduled basal whose duration is out of range
    requirements: [basal.duration-range, range.jellyfish]
    errata: [five-or-seven-days, ranges-on-jellyfish]
    record: *scheduled
    field: duration
    allow: [refused]
    values:
      negative: -1
      over-seven-days: 604800001
  - name: basal/scheduled/duration
    title: A scheduled basal
    requirements: [basal.duration-kept]
    record: *scheduled
    field: duration
    allow: [stored]
    values:
      zero: 0
      one-millisecond: 1
      uneven: 3599873
      just-under-five-days: 431999999
      five-days: 432000000
  - name: basal/scheduled/duration
    title: A scheduled basal of five to seven days
    requirements: [open.whole-or-nothing]
    errata: [five-or-seven-days]
    record: *scheduled
    field: duration
    allow: [stored, refused]
    values:
      just-over-five-days: 432000001
      seven-days: 604800000
  - name: basal/scheduled/expected-duration
    title: A scheduled basal whose expectedDuration is no whole number
    requirements: [basal.duration-type]
    record: *scheduled
    field: expectedDuration
    allow: [refused]
    values:
      text: "7200000"
      fraction: 7200000.5
  - name: basal/scheduled/expected-duration
    title: A scheduled basal expected to last over seven days
    requirements: [basal.duration-range, range.jellyfish]
    record: *scheduled
    field: expectedDuration
    allow: [refused]
    values:
      over-seven-days: 604800001
  - name: basal/scheduled/expected-duration
    title: A scheduled basal that outlasts its expectedDuration
    requirements: [basal.expected-not-below, range.jellyfish]
    record: *scheduled
    field: expectedDuration
    allow: [refused]
    values:
      just-below-duration: 3599999
      zero: 0
  - name: basal/scheduled/expected-duration
    title: A scheduled basal that was cut short
    requirements: [basal.expected-kept]
    apis: [platform]
    record: *scheduled
    field: expectedDuration
    allow: [stored]
    values:
      equal: 3600000
      just-above-duration: 3600001
      five-days: 432000000
  - name: basal/scheduled/rate
    title: A scheduled basal with no rate
    requirements: [basal.rate-required]
    record: *scheduled
    field: rate
    allow: [refused]
    values:
      missing: $absent
      null: null
  - name: basal/scheduled/rate
    title: A scheduled basal whose rate is no number
    requirements: [basal.rate-type]
    record: *scheduled
    field: rate
    allow: [refused]
    values:
      text: "0.85"
      boolean: true
  - name: basal/scheduled/rate
    title: A scheduled basal whose rate is out of range
    requirements: [basal.rate-range, range.jellyfish]
    errata: [ranges-on-jellyfish]
    record: *scheduled
    field: rate
    allow: [refused]
    values:
      negative: -0.001
      just-over-20: 20.001
      over-100: 100.5
  - name: basal/scheduled/rate
    title: A scheduled basal
    requirements: [basal.rate-kept]
    record: *scheduled
    field: rate
    allow: [stored]
    values:
      zero: 0
      twenty: 20
      one-thousandth: 0.001
      fortieth: 0.025
      ten-thousandths: 0.4875
      float32: 0.800000011920929
      just-under-20: 19.999
  - name: basal/suspend/duration
    title: A suspend basal with no duration
    requirements: [basal.duration-required]
    record: *suspend
    field: duration
    allow: [refused]
    values:
      missing: $absent
      null: null
  - name: basal/suspend/duration
    title: A suspend basal whose duration is no whole number
    requirements: [basal.duration-type]
    record: *suspend
    field: duration
    allow: [refused]
    values:
      text: "3600000"
      fraction: 3600000.5
      boolean: true
  - name: basal/suspend/duration
    title: A suspend basal whose duration is out of range
    requirements: [basal.duration-range, range.jellyfish]
    errata: [five-or-seven-days, ranges-on-jellyfish]
    record: *suspend
    field: duration
    allow: [refused]
    values:
      negative: -1
      over-seven-days: 604800001
  - name: basal/suspend/duration
    title: A suspend basal
    requirements: [basal.duration-kept]
    record: *suspend
    field: duration
    allow: [stored]
    values:
      zero: 0
      one-millisecond: 1
      uneven: 3599873
      just-under-five-days: 431999999
      five-days: 432000000
  - name: basal/suspend/duration
    title: A suspend basal of five to seven days
    requirements: [open.whole-or-nothing]
    errata: [five-or-seven-days]
    record: *suspend
    field: duration
    allow: [stored, refused]
    values:
      just-over-five-days: 432000001
      seven-days: 604800000
  - name: basal/suspend/expected-duration
    title: A suspend basal whose expectedDuration is no whole number
    requirements: [basal.duration-type]
    record: *suspend
    field: expectedDuration
    allow: [refused]
    values:
      text: "7200000"
      fraction: 7200000.5
  - name: basal/suspend/expected-duration
    title: A suspend basal expected to last over seven days
    requirements: [basal.duration-range, range.jellyfish]
    record: *suspend
    field: expectedDuration
    allow: [refused]
    values:
      over-seven-days: 604800001
  - name: basal/suspend/expected-duration
    title: A suspend basal that outlasts its expectedDuration
    requirements: [basal.expected-not-below, range.jellyfish]
    record: *suspend
    field: expectedDuration
    allow: [refused]
    values:
      just-below-duration: 3599999
      zero: 0
  - name: basal/suspend/expected-duration
    title: A suspend basal that was cut short
    requirements: [basal.expected-kept]
    record: *suspend
    field: expectedDuration
    allow: [stored]
    values:
      equal: 3600000
      just-above-duration: 3600001
      five-days: 432000000
  - name: basal/temp/duration
    title: A temp basal with no duration
    requirements: [basal.duration-required]
    record: *temp
    field: duration
    allow: [refused]
    values:
      missing: $absent
  - name: basal/temp/duration
    title: A temp basal whose duration is no whole number
    requirements: [basal.duration-type]
    record: *temp
    field: duration
    allow: [refused]
    values:
      text: "3600000"
  - name: basal/temp/duration
    title: A temp basal whose duration is out of range
    requirements: [basal.duration-range, range.jellyfish]
    errata: [five-or-seven-days, ranges-on-jellyfish]
    record: *temp
    field: duration
    allow: [refused]
    values:
      negative: -1
      over-seven-days: 604800001
  - name: basal/temp/duration
    title: A temp basal
    requirements: [basal.duration-kept]
    record: *temp
    field: duration
    allow: [stored]
    values:
      zero: 0
  - name: basal/temp/expected-duration
    title: A temp basal that outlasts its expectedDuration
    requirements: [basal.expected-not-below, range.jellyfish]
    record: *temp
    field: expectedDuration
    allow: [refused]
    values:
      just-below-duration: 3599999
  - name: basal/temp/expected-duration
    title: A temp basal that was cut short
    requirements: [basal.expected-kept]
    record: *temp
    field: expectedDuration
    allow: [stored]
    values:
      equal: 3600000
      just-above-duration: 3600001
      five-days: 432000000
  - name: basal/temp/rate
    title: A temp basal whose rate is no number
    requirements: [basal.rate-type]
    record: {<<: *temp, percent: $absent}
    field: rate
    allow: [refused]
    values:
      text: "0.85"
  - name: basal/temp/rate
    title: A temp basal whose rate is out of range
    requirements: [basal.rate-range, range.jellyfish]
    errata: [ranges-on-jellyfish]
    record: {<<: *temp, percent: $absent}
    field: rate
    allow: [refused]
    values:
      negative: -0.001
      just-over-20: 20.001
  - name: basal/temp/rate
    title: A temp basal
    requirements: [basal.rate-kept]
    record: {<<: *temp, percent: $absent}
    field: rate
    allow: [stored]
    values:
      zero: 0
      twenty: 20
  - name: basal/automated/duration
    title: An automated basal with no duration
    requirements: [basal.duration-required]
    record: *automated
    field: duration
    allow: [refused]
    values:
      missing: $absent
  - name: basal/automated/duration
    title: An automated basal whose duration is no whole number
    requirements: [basal.duration-type]
    record: *automated
    field: duration
    allow: [refused]
    values:
      text: "3600000"
  - name: basal/automated/duration
    title: An automated basal whose duration is out of range
    requirements: [basal.duration-range, range.jellyfish]
    errata: [five-or-seven-days, ranges-on-jellyfish]
    record: *automated
    field: duration
    allow: [refused]
    values:
      negative: -1
      over-seven-days: 604800001
  - name: basal/automated/duration
    title: An automated basal
    requirements: [basal.duration-kept]
    record: *automated
    field: duration
    allow: [stored]
    values:
      zero: 0
  - name: basal/automated/rate
    title: An automated basal with no rate
    requirements: [basal.rate-required]
    record: *automated
    field: rate
    allow: [refused]
    values:
      missing: $absent
  - name: basal/automated/rate
    title: An automated basal whose rate is no number
    requirements: [basal.rate-type]
    record: *automated
    field: rate
    allow: [refused]
    values:
      text: "0.85"
  - name: basal/automated/rate
    title: An automated basal whose rate is out of range
    requirements: [basal.rate-range, range.jellyfish]
    errata: [ranges-on-jellyfish]
    record: *automated
    field: rate
    allow: [refused]
    values:
      negative: -0.001
      just-over-20: 20.001
  - name: basal/automated/rate
    title: An automated basal
    requirements: [basal.rate-kept]
    record: *automated
    field: rate
    allow: [stored]
    values:
      zero: 0
      twenty: 20
  - name: basal/temp/percent
    title: A temp by percent
    requirements: [basal.rate-kept]
    record: {<<: *temp, rate: 0}
    field: percent
    allow: [stored]
    values:
      zero: 0
  - name: basal/temp/percent
    title: A temp by percent
    requirements: [basal.rate-kept]
    record: {<<: *temp, rate: 1.3175}
    field: percent
    allow: [stored]
    values:
      over-one: 1.55
  - name: basal/scheduled/schedule-name
    title: A schedule name that is no string
    requirements: [basal.schedule-name-type]
    record: *scheduled
    field: scheduleName
    allow: [refused]
    values:
      number: 1
      list: [Weekday]
  - name: basal/scheduled/schedule-name
    title: A scheduled basal
    requirements: [basal.schedule-name-kept]
    record: *scheduled
    field: scheduleName
    allow: [stored]
    values:
      missing: $absent
      plain: Very Active
  - name: basal/scheduled/schedule-name
    title: An empty schedule name
    requirements: [open.whole-or-nothing]
    record: *scheduled
    field: scheduleName
    allow: [stored, refused, dropped]
    values:
      empty: ""
  - name: basal/suspend/rate
    title: A suspend with a rate
    requirements: [basal.suspend-has-no-rate]
    record: *suspend
    field: rate
    allow: [refused, dropped]
    values:
      zero: 0
      scheduled: 0.85
  - name: basal/suspend/suppressed
    title: A suspend over something that is no basal
    requirements: [basal.suppressed-shape]
    record: *suspend
    field: suppressed
    allow: [refused]
    values:
      text: scheduled
      suspend: {type: basal, deliveryType: suspend}
      unknown-kind: {type: basal, deliveryType: bolus, rate: 1}
      no-kind: {type: basal, rate: 1}
      other-type: {type: bolus, deliveryType: scheduled, rate: 1}
      suspend-under-temp: {type: basal, deliveryType: temp, rate: 1, suppressed: {type: basal, deliveryType: suspend}}
  - name: basal/suspend/suppressed-rate
    title: A suspend over a basal with a bad rate
    requirements: [basal.suppressed-fields]
    record: {<<: *suspend, suppressed: *under}
    field: suppressed.rate
    allow: [refused]
    values:
      missing: $absent
      text: "0.85"
      negative: -0.001
      just-over-20: 20.001
      over-100: 100.5
  - name: basal/suspend/inner-rate
    title: A suspend over a temp over a bad rate
    requirements: [basal.suppressed-fields]
    record: {<<: *suspend, suppressed: *over}
    field: suppressed.suppressed.rate
    allow: [refused]
    values:
      missing: $absent
      negative: -1
  - name: basal/suspend/suppressed
    title: A suspend
    requirements: [basal.suppressed-kept]
    record: *suspend
    field: suppressed
    allow: [stored]
    values:
      nothing: $absent
      scheduled: *under
      zero-rate: {<<: *under, rate: 0}
      automated: {type: basal, deliveryType: automated, rate: 1.2, scheduleName: Auto-Basal}
      temp: {type: basal, deliveryType: temp, rate: 0.4}
      temp-over-scheduled: *over
      zero-temp: {<<: *over, rate: 0, percent: 0}
      three-deep: {type: basal, deliveryType: temp, rate: 0.4, suppressed: {type: basal, deliveryType: automated, rate: 1.2, suppressed: *under}}
      annotated: {<<: *under, annotations: [{code: medtronic/basal/fabricated-from-schedule}]}
  - name: basal/temp/suppressed
    title: A temp
    requirements: [basal.suppressed-kept]
    record: {<<: *temp, percent: $absent}
    field: suppressed
    allow: [stored]
    values:
      nothing: $absent
      scheduled: *under
  - name: basal/scheduled/previous
    title: A basal with previous
    requirements: [basal.previous-refused]
    record: *scheduled
    field: previous
    allow: [refused]
    values:
      object: {<<: *scheduled, time: 09:00}
      id: 0123456789abcdef0123456789abcdef
  - name: basal/suspend/previous
    title: A suspend with previous
    requirements: [basal.previous-refused]
    record: *suspend
    field: previous
    allow: [refused]
    values:
      object: {<<: *scheduled, time: 09:00}
