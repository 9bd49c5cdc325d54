# Where Tidepool's services take or refuse other records than their documentation says.
# `schema` is a JSON merge patch on the definitions in schemas/: null removes, true allows all.
# Departures in behaviour are listed beside each API, in its own departures.yaml.

- id: jellyfish.previous-stored
  documented: "`previous` is never stored."
  deployed: It stays on a status whose previous is unknown, on the middle event of a tuple, and on any other device event.
  schema:
    client.common: {properties: {previous: true}}
- id: jellyfish.previous-id-refused
  documented: The `previous` of a status may be an id.
  deployed: It must be an object.
  schema:
    jellyfish.deviceEvent.status: {properties: {previous: {type: object}}}
- id: jellyfish.other-alarm-without-payload
  documented: An alarm of type `other` needs a payload.
  deployed: It is accepted without.
  schema:
    deviceEvent.alarm: {allOf: null}
- id: jellyfish.input-units-stored
  documented: A calibration may come with `inputUnits`, which is never stored.
  deployed: It needs `units`, and `inputUnits` is stored like any unknown field.
  schema:
    deviceEvent.calibration: {x-anyOf: null, properties: {inputUnits: true}}
    jellyfish.deviceEvent.calibration: {required: [units]}
    client.deviceEvent.calibration: {properties: {inputUnits: true}}
- id: jellyfish.unknown-reason-refused
  documented: One page allows the reason `unknown`; a later one does not.
  deployed: It is refused.
  schema:
    jellyfish.deviceEvent.status: {properties: {reason: null}}
- id: jellyfish.reason-for-either-status
  documented: The key in `reason` is the name of the event's own status.
  deployed: Either key will do.
  schema:
    deviceEvent.status: {allOf: null}
    reason: {x-anyOf: [suspended, resumed]}
- id: jellyfish.no-ranges
  documented: Rates, durations, offsets and payloads have ranges.
  deployed: Only a basal's duration and a temp's percent are checked, and only for being negative.
  schema:
    rate: &unbounded {minimum: null, maximum: null}
    percent: {maximum: null}
    basalDuration: {maximum: null}
    client.basal: {properties: {duration: {minimum: -1.0e+300}}}
    statusDuration: *unbounded
    payload: {x-maxBytes: null}
    calibrationRange: {allOf: null}
    deviceEvent.prime: {properties: {volume: *unbounded}}
    common:
      properties: {clockDriftOffset: *unbounded, conversionOffset: *unbounded, timezoneOffset: *unbounded}
- id: jellyfish.fractions
  documented: Durations and offsets are whole numbers.
  deployed: Any number will do.
  schema:
    basalDuration: &number {type: number}
    statusDuration: *number
    common:
      properties: {clockDriftOffset: *number, conversionOffset: *number, timezoneOffset: *number}
- id: jellyfish.unchecked-fields
  documented: Every field of the data model has a type and rules.
  deployed: >-
    `expectedDuration`, the inside of `suppressed` and of an embedded status, a rate on a suspend,
    an empty `deviceId` and most optional common fields are stored unread.
  schema:
    common:
      properties:
        {annotations: true, associations: true, createdTime: true, guid: true, id: true, location: true,
         modifiedTime: true, notes: true, origin: true, payload: true, source: true, tags: true,
         timezone: true, deviceId: {minLength: null}, uploadId: {minLength: null}}
    formulation: true
    basal: {dependentSchemas: null, properties: {expectedDuration: true, suppressed: {type: object}}}
    basal.suspend: {properties: {rate: true}}
    underAutomated: &anyObject {required: null, properties: null, allOf: null}
    underTemp: *anyObject
    underSuspend: *anyObject
    deviceEvent.status: {dependentSchemas: null, properties: {expectedDuration: true}}
    deviceEvent.alarm: &holdsStatus {properties: {payload: {type: object}, status: {x-embeds: null}}}
    deviceEvent.reservoirChange: *holdsStatus
    jellyfish.deviceEvent.alarm: &namesStatus
      properties: {status: {type: object, required: [type, subType, time, deviceId]}}
    jellyfish.deviceEvent.reservoirChange: *namesStatus
    deviceEvent.timeChange: {properties: {payload: {type: object}, from: true, method: true, to: true}}
- id: jellyfish.loose-times
  documented: A time is a real date and time in RFC 3339.
  deployed: What JavaScript can read will do, so 30 February becomes a day in March.
  schema:
    time:
      pattern: "^[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])[Tt ](([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9](\\.[0-9]+)?)?|24:00(:00(\\.0+)?)?)(Z|[-+]([01][0-9]|2[0-3]):[0-5][0-9])$"
    localTime:
      pattern: "^[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])T(([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]|24:00:00)$"
- id: jellyfish.other-types
  documented: The types of the data model are accepted.
  deployed: Jellyfish has its own list of types, knows only the `change` form of a time change, and refuses null only where a field is required.
  schema:
    jellyfish.common:
      required: [deviceId, uploadId]
      properties:
        type:
          enum: [basal, bloodKetone, bolus, cbg, cgmSettings, deviceEvent, food, grabbag, insulin, note,
                 physicalActivity, pumpSettings, reportedState, smbg, upload, urineKetone, wizard]
    jellyfish.basal: {required: [deviceTime]}
    jellyfish.deviceEvent: {required: [deviceTime]}
    jellyfish.deviceEvent.timeChange: {required: [change]}
- id: platform.previous-dropped
  documented: "`previous` is not allowed."
  deployed: It is dropped without a word.
  schema:
    platform.common: {properties: {previous: null}}
- id: platform.fields-dropped
  documented: What is stored is what was sent.
  deployed: >-
    Unknown fields and nulls are dropped at every depth. So are `guid`, `inputUnits`, a rate on a
    suspend, and the `reasons` and `timezone` of a time change.
  schema:
    common: {properties: {guid: null, uploadId: null, createdTime: null, modifiedTime: null}}
    basal.suspend: {properties: {rate: null}}
    change: {properties: {reasons: null, timezone: null}}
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
  deployed: It needs `units`, and a converted value is rounded to five decimals.
  schema:
    deviceEvent.calibration: {required: [units, value], x-anyOf: null, properties: {inputUnits: null}}
- id: platform.empty-refused
  documented: There may be no annotations in the list, and a payload or a name may be empty.
  deployed: An empty list of annotations, tags or associations, an empty payload and an empty schedule name are refused.
  schema:
    annotations: {minItems: 1}
    annotation: {minProperties: 1}
    associations: {minItems: 1}
    payload: {minProperties: 1}
    scheduleName: {minLength: 1}
    common: {properties: {tags: {minItems: 1}}}
- id: platform.lists-unchecked
  documented: Annotations do not repeat, and a list of notes is not empty.
  deployed: Repeats are stored, and an empty list of notes is dropped.
  schema:
    annotations: {uniqueItems: null}
    common: {properties: {notes: {minItems: null}}}
- id: platform.further-limits
  documented: The pages set no such limits.
  deployed: >-
    Notes, tags, names, ids, volumes and time zones have limits; a payload is measured as Go
    writes it; what is suppressed needs `type` and `rate`; a time change has one form or the other.
  schema:
    annotation: {x-maxGoBytes: 4096}
    associations: {maxItems: 100}
    payload: {x-maxBytes: null, x-maxGoBytes: 4096}
    timeZone: {x-timeZone: true}
    common:
      properties:
        id: {description: 32 digits and lower-case letters, pattern: "^[0-9a-z]{32}$"}
        notes: {items: {minLength: 1, maxLength: 1000}}
        tags: {maxItems: 100, uniqueItems: true, items: {minLength: 1, maxLength: 100}}
    platform.common: {properties: {source: {x-codes: {enum: value-out-of-range}}}}
    basal.automated: &named {properties: {scheduleName: {maxLength: 1000}}}
    suppressed.automated: *named
    basal.temp: {x-anyOf: null}
    suppressed.temp: {x-anyOf: null, required: [rate]}
    underAutomated: &typed {required: [type, deliveryType]}
    underTemp: *typed
    underSuspend: *typed
    deviceEvent.prime:
      properties: {volume: {minimum: null}}
      if: {required: [primeTarget], properties: {primeTarget: {enum: [cannula, tubing]}}}
      then: {properties: {volume: {minimum: 0, maximum: 1000}}}
    clock: {properties: {time: {x-codes: {type: type-not-time, pattern: value-not-parsable}}}}
    deviceEvent.timeChange:
      x-anyOf: null
      if: {anyOf: [{required: [from]}, {required: [method]}, {required: [to]}]}
      then: {required: [to], properties: {change: {not: {}, description: it is the other form}}}
      else: {x-anyOf: [to, change], x-codes: {x-anyOf: values-not-exist-for-one}}
- id: platform.overrides-checked
  documented: The five pages do not describe `pumpSettingsOverride`.
  deployed: Its type, preset, durations and scale factors are checked.
  schema:
    deviceEvent.pumpSettingsOverride:
      required: [overrideType]
      properties:
        basalRateScaleFactor: &factor {type: number, minimum: 0.1, maximum: 10}
        bgTarget:
          type: object
          properties: {high: &level {type: number, minimum: 0}, low: *level, range: *level, target: *level}
          x-anyOf: [target, low]
          dependentSchemas: {low: {required: [high], x-ordered: [low, high]}, target: {x-ordered: [target, high]}}
        carbRatioScaleFactor: *factor
        duration: {$ref: "#/$defs/basalDuration"}
        expectedDuration: {$ref: "#/$defs/basalDuration"}
        insulinSensitivityScaleFactor: *factor
        method: {$ref: "#/$defs/cause"}
        overridePreset: {type: string, minLength: 1, maxLength: 100}
        overrideType: {type: string, enum: [custom, physicalActivity, preprandial, preset, sleep]}
        units: {type: object, required: [bg], properties: {bg: {$ref: "#/$defs/glucoseUnits"}}}
      dependentSchemas:
        expectedDuration: {x-ordered: [duration, expectedDuration]}
        bgTarget: {required: [units]}
        units: {required: [bgTarget]}
      if: {required: [overrideType], properties: {overrideType: {const: preset}}}
      then: {required: [overridePreset]}
      else: {properties: {overridePreset: {not: {}, description: only a preset has one}}}
- id: platform.loose-times
  documented: A time is RFC 3339, and `deviceTime` has whole seconds.
  deployed: A one-digit hour and a comma pass, and `deviceTime` may have a fraction.
  schema:
    time: {pattern: "^{day}T([01]?[0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]([.,][0-9]+)?(Z|[-+]([01][0-9]|2[0-4]):([0-5][0-9]|60))$"}
    localTime: {pattern: "^{day}T([01]?[0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]([.,][0-9]+)?$"}
- id: platform.other-types
  documented: The types of the data model are accepted.
  deployed: "`upload` and `deviceStatus` are not among them."
  schema:
    platform.common:
      properties:
        type:
          enum: [alert, basal, bloodKetone, bolus, cbg, cgmSettings, controllerSettings, controllerStatus,
                 deviceEvent, dosingDecision, food, insulin, physicalActivity, pumpSettings, pumpStatus,
                 reportedState, smbg, water, wizard]
- id: platform.parse-errors-first
  documented: A refusal names every fault in the batch.
  deployed: A wrong type, or an unknown kind of record, hides all other faults. A null record is skipped.
- id: platform.data-set-body
  documented: Unknown keys in a new data set are ignored.
  deployed: They are refused, as is a `version` of under five characters.
  schema:
    dataSet:
      additionalProperties: false
      properties: {version: {minLength: 5, x-codes: {minLength: length-out-of-range}}}
