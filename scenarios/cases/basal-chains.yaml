# Basals chained through `previous` on jellyfish. Durations are the differences of the times.
format: 1
records:
  - &under {type: basal, deliveryType: scheduled, rate: 0.85, scheduleName: Weekday}
  - &first {<<: *under, time: 10:00, duration: 7200000}
  - &next {<<: *under, rate: 1.1, time: 12:00, duration: 3600000}
  - &temp {type: basal, deliveryType: temp, rate: 0.4, time: 10:30, duration: 3600000, suppressed: *under}
  - &suspend {type: basal, deliveryType: suspend, time: 10:45, duration: 600000, suppressed: *under}
  - &endless {<<: *first, duration: $absent}
  - &cut {<<: *first, duration: 1800000, expectedDuration: 7200000}
  - &began {send: [*first], stored: sent, requirements: [basal.duration-kept]}
  # A later page marks the basal before a break in the chain. The five pages neither ask nor forbid it.
  - &maybe-marked [{$optional: {code: basal/mismatched-series, nextId: {$any: true}}}]
cases:
  - name: chain/joined
    title: A basal that begins as the last one ends
    requirements: [basal.previous-not-stored, basal.expected-kept]
    apis: [jellyfish]
    steps: [*began, {send: [{<<: *next, previous: *first}], stored: sent}]
  - name: chain/cut/by-temp
    title: A temp cuts a scheduled basal short
    requirements: [basal.truncated]
    steps: [*began, {send: [&chained {<<: *temp, previous: *first}], stored: [*cut, *temp]}]
  - name: chain/cut/by-suspend
    title: A suspend cuts a scheduled basal short
    requirements: [basal.truncated]
    steps:
      - send: [*first, {<<: *suspend, previous: *first}]
        stored: [{<<: *cut, duration: 2700000}, *suspend]
  - name: chain/cut/by-schedule-switch
    title: A switch of schedule cuts a scheduled basal short
    requirements: [basal.truncated]
    steps:
      - send: [*first, {<<: &other {<<: *next, time: 10:30, scheduleName: Sick}, previous: *first}]
        stored: [*cut, *other]
  - name: chain/cut/by-a-millisecond
    title: A basal is cut short by one millisecond
    requirements: [basal.truncated]
    steps:
      - send: [*first, {<<: &just {<<: *next, time: 11:59:59.999}, previous: *first}]
        stored: [{<<: *cut, duration: 7199999}, *just]
  - name: chain/cut/to-nothing
    title: A temp begins at the same moment as the scheduled basal
    requirements: [basal.truncated]
    steps:
      - send: [*first, {<<: &at-once {<<: *temp, time: 10:00}, previous: *first}]
        stored: [{<<: *cut, duration: 0}, *at-once]
  - name: chain/cut/suspend-ended-early
    title: A timed suspend basal is cut short by the schedule's return
    requirements: [basal.truncated]
    steps:
      - send: [*suspend, {<<: &back {<<: *first, time: 10:49}, previous: *suspend}]
        stored: [{<<: *suspend, duration: 240000, expectedDuration: 600000}, *back]
  - name: chain/cut/each-in-turn
    title: A temp cuts the schedule, and a suspend cuts the temp
    requirements: [basal.truncated]
    steps:
      - *began
      - {send: [*chained], stored: [*cut, *temp]}
      - send: [{<<: *suspend, previous: *temp}]
        stored: [*cut, {<<: *temp, duration: 900000, expectedDuration: 3600000}, *suspend]
  - name: chain/previous-by-id
    title: A temp names the basal that it cuts by id
    requirements: [basal.previous-by-id]
    steps:
      - {<<: *began, stored: [{<<: *first, id: {$id: first}}]}
      - {send: [{<<: *temp, previous: {$id: first}}], stored: [*cut, *temp]}
  - name: chain/no-duration/alone
    title: A basal with no duration is stored
    requirements: [basal.duration-from-sequence]
    steps: [&unended {send: [*endless], stored: sent}]
  - name: chain/no-duration/scheduled
    title: A scheduled basal gets its duration from the next
    requirements: [basal.duration-from-sequence]
    steps: [*unended, {send: [{<<: *next, previous: *endless}], stored: [*first, *next]}]
  - name: chain/no-duration/suspend
    title: A suspend gets its duration from the next basal
    requirements: [basal.duration-from-sequence]
    steps:
      - send: [&open {<<: *suspend, duration: $absent}, {<<: *next, previous: *open}]
        stored: [{<<: *suspend, duration: 4500000}, *next]
  - name: chain/gap/an-hour
    title: A basal is not stretched to meet a late successor
    requirements: [basal.not-lengthened]
    steps:
      - *began
      - send: [{<<: &late {<<: *next, time: 13:00}, previous: *first}]
        stored: [&as-sent {<<: *first, annotations: *maybe-marked}, *late]
  - name: chain/gap/a-month
    title: A basal is not stretched over a month without the pump
    requirements: [basal.not-lengthened]
    steps:
      - send: [*first, {<<: &next-month {<<: *next, time: 2024-02-15T10:00:00.000Z}, previous: *first}]
        stored: [*as-sent, *next-month]
  - name: chain/unknown-previous
    title: A previous that never arrived does not become a record
    requirements: [basal.previous-not-stored]
    steps: [*began, {send: [{<<: *late, previous: *next}], stored: [*as-sent, *late]}]
  - name: chain/unknown-previous-id
    title: A previous id that nothing has
    requirements: [basal.previous-not-stored]
    steps: [{send: [{<<: *first, previous: 0123456789abcdef0123456789abcdef}], stored: sent}]
  - name: chain/none
    title: Basals that join up need no previous
    requirements: [basal.duration-kept]
    apis: [jellyfish]
    steps: [{send: [*first, *next], stored: [*as-sent, *next]}]
  - name: chain/out-of-order
    title: A basal that arrives after its successor
    requirements: [batch.whole]
    apis: [jellyfish]
    steps:
      - {send: [{<<: *next, previous: *first}], stored: sent}
      - {send: [*first], stored: [*as-sent, *next]}
  - name: chain/two-devices
    title: A basal cuts nothing on another device
    requirements: [common.devices-apart]
    steps: [{send: [*first], stored: sent}, {send: [{<<: *temp, deviceId: other}], stored: sent}]
  - name: chain/repeated
    title: A chain is uploaded twice
    requirements: [repeat.changes-nothing]
    apis: [jellyfish]
    steps:
      - {send: [*first, *chained], stored: [*cut, *temp], requirements: [basal.truncated]}
      - {send: [*first, *chained]}
  - name: chain/repeated-first
    title: The cut basal, sent again, does not get its length back
    requirements: [repeat.changes-nothing]
    apis: [jellyfish]
    steps:
      - {send: [*first, *chained], stored: [*cut, *temp], requirements: [basal.truncated]}
      - {send: [*first]}
  - name: chain/repeated-from-the-middle
    title: A later upload begins, with no previous, at a basal that is stored already
    requirements: [repeat.recognised]
    apis: [jellyfish]
    steps:
      - {send: [*first, {<<: *next, previous: *first}], stored: sent, requirements: [basal.previous-not-stored]}
      - send: [*next]
        or: [{stored: [*as-sent, *next], warns: [repeat.recognised]}]
        requirements: [repeat.changes-nothing]
