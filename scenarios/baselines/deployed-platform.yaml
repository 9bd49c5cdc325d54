# The cases that Tidepool's deployed platform fails or warns on under the documented rules.
# Each reason is the id of a departure; `tidecheck explain ID` shows it.
format: 1
known:
  - reason: platform.previous-dropped
    cases:
      - platform/basal/scheduled/previous/id
      - platform/basal/scheduled/previous/object
      - platform/basal/suspend/previous/object
      - platform/status/previous/id
      - platform/status/previous/object
  - reason: platform.fields-dropped
    cases:
      - platform/example/pump-settings/client
      - platform/example/pump-settings/ingestion
      - platform/example/pump-settings/storage
      - platform/example/v1/time-change
      - platform/scenario/clock-am-pm
      - platform/scenario/clock-change-during-suspend
      - platform/scenario/clock-change-during-temp
      - platform/scenario/clock-drift
      - platform/scenario/clock-drift-fast
      - platform/scenario/clock-wrong-year
      - platform/scenario/dst-autumn
      - platform/scenario/dst-late
      - platform/scenario/dst-spring
      - platform/scenario/full/bolus-clock-change
      - platform/scenario/omnipod-clock-change
      - platform/scenario/travel-date-line
      - platform/scenario/travel-half-hour-zone
      - platform/time-change/reasons/correction
      - platform/time-change/reasons/from_daylight_savings
      - platform/time-change/reasons/other
      - platform/time-change/reasons/text
      - platform/time-change/reasons/to_daylight_savings
      - platform/time-change/reasons/travel
      - platform/time-change/reasons/two
      - platform/time-change/reasons/unknown
      - platform/time-change/timezone/named
  - reason: platform.rate-up-to-100
    cases:
      - platform/basal/automated/rate/just-over-20
      - platform/basal/scheduled/rate/just-over-20
      - platform/basal/suspend/suppressed-rate/just-over-20
      - platform/basal/temp/rate/just-over-20
      - platform/settings/basal/just-over-20
  - reason: platform.resumed-accepted
    cases:
      - platform/status/status/resumed
  - reason: platform.status-without-duration
    cases:
      - platform/status/duration/missing
      - platform/status/duration/null
  - reason: platform.any-reason
    cases:
      - platform/status/reason-resumed/other-word
      - platform/status/reason-resumed/unknown
      - platform/status/reason-suspended/number
      - platform/status/reason-suspended/other-word
      - platform/status/reason-suspended/unknown
      - platform/status/reason-suspended/wrong-case
  - reason: platform.other-alarm-without-payload
    cases:
      - platform/alarm/other/without-payload
  - reason: platform.empty-refused
    cases:
      - platform/common/annotations/none
  - reason: platform.lists-unchecked
    cases:
      - platform/common/annotations/repeated
      - platform/common/notes/none
  - reason: platform.loose-times
    cases:
      - platform/common/device-time/with-fraction
  - reason: platform.repeats-survive
    cases:
      - platform/link/status-sent-too
      - platform/repeat/in-another-offset
      - platform/repeat/in-one-batch
  - reason: platform.zero-bolus
    cases:
      - platform/bolus/dual/both/zero
      - platform/bolus/normal/dose/zero
      - platform/bolus/square/dose/zero
  - reason: platform.glucose-rounded
    cases:
      - platform/cbg/value/unrounded
      - platform/smbg/value/unrounded
  - reason: platform.settings-optional
    cases:
      - platform/settings/basal/a-day-on
      - platform/settings/carb-ratio/a-day-on
      - platform/settings/sensitivity/a-day-on
      - platform/settings/target/a-day-on
