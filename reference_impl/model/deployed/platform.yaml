# Where the platform takes, refuses or stores other records than Tidepool's documentation says.
# `schema` is a JSON merge patch on the definitions in ../schemas: null removes, true allows all.
# Departures in behaviour are listed in ../../platform/departures.yaml.

- id: platform.previous-dropped
  documented: "`previous` is not allowed."
  deployed: It is dropped without a word.
  schema:
    platform.common: {properties: {previous: null}}
- id: platform.fields-dropped
  documented: What is stored is what was sent.
  deployed: >-
    Unknown fields and nulls are dropped at every depth. So are `guid`, `inputUnits`, a rate on a
    suspend, the `reasons` and `timezone` of a time change, and the `sleepSchedules`,
    `dosingEnabled` and `bgTargetPreMealTarget` of a pump's settings.
  schema:
    common: {properties: {guid: null, uploadId: null, createdTime: null, modifiedTime: null}}
    basal.suspend: {properties: {rate: null}}
    change: {properties: {reasons: null, timezone: null}}
    pumpSettings: {properties: {sleepSchedules: null, dosingEnabled: null, bgTargetPreMealTarget: null}}
- id: platform.rate-up-to-100
  documented: A rate above 20 U/h is refused.
  deployed: Rates up to 100 are taken.
  schema:
    rate: {maximum: 100}
- id: platform.resumed-accepted
  documented: The only status is `suspended`.
  deployed: "`resumed` is stored too."
  schema:
    platform.deviceEvent.status: {properties: null}
    client.deviceEvent.status: {dependentSchemas: null}
- id: platform.status-without-duration
  documented: A status needs a duration.
  deployed: It is optional.
  schema:
    platform.deviceEvent.status: {required: null}
- id: platform.any-reason
  documented: A reason is `manual` or `automatic`, for the suspend and for the resume.
  deployed: Any object that is not empty passes.
  schema:
    reason: {properties: null, minProperties: 1, x-maxGoBytes: 4096}
    deviceEvent.status: {allOf: null}
    client.deviceEvent.status: {properties: {reason: true}}
- id: platform.other-alarm-without-payload
  documented: An alarm of type `other` needs a payload.
  deployed: It is accepted without.
  schema:
    deviceEvent.alarm: {allOf: null}
- id: platform.calibration-units
  documented: A calibration may come with `inputUnits` alone.
  deployed: It needs `units`.
  schema:
    deviceEvent.calibration: {required: [units, value], x-anyOf: null, properties: {inputUnits: null}}
- id: platform.empty-refused
  documented: There may be no annotations in the list.
  deployed: An empty list of annotations is refused.
  schema:
    annotations: {minItems: 1}
- id: platform.lists-unchecked
  documented: Annotations do not repeat, and a list of notes is not empty.
  deployed: Repeats are stored, and an empty list of notes is dropped.
  schema:
    annotations: {uniqueItems: null}
    common: {properties: {notes: {minItems: null}}}
- id: platform.own-codes
  documented: A fault gets the error code of the rule that it breaks.
  deployed: >-
    A wrong `source` is out of range, an empty formulation lacks `simple`, and some times are read as
    text and others as times. Limits that hang on a wrong `type` or `primeTarget` go unreported.
  schema:
    platform.common: {properties: {source: {x-codes: {enum: value-out-of-range}}}}
    origin: {properties: {time: {x-codes: {type: type-not-string, pattern: value-not-valid}, x-stored: false}}}
    association: {properties: {id: {minLength: null}, url: {minLength: null}}}
    formulation:
      x-anyOf: null
      if: {anyOf: [{required: [compounds]}, {required: [name]}]}
      else: {required: [simple]}
    basal.temp: {x-anyOf: null}
    suppressed.temp: {x-anyOf: null}
    deviceEvent.prime: {properties: {volume: {minimum: null}}}
    clock:
      properties: {time: {x-codes: {type: type-not-time, pattern: value-not-parsable}, x-stored: as if utc}}
    deviceEvent.timeChange: {x-anyOf: null}
    platform.deviceEvent.timeChange:
      else: {x-anyOf: [to, change], x-codes: {x-anyOf: values-not-exist-for-one}}
- id: platform.loose-times
  documented: A time is RFC 3339, and `deviceTime` has whole seconds.
  deployed: A one-digit hour and a comma pass, and `deviceTime` may have a fraction.
  schema:
    moment: {pattern: "^{day}T([01]?[0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]([.,][0-9]+)?(Z|[-+]([01][0-9]|2[0-4]):([0-5][0-9]|60))$"}
    localTime: {pattern: "^{day}T([01]?[0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]([.,][0-9]+)?$"}
    client.localTime: # what either service takes
      pattern: "^[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])T(([01]?[0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]([.,][0-9]+)?|24:00:00)$"
- id: platform.other-types
  documented: The types of the data model are accepted.
  deployed: "`upload`, `deviceStatus`, and the device events `sensorEvent`, `settingsChange` and `transmitterEvent` are refused."
  schema:
    platform.common:
      properties:
        type:
          enum: [alert, basal, bloodKetone, bolus, cbg, cgmSettings, controllerSettings, controllerStatus,
                 deviceEvent, dosingDecision, food, insulin, physicalActivity, pumpSettings, pumpStatus,
                 reportedState, smbg, water, wizard]
    deviceEvent:
      properties:
        subType: {enum: [alarm, calibration, prime, pumpSettingsOverride, reservoirChange, status, timeChange]}
- id: platform.zero-bolus
  documented: A bolus of no insulin is refused, unless an expected dose shows that it was cancelled.
  deployed: Only an automated one is.
  schema:
    platform.bolus.normal: null
    platform.bolus.square: null
    platform.bolus.dual/square: null
- id: platform.delivered-is-blamed
  documented: An expected dose or duration below the actual one is out of range.
  deployed: The error names the actual one instead, unless the bolus is automated.
  schema:
    bolus.normal: &normalBlamed
      dependentSchemas: {expectedNormal: {x-ordered: [], x-atMost: [normal, expectedNormal]}}
    bolus.dual/square: *normalBlamed
    extendedPart:
      dependentSchemas:
        expectedDuration: {x-ordered: null, x-atMost: [duration, expectedDuration]}
        expectedExtended: {x-ordered: null, x-atMost: [extended, expectedExtended]}
- id: platform.settings-optional
  documented: Settings have units and all four schedules, and each segment starts before midnight.
  deployed: Only `activeSchedule` is required, and a segment may start at 86400000.
  schema:
    platform.pumpSettings: {$ref: null}
    start: {minimum: null, maximum: 86400000}
    client.start: {maximum: 86400000}
- id: platform.glucose-rounded
  documented: Glucose in mg/dL is divided by 18.01559 and stored without rounding.
  deployed: It is rounded to five decimals.
- id: platform.stored-otherwise
  documented: What is stored is what was sent.
  deployed: >-
    Tags and manufacturers are sorted, the times inside a record are cut to milliseconds in UTC (Go's
    zero time is dropped), and a monitor's `rateOfChangeAlerts` comes back as `rateOfChangeAlert`.
- id: platform.one-event-a-moment
  documented: Two alarms or primes of different kinds at one time are two records.
  deployed: They have the same hash, so a deduplicator takes one for a repeat of the other.
  schema:
    deviceEvent.alarm: {x-identity: null}
    deviceEvent.prime: {x-identity: null}
- id: platform.parse-errors-first
  documented: A refusal names every fault in the batch.
  deployed: A wrong type, or an unknown kind of record, hides all other faults. A null record is skipped.
- id: platform.data-set-body
  documented: Unknown keys in a new data set are ignored.
  deployed: They are refused, as is a `version` of under five characters.
  schema:
    dataSet:
      additionalProperties: false
      properties:
        createdTime: &evenZero {$ref: moment}
        deletedTime: *evenZero
        id: {$ref: dataId}
        modifiedTime: *evenZero
        time: *evenZero
        version: {minLength: 5, x-codes: {minLength: length-out-of-range}}
