# The cases that Tidepool's deployed jellyfish fails or warns on under the documented rules.
# Each reason is the id of a departure; `tidecheck explain ID` shows it.
format: 1
known:
  - reason: jellyfish.payload-nests
    cases:
      - jellyfish/scenario/upload-repeated
      - jellyfish/tuple/repeated/with-payloads
  - reason: jellyfish.previous-stored
    cases:
      - jellyfish/example/status-previous/unknown
      - jellyfish/example/v1/previous-exists-as-printed
      - jellyfish/example/v1/previous-missing
      - jellyfish/scenario/upload-lost-event
      - jellyfish/scenario/upload-out-of-order
      - jellyfish/tuple/chained-to-last-resume
      - jellyfish/tuple/middle/same-cause
      - jellyfish/tuple/unknown/empty-store
      - jellyfish/tuple/unknown/id-of-late-suspend
      - jellyfish/tuple/unknown/on-a-suspend
      - jellyfish/tuple/unknown/one-millisecond-off
  - reason: jellyfish.previous-id-refused
    cases:
      - jellyfish/tuple/previous-by-id
      - jellyfish/tuple/unknown/by-id
  - reason: jellyfish.no-expected-duration
    cases:
      - jellyfish/example/status/client
      - jellyfish/scenario/everyday-omnipod
      - jellyfish/scenario/full/everyday-omnipod
      - jellyfish/scenario/omnipod-clock-change
      - jellyfish/scenario/omnipod-timed-suspend-early
      - jellyfish/tuple/timed/ended-early
  - reason: jellyfish.no-duration-from-sequence
    cases:
      - jellyfish/chain/no-duration/scheduled
      - jellyfish/chain/no-duration/suspend
  - reason: jellyfish.negative-duration
    cases:
      - jellyfish/tuple/resume-before-suspend
  - reason: jellyfish.reason-overwritten
    cases:
      - jellyfish/tuple/middle/one
      - jellyfish/tuple/middle/two
  - reason: jellyfish.other-alarm-without-payload
    cases:
      - jellyfish/alarm/other/without-payload
  - reason: jellyfish.input-units-stored
    cases:
      - jellyfish/calibration/input-units/alone
      - jellyfish/calibration/input-units/beside-units
      - jellyfish/example/v1/calibration
  - reason: jellyfish.no-ranges
    cases:
      - jellyfish/basal/automated/duration/over-seven-days
      - jellyfish/basal/automated/rate/just-over-20
      - jellyfish/basal/automated/rate/negative
      - jellyfish/basal/scheduled/duration/over-seven-days
      - jellyfish/basal/scheduled/rate/just-over-20
      - jellyfish/basal/scheduled/rate/negative
      - jellyfish/basal/scheduled/rate/over-100
      - jellyfish/basal/suspend/duration/over-seven-days
      - jellyfish/basal/temp/duration/over-seven-days
      - jellyfish/basal/temp/rate/just-over-20
      - jellyfish/basal/temp/rate/negative
      - jellyfish/common/clock-drift/above-most
      - jellyfish/common/clock-drift/below-least
      - jellyfish/common/payload/4097-bytes
      - jellyfish/common/timezone-offset/above-most
      - jellyfish/common/timezone-offset/below-least
      - jellyfish/status/duration/negative
  - reason: jellyfish.fractions
    cases:
      - jellyfish/basal/scheduled/duration/fraction
      - jellyfish/basal/suspend/duration/fraction
      - jellyfish/bolus/dual/duration/fraction
      - jellyfish/bolus/square/duration/fraction
      - jellyfish/bolus/square/expected-duration/fraction
      - jellyfish/common/clock-drift/fraction
      - jellyfish/common/conversion/fraction
      - jellyfish/common/timezone-offset/fraction
      - jellyfish/status/duration/fraction
  - reason: jellyfish.unchecked-fields
    cases:
      - jellyfish/alarm/status/another-kind
      - jellyfish/basal/scheduled/expected-duration/fraction
      - jellyfish/basal/scheduled/expected-duration/just-below-duration
      - jellyfish/basal/scheduled/expected-duration/over-seven-days
      - jellyfish/basal/scheduled/expected-duration/text
      - jellyfish/basal/scheduled/expected-duration/zero
      - jellyfish/basal/suspend/expected-duration/fraction
      - jellyfish/basal/suspend/expected-duration/just-below-duration
      - jellyfish/basal/suspend/expected-duration/over-seven-days
      - jellyfish/basal/suspend/expected-duration/text
      - jellyfish/basal/suspend/expected-duration/zero
      - jellyfish/basal/suspend/rate/scheduled
      - jellyfish/basal/suspend/rate/zero
      - jellyfish/basal/suspend/suppressed/no-kind
      - jellyfish/basal/suspend/suppressed/other-type
      - jellyfish/basal/suspend/suppressed/suspend
      - jellyfish/basal/suspend/suppressed/suspend-under-temp
      - jellyfish/basal/suspend/suppressed/unknown-kind
      - jellyfish/basal/temp/expected-duration/just-below-duration
      - jellyfish/common/device-id/empty
      - jellyfish/reservoir-change/status/another-kind
  - reason: jellyfish.loose-times
    cases:
      - jellyfish/common/time/30-february
  - reason: jellyfish.id-from-spelling
    cases:
      - jellyfish/repeat/without-milliseconds
  - reason: jellyfish.repeats-have-effects
    cases:
      - jellyfish/chain/repeated-from-the-middle
  - reason: jellyfish.no-answer
    cases:
      - jellyfish/batch/not-a-record
  - reason: jellyfish.overrides
    cases:
      - jellyfish/example/override/ingestion
      - jellyfish/override/converted
      - jellyfish/override/duration/indefinite
      - jellyfish/override/preset/named
      - jellyfish/override/type/custom
      - jellyfish/override/type/preprandial
  - reason: jellyfish.boluses-unchecked
    cases:
      - jellyfish/bolus/automated/dose/negative
      - jellyfish/bolus/automated/dose/over-100
      - jellyfish/bolus/automated/expected/just-below
      - jellyfish/bolus/automated/expected/over-100
      - jellyfish/bolus/dual/duration/over-a-day
      - jellyfish/bolus/dual/expected-duration/just-below
      - jellyfish/bolus/dual/expected-extended/just-below
      - jellyfish/bolus/dual/expected-normal/just-below
      - jellyfish/bolus/dual/extended/negative
      - jellyfish/bolus/dual/extended/over-100
      - jellyfish/bolus/dual/normal/negative
      - jellyfish/bolus/dual/normal/over-100
      - jellyfish/bolus/normal/dose/negative
      - jellyfish/bolus/normal/dose/over-100
      - jellyfish/bolus/normal/expected/just-below
      - jellyfish/bolus/normal/expected/over-100
      - jellyfish/bolus/normal/expected/text
      - jellyfish/bolus/square/dose/negative
      - jellyfish/bolus/square/dose/over-100
      - jellyfish/bolus/square/duration/over-a-day
      - jellyfish/bolus/square/expected-duration/just-below
      - jellyfish/bolus/square/expected-duration/over-a-day
      - jellyfish/bolus/square/expected-duration/text
      - jellyfish/bolus/square/expected/just-below
      - jellyfish/bolus/square/expected/over-100
      - jellyfish/bolus/square/expected/text
  - reason: jellyfish.readings-unchecked
    cases:
      - jellyfish/cbg/value/negative
      - jellyfish/cbg/value/over-1000
      - jellyfish/cbg/value/over-55
      - jellyfish/smbg/value/negative
      - jellyfish/smbg/value/over-1000
      - jellyfish/smbg/value/over-55
  - reason: jellyfish.settings-unchecked
    cases:
      - jellyfish/settings/basal/just-over-20
      - jellyfish/settings/basal/late-first
      - jellyfish/settings/basal/negative
      - jellyfish/settings/carb-ratio/negative
      - jellyfish/settings/carb-ratio/over-250
      - jellyfish/settings/sensitivity/over-55
      - jellyfish/settings/target/high-below-low
      - jellyfish/settings/target/over-55
  - reason: jellyfish.wizard-unchecked
    cases:
      - jellyfish/wizard/bg-input/negative
      - jellyfish/wizard/bg-input/over-55
      - jellyfish/wizard/bolus/no-dose
      - jellyfish/wizard/carb-input/negative
      - jellyfish/wizard/carb-input/over-1000
      - jellyfish/wizard/carb-ratio/negative
      - jellyfish/wizard/carb-ratio/over-250
      - jellyfish/wizard/on-board/negative
      - jellyfish/wizard/on-board/over-250
      - jellyfish/wizard/recommended-carb/negative
      - jellyfish/wizard/recommended-carb/over-100
      - jellyfish/wizard/recommended-correction/below-least
      - jellyfish/wizard/recommended-correction/over-100
      - jellyfish/wizard/recommended-net/below-least
      - jellyfish/wizard/recommended-net/over-100
      - jellyfish/wizard/sensitivity/negative
      - jellyfish/wizard/sensitivity/over-55
      - jellyfish/wizard/target/high-below-low
      - jellyfish/wizard/target/high-below-target
      - jellyfish/wizard/target/over-55
