# What `check` looks for. The key is the id of its results.
#   excused_by: on a record with an annotation code that contains one of these, it is only a warning
#   may_heal: a record that is yet to come could put it right
format: 1
checks:
  record/not-json:
    requirement: upload.json
    advice: Leave out a value that is not known. No service can read this one.
  record/repeated-key:
    requirement: upload.keys-once
    advice: Send each key once. A service keeps only the last.
  record/missing-field:
    requirement: upload.required-fields
    advice: Add the field.
  record/wrong-value:
    requirement: upload.field-values
    advice: Correct the value. If an optional field is not known, leave it out.
  record/out-of-range:
    requirement: upload.ranges
    advice: Check the units, and the subtraction that gave this value.
  record/out-of-advised-range:
    requirement: upload.ranges-advised
    advice: Check the units. Split a long basal into pieces of at most five days.
  record/expected-below-actual:
    requirement: upload.expected-duration
    advice: Send expectedDuration only if the event was cut short, and never stretch a duration over a gap.
  record/forbidden-field:
    requirement: upload.forbidden-fields
    advice: Remove the field.
  record/unknown-field:
    requirement: upload.known-fields
    advice: Correct its spelling, or move it into `payload`.
  record/inadvisable:
    requirement: upload.advised-fields
    advice: The pages leave this open, so one service may take it and another not.
  record/nested-payload:
    requirement: upload.payload-flat
    advice: Do not send a resume again once it has been merged. Jellyfish wraps the payload anew each time.
  record/units:
    requirement: upload.units
    advice: Convert the value.
  time/local:
    requirement: upload.local-time
    advice: Derive `time` from `deviceTime` with the offsets that the record carries.
    excused_by: [uncertain-timestamp]
  time/no-such-zone:
    requirement: upload.real-zone
    advice: Keep timezoneOffset within -720 to 840 minutes, and put whole days into conversionOffset.
  time/offsets:
    requirement: upload.offsets-follow-changes
    advice: Send a timeChange for each change of the clock, and adjust the offsets of the records before it.
    may_heal: true
  time/future:
    requirement: upload.not-in-future
    advice: Check the pump's clock and the time zone that was chosen.
  stream/gap:
    requirement: upload.no-gaps
    advice: Send every basal, scheduled ones too, each lasting until the next begins.
    excused_by: &unsure
      [unknown-duration, fabricated, mismatched-series, flat-rate, one-second-gap, basal/time-change,
       out-of-sequence, uncertain-timestamp]
    may_heal: true
  stream/overlap:
    requirement: upload.no-overlaps
    advice: End each where the next begins, and keep the programmed length in expectedDuration.
    excused_by: *unsure
  stream/duplicate:
    requirement: upload.no-repeats
    advice: Send each event once.
  stream/conflict:
    requirement: upload.no-repeats
    advice: Send one record for each event. A service keeps one of the two, or both.
    excused_by: [uncertain-timestamp, unknown-duration, final-basal]
  stream/two-device-ids:
    requirement: upload.one-device-id
    advice: Build the deviceId in one way. A service cannot tell that these are one pump, and counts its insulin twice.
  suspend/delivery:
    requirement: upload.nothing-while-suspended
    advice: Send a suspend basal for as long as the status lasts, or correct the status.
    excused_by: &unsure-suspend
      [incomplete-tuple, unknown-previous, unknown-duration, fabricated, brief-suspend, out-of-sequence,
       uncertain-timestamp]
  suspend/disagreement:
    requirement: upload.suspends-agree
    advice: Take the status and its suspend basals from the same two moments.
    excused_by: *unsure-suspend
    may_heal: true
  suspend/no-status:
    requirement: upload.suspend-has-status
    advice: Upload a status event for each suspend.
    may_heal: true
  suspend/alarm:
    requirement: upload.alarm-stops-delivery
    advice: End the basal at the alarm, and send a suspend basal and a status from there.
    excused_by: [uncertain-timestamp, unknown-duration, final-basal]
  suppressed/percent:
    requirement: upload.percent-of-suppressed
    advice: Send percent as a ratio, and split the temp where the scheduled rate changes.
    excused_by: [off-schedule-rate, fabricated, temp-without-rate-change]
  suppressed/neighbours:
    requirement: upload.suppressed-fits
    advice: Put into `suppressed` what would have run at that time.
  link/previous:
    requirement: upload.chain
    advice: Set `previous` to the event just before, exactly as it was sent, and send them in order.
    excused_by: [mismatched-series, unknown-previous, out-of-sequence]
    may_heal: true
  link/status:
    requirement: upload.links
    advice: Upload the status as well as embedding it.
    may_heal: true
