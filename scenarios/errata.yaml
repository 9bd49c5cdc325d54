# Where Tidepool's documentation is wrong or disagrees with itself, and how this project rules.
format: 1
errata:
  - id: previous-an-hour-off
    where: DeviceEvent V1, "Event submitted with previous that exists"
    what: The `previous` is dated 00:00, but the suspend was sent at 01:00.
    ruling: A misprint for 01:00. As printed it is an unknown previous, and both are tested.
  - id: suspend-with-resumed-reason
    where: DeviceEvent V1, "Event submitted with previous that does NOT exist"
    what: The suspend is sent with `reason.resumed`, and stored with `reason.suspended`.
    ruling: A misprint for `reason.suspended`.
  - id: day-zero
    where: DeviceEvent V1, "Event submitted with previous that does NOT exist"
    what: The stored date is `2014-01-00`.
    ruling: A misprint for `2014-01-01`.
  - id: abridged
    where: DeviceEvent V1, all examples
    what: They have no `uploadId` or `deviceTime`, and their `source` is `example`.
    ruling: The common fields are filled in, and `source` left out, before sending.
  - id: trailing-comma
    where: Uploading sequences of status events, last example
    what: A comma follows the last member of `reason`.
    ruling: A misprint.
  - id: placeholder-id
    where: DeviceEvent V1, and Uploading sequences of status events
    what: The `id` in `status/unknown-previous` is a placeholder.
    ruling: Ids are opaque. It must equal the id that the missing event gets once uploaded.
  - id: sample-upload-id
    where: Suspend Basals
    what: "`SampleUploadId` breaks the page's own pattern, and `id` is required but absent on ingestion."
    ruling: A placeholder. `id` is required on output only.
  - id: five-or-seven-days
    where: Suspend Basals, and Basal deliveryType scheduled
    what: The longest duration is five days in the prose and seven in the schema.
    ruling: Up to five days must pass, over seven must fail, and what lies between is open.
  - id: reason-unknown
    where: DeviceEvent V1, and Device event subType status
    what: The reason `unknown` is allowed, and later not.
    ruling: Open on jellyfish, refused on the platform.
  - id: middle-event
    where: DeviceEvent V1, and Uploading sequences of status events
    what: A middle event updates "the previous" event on one page and "the initial" one on the other.
    ruling: One merged suspend or a gapless chain passes. The reference stores a chain.
  - id: orphan-resume
    where: Device event subType status, and Uploading sequences of status events
    what: The only stored status is `suspended`, yet an orphan `resumed` is stored.
    ruling: The orphan is stored, annotated.
  - id: embedded-status
    where: DeviceEvent V1, "Alarm" and "Reservoir Change"
    what: An embedded `status` is kept on one and reduced to its id on the other. Later pages reduce both.
    ruling: The reference reduces both. On a jellyfish alarm, either passes.
  - id: calibration-units
    where: DeviceEvent V1, "Calibration"
    what: It has `inputUnits`, never stored, and the value is untouched. Later pages have `units`, and convert.
    ruling: Each spelling follows its own page.
  - id: expected-duration-on-status
    where: Device event subType status
    what: Only jellyfish is said to add `expectedDuration`, yet the ingestion example has it.
    ruling: The platform accepts it. Jellyfish adds it when a timed suspend ends early.
  - id: uneven-durations
    where: Suspend Basals, and Basal deliveryType scheduled
    what: There are to be no gaps or overlaps, yet pulses make durations a little off.
    ruling: Uneven durations are fine, but the stream joins up to within a second.
  - id: ranges-on-jellyfish
    where: Basal deliveryType scheduled
    what: The ranges are said of the platform API only.
    ruling: On jellyfish, a value out of range breaks a `should`.
  - id: carb-or-carbs
    where: Pump Settings
    what: The prose and the examples have `units.carbs`, but the schema on the same page requires `units.carb`.
    ruling: A misprint for `carb`, which is what the platform takes. The examples are tested as printed and as corrected.
  - id: empty-target
    where: Pump Settings, all examples
    what: A preset has an empty `bgTarget`, which is none of the shapes that a target may have.
    ruling: It is left out, which the page says means no change.
  - id: settings-units
    where: Pump Settings, and Units
    what: "`units.bg` is what the pump displays on one page, and becomes mmol/L on the other."
    ruling: The values are converted. Either unit may be stored in `units.bg`.
  - id: trend-rate-units
    where: Continuous Blood Glucose
    what: The ingestion example has a trend rate in mg/dL and the stored ones in mmol/L, but no conversion is described.
    ruling: The rate may be stored as sent or converted.
  - id: equal-expected-dose
    where: Bolus Insulin, and Normal Bolus
    what: An expected dose must be greater than the delivered one in the prose. The schema has no such rule.
    ruling: A smaller one must be refused, and an equal one is open.
  - id: wizard-without-bolus
    where: Bolus Calculator Records
    what: The older page requires `bolus` on the platform. The newer one asks uploaders for it, and its schema does not.
    ruling: Open on the platform, accepted on jellyfish.
