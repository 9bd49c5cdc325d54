# Jellyfish's tuples, in every shape and order. Durations are the differences of the times.
format: 1
records:
  - &suspend {type: deviceEvent, subType: status, status: suspended, reason: {suspended: automatic}, time: 10:00}
  - &resume {type: deviceEvent, subType: status, status: resumed, reason: {resumed: manual}, time: 10:30}
  - &closing {<<: *resume, previous: *suspend}
  - &closed {<<: *suspend, duration: 1800000, reason: &both {suspended: automatic, resumed: manual}}
  - &incomplete {code: status/incomplete-tuple}
  - &waiting {<<: *suspend, annotations: [*incomplete]}
  - &unknown {code: status/unknown-previous, id: {$id: missing}}
  - &unnamed {code: status/unknown-previous, id: {$optional: {$any: true}}}
  - &orphan {<<: *resume, annotations: [*unknown]}
  - &opened {send: [*suspend], stored: [*waiting], requirements: [status.incomplete-annotated]}
  - &second {<<: *suspend, reason: {suspended: manual}, time: 10:10}
  - &later {<<: *suspend, time: 12:00}
  - &later-closing {<<: *resume, time: 12:05, previous: *later}
  - &later-closed {<<: *later, duration: 300000, reason: *both}
cases:
  - name: tuple/open
    title: A suspend on its own
    requirements: [status.incomplete-annotated]
    steps: [*opened]
  - name: tuple/two-uploads
    title: A suspend, and its resume in a later upload
    requirements: [status.tuple-closed]
    steps: [*opened, {send: [*closing], stored: [*closed]}]
  - name: tuple/one-upload
    title: A suspend and its resume in one upload
    requirements: [status.tuple-closed]
    steps: [{send: [*suspend, *closing], stored: [*closed]}]
  - name: tuple/milliseconds
    title: A tuple whose times have milliseconds
    requirements: [status.tuple-closed]
    steps:
      - send: [&odd {<<: *suspend, time: 10:00:00.635}, {<<: *resume, time: 10:05:12.008, previous: *odd}]
        stored: [{<<: *odd, duration: 311373, reason: *both}]
  - name: tuple/across-offsets
    title: A tuple across a clock change lasts by UTC, not by the pump's clock
    requirements: [status.tuple-closed]
    steps:
      - send: [*suspend, {<<: *closing, timezoneOffset: 60}]
        stored: [*closed]
  - name: tuple/resume-in-another-offset
    title: A resume whose time is written with an offset
    requirements: [status.tuple-closed]
    steps:
      - send: [*suspend, {<<: *closing, time: 2024-01-15T12:30:00.000+02:00}]
        stored: [*closed]
  - name: tuple/previous-spelt-otherwise
    title: A previous whose time is the same moment, spelt otherwise
    requirements: [open.whole-or-nothing]
    apis: [jellyfish]
    steps:
      - send: [*suspend, {<<: *resume, previous: {<<: *suspend, time: 2024-01-15T10:00:00Z}}]
        stored: [*closed]
        or: [{stored: [*waiting, {<<: *orphan, previous: {$optional: {$any: true}}}]}]
  - name: tuple/a-hundred-days
    title: A pump vacation
    requirements: [status.duration-unbounded]
    apis: [jellyfish]
    steps:
      - send: [*suspend, {<<: *closing, time: 2024-04-24T10:00:00.000Z}]
        stored: [{<<: *closed, duration: 8640000000}]
  - name: tuple/two-in-a-row
    title: Two tuples, one after the other
    requirements: [status.tuple-closed]
    steps: [{send: [*suspend, *closing, *later, *later-closing], stored: [*closed, *later-closed]}]
  - name: tuple/later-one-first
    title: Two tuples, the later one uploaded first
    requirements: [status.tuple-closed]
    steps:
      - {send: [*later, *later-closing], stored: [*later-closed]}
      - {send: [*suspend, *closing], stored: [*closed, *later-closed]}
  - name: tuple/interleaved
    title: A resume closes the suspend that it names, not the latest
    requirements: [status.tuple-closed]
    steps:
      - {send: [*suspend, *later], stored: [*waiting, &later-waiting {<<: *later, annotations: [*incomplete]}]}
      - {send: [*closing], stored: [*closed, *later-waiting]}
      - {send: [*later-closing], stored: [*closed, *later-closed]}
  - name: tuple/chained-to-last-resume
    title: A new suspend that names the last tuple's resume leaves that tuple alone
    requirements: [status.tuple-closed]
    steps:
      - {send: [*suspend, *closing], stored: [*closed]}
      - send: [{<<: *later, previous: *resume}, *later-closing]
        stored:  # the resume was never stored, so it may count as unknown
          - *closed
          - {<<: *later-closed, annotations: [{$optional: *unknown}]}
  - name: tuple/two-devices
    title: A resume closes nothing on another device
    requirements: [common.devices-apart]
    apis: [jellyfish]
    steps:
      - send: [*suspend, {<<: *suspend, deviceId: other}, *closing]
        stored: [*closed, {<<: *waiting, deviceId: other}]
  - name: tuple/own-annotation
    title: Closing a tuple removes only the service's annotation
    requirements: [common.annotations-kept]
    apis: [jellyfish]
    steps:
      - send: [&noted {<<: *suspend, annotations: [&note {code: uncertain-timestamp}]}]
        stored: [{<<: *noted, annotations: [*note, *incomplete]}]
      - send: [{<<: *resume, previous: *noted}]
        stored: [{<<: *closed, annotations: [*note]}]
  - name: tuple/reasons/manual-automatic
    title: A manual suspend that ends by itself
    requirements: [status.reasons-merged]
    steps:
      - send: [*second, {<<: *resume, reason: {resumed: automatic}, previous: *second}]
        stored: [{<<: *second, duration: 1200000, reason: {suspended: manual, resumed: automatic}}]
  - name: tuple/reasons/automatic-manual
    title: An automatic suspend that the user ends
    requirements: [status.reasons-merged]
    steps: [{send: [*suspend, *closing], stored: [*closed]}]
  - name: tuple/payloads/both
    title: Both events have payloads, with a key in common
    requirements: [status.payloads-merged]
    steps:
      - send:
          - &low {<<: *suspend, payload: &cause {cause: low_glucose, threshold: 0}}
          - &timed-out {<<: *resume, payload: &ending {cause: timed_out}, previous: *low}
        stored: [&merged {<<: *closed, payload: {suspended: *cause, resumed: *ending}}]
  - name: tuple/payloads/suspend-only
    title: Only the suspend has a payload
    requirements: [status.payloads-merged]
    steps:
      - send: [*low, {<<: *resume, previous: *low}]
        stored: [{<<: *closed, payload: {$one_of: [{suspended: *cause}, *cause]}}]
  - name: tuple/payloads/resume-only
    title: Only the resume has a payload
    requirements: [status.payloads-merged]
    steps:
      - send: [*suspend, {<<: *closing, payload: *ending}]
        stored: [{<<: *closed, payload: {resumed: *ending}}]
  - name: tuple/previous-by-id
    title: A resume that names its suspend by id
    requirements: [status.previous-by-id]
    steps:
      - {<<: *opened, stored: [{<<: *waiting, id: {$id: suspend}}]}
      - {send: [{<<: *resume, previous: {$id: suspend}}], stored: [*closed]}
  - name: tuple/unknown/by-id
    title: A resume that names an id that nothing has
    requirements: [status.previous-by-id]
    steps:
      - send: [{<<: *resume, previous: 0123456789abcdef0123456789abcdef}]
        stored: [{<<: *resume, annotations: [{code: status/unknown-previous, id: 0123456789abcdef0123456789abcdef}]}]
  - name: tuple/unknown/empty-store
    title: A resume whose suspend never arrived
    requirements: [status.unknown-previous, status.previous-not-stored]
    steps: [{send: [*closing], stored: [*orphan]}]
  - name: tuple/unknown/one-millisecond-off
    title: A previous that misses the suspend by a millisecond
    requirements: [status.unknown-previous]
    steps:
      - *opened
      - send: [{<<: *resume, previous: {<<: *suspend, time: 10:00:00.001}}]
        stored: [*waiting, *orphan]
  - name: tuple/unknown/on-a-suspend
    title: A suspend whose previous never arrived
    requirements: [status.unknown-previous, status.previous-not-stored]
    steps:
      - send: [{<<: *second, previous: *suspend}]
        stored: [{<<: *second, annotations: [*unknown, {$optional: *incomplete}]}]
  - name: tuple/unknown/id-of-late-suspend
    title: The annotation names the suspend that arrives later
    requirements: [status.unknown-previous-id]
    errata: [placeholder-id]
    steps:
      - {send: [*closing], stored: [*orphan], requirements: [status.unknown-previous]}
      - send: [*suspend]
        stored: [*orphan, {<<: *waiting, id: {$id: missing}}]
        or: [{stored: [*closed]}]
  - name: tuple/no-previous/alone
    title: A resume with no previous
    requirements: [status.resume-without-previous]
    errata: [orphan-resume]
    steps: [{send: [*resume], stored: [&bare {<<: *resume, annotations: [*unnamed]}]}]
  - name: tuple/no-previous/after-a-suspend
    title: A resume with no previous does not close the open suspend
    requirements: [status.resume-without-previous]
    steps: [*opened, {send: [*resume], stored: [*waiting, *bare]}]
  - name: tuple/middle/one
    title: A second suspend inside a tuple
    requirements: [status.middle-events]
    errata: [middle-event]
    steps:
      - *opened
      - send: [&middle {<<: *second, previous: *suspend}]
        stored:
          - &link {<<: *suspend, duration: 600000, reason: {suspended: automatic, resumed: {$optional: {$any: true}}}}
          - {<<: *second, annotations: [*incomplete]}
        or:
          - stored: [{<<: *waiting, duration: 600000}]
          - stored: [{<<: *waiting, duration: 600000}, {<<: *second, annotations: [{$optional: *incomplete}]}]
      - send: [{<<: *resume, previous: *second}]
        stored: [*link, {<<: *second, duration: 1200000, reason: {suspended: manual, resumed: manual}}]
        or: [{stored: [*closed]}]
  - name: tuple/middle/two
    title: Three suspends and a resume in one upload
    requirements: [status.middle-events]
    errata: [middle-event]
    steps:
      - send:
          - *suspend
          - *middle
          - {<<: &third {<<: *second, time: 10:25}, previous: *second}
          - {<<: *resume, previous: *third}
        stored:
          - *link
          - {<<: *second, duration: 900000, reason: {suspended: manual, resumed: {$optional: {$any: true}}}}
          - {<<: *third, duration: 300000, reason: {suspended: manual, resumed: manual}}
        or: [{stored: [*closed]}]
  - name: tuple/middle/same-cause
    title: A second suspend with the same cause
    requirements: [status.middle-events, status.previous-not-stored]
    errata: [middle-event]
    steps:
      - send: [*suspend, {<<: &again {<<: *suspend, time: 10:10}, previous: *suspend}, {<<: *resume, previous: *again}]
        stored: [*link, {<<: *again, duration: 1200000, reason: *both}]
        or: [{stored: [*closed]}]
  - name: tuple/timed/ended-early
    title: A two-hour suspend is resumed after half an hour
    requirements: [status.timed-suspend]
    errata: [expected-duration-on-status]
    steps:
      - send: [&timed {<<: *suspend, duration: 7200000}]
        stored: [{<<: *timed, annotations: [*incomplete]}]
        requirements: [status.incomplete-annotated]
      - send: [{<<: *resume, previous: *timed}]
        stored: [{<<: *closed, expectedDuration: 7200000}]
  - name: tuple/timed/on-time
    title: A timed suspend is resumed just as it ends
    requirements: [status.timed-suspend]
    steps:
      - send: [&exact {<<: *suspend, duration: 1800000}, {<<: *resume, previous: *exact}]
        stored: [{<<: *closed, expectedDuration: {$optional: 1800000}}]
  - name: tuple/timed/overrun
    title: A timed suspend lasts until the resume, even past its timer
    requirements: [status.timed-suspend]
    steps:
      - send: [&short {<<: *suspend, duration: 600000}, {<<: *resume, previous: *short}]
        stored: [*closed]
  - name: tuple/resume-before-suspend
    title: A resume dated before its suspend
    requirements: [status.never-negative]
    steps:
      - *opened
      - send: [{<<: &early {<<: *resume, time: 09:30}, previous: *suspend}]
        answer: rejected
        or:
          - answer: accepted
          - stored: [*waiting, {<<: *early, annotations: [{$any: true}]}]
          - stored: [{<<: *closed, duration: 0, annotations: {$optional: {$any: true}}}]
  - name: tuple/repeated/whole
    title: A tuple is uploaded twice
    requirements: [repeat.changes-nothing]
    apis: [jellyfish]
    steps: [{send: [*suspend, *closing], stored: [*closed]}, {send: [*suspend, *closing]}]
  - name: tuple/repeated/with-payloads
    title: A tuple with payloads is uploaded three times
    requirements: [repeat.changes-nothing]
    apis: [jellyfish]
    steps:
      - {send: [*low, *timed-out], stored: [*merged], requirements: [status.payloads-merged]}
      - {send: [*low, *timed-out]}
      - {send: [*low, *timed-out]}
  - name: tuple/repeated/suspend-only
    title: A suspend sent again does not reopen its tuple
    requirements: [repeat.changes-nothing]
    apis: [jellyfish]
    steps: [{send: [*suspend, *closing], stored: [*closed]}, {send: [*suspend]}]
  - name: tuple/repeated/open
    title: An open suspend is sent twice, and then closed
    requirements: [repeat.changes-nothing]
    apis: [jellyfish]
    steps: [*opened, {send: [*suspend]}, {send: [*suspend, *closing], stored: [*closed]}]
  - name: tuple/repeated/orphan
    title: A resume with no previous is sent twice
    requirements: [repeat.changes-nothing]
    apis: [jellyfish]
    steps: [{send: [*resume], stored: [*bare]}, {send: [*resume]}]
