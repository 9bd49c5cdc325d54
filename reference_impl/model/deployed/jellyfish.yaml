# Where jellyfish takes, refuses or stores other records than Tidepool's documentation says.
# `schema` is a JSON merge patch on the definitions in ../schemas: null removes, true allows all.
# The definitions in `unchecked` first lose every rule, and keep only the names of their fields.
# Departures in behaviour are listed in ../../jellyfish/departures.yaml.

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
    client.basal: {properties: {duration: {minimum: -9223372036854775808}}}
    statusDuration: *unbounded
    jellyfish.payload: null
    client.payload: null
    glucose: {x-byUnits: null}
    client.glucose: null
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
    basal.scheduled: {properties: {suppressed: {$ref: underTemp}}}
    basal: {dependentSchemas: null, properties: {expectedDuration: true}}
    basal.suspend: {properties: {rate: true}}
    underAutomated: &anyObject {type: [object, array], required: null, properties: null, allOf: null}
    underTemp: *anyObject
    underSuspend: *anyObject
    deviceEvent.status: {dependentSchemas: null, properties: {expectedDuration: true}}
    deviceEvent.alarm: &holdsStatus {properties: {payload: {type: [object, array]}, status: {x-embeds: null}}}
    deviceEvent.reservoirChange: *holdsStatus
    jellyfish.deviceEvent.alarm: &namesStatus
      properties: {status: {type: object, required: [type, subType, time, deviceId]}}
    jellyfish.deviceEvent.reservoirChange: *namesStatus
    deviceEvent.timeChange: {properties: {payload: {type: [object, array]}, from: true, method: true, to: true}}
- id: jellyfish.loose-times
  documented: A time is a real date and time in RFC 3339.
  deployed: What JavaScript can read will do, so 30 February becomes a day in March.
  schema:
    moment:
      pattern: "^[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])[Tt ](([01][0-9]|2[0-3]):[0-5][0-9](:[0-5][0-9](\\.[0-9]+)?)?|24:00(:00(\\.0+)?)?)(Z|[-+]([01][0-9]|2[0-3]):[0-5][0-9])$"
    localTime:
      pattern: "^[0-9]{4}-(0[1-9]|1[0-2])-(0[1-9]|[12][0-9]|3[01])T(([01][0-9]|2[0-3]):[0-5][0-9]:[0-5][0-9]|24:00:00)$"
- id: jellyfish.other-types
  documented: The types of the data model are accepted.
  deployed: >-
    Jellyfish has its own list: notes, urine ketones, injected doses and `grabbag`, but nothing that
    only a closed-loop app sends. It knows only the `change` form of a time change, and refuses null
    only where a field is required.
  schema:
    jellyfish.common:
      properties:
        type:
          enum: [basal, bloodKetone, bolus, cbg, cgmSettings, deviceEvent, food, grabbag, insulin, note,
                 physicalActivity, pumpSettings, reportedState, smbg, upload, urineKetone, wizard]
    type:
      enum: [alert, basal, bloodKetone, bolus, cbg, cgmSettings, controllerSettings, controllerStatus,
             deviceEvent, dosingDecision, food, grabbag, insulin, note, physicalActivity, pumpSettings,
             pumpStatus, reportedState, smbg, upload, urineKetone, water, wizard]
    basal: {properties: {deliveryType: {enum: [automated, injected, scheduled, suspend, temp]}}}
    deviceEvent:
      properties:
        subType: {enum: [alarm, calibration, prime, pumpSettingsOverride, reservoirChange, status, timeChange]}
    jellyfish.deviceEvent.timeChange: {required: [change]}
    jellyfish.basal: {properties: {previous: {minLength: null}}}
    basal.injected:
      required: [duration, insulin, value]
      properties:
        duration: {exclusiveMinimum: 0}
        insulin: {type: string, enum: [lantus, levemir]}
        value: {type: number}
    jellyfish.basal.injected: {properties: {previous: true}}
    bolus.injected:
      required: [insulin, value]
      properties: {insulin: {type: string, enum: [humalog, novolog]}, value: {type: number}}
    grabbag: {required: [subType], properties: {subType: {type: string}}}
    note:
      required: [creatorId, text]
      properties:
        creatorId: {type: string}
        displayTime: {type: string}
        reference: {type: [object, string]}
        shortText: {type: string}
        text: {type: string}
    urineKetone:
      required: [deviceTime, value]
      properties: {value: {type: string, enum: [large, moderate, negative, small, trace]}}
- id: jellyfish.boluses-unchecked
  documented: Doses and durations have ranges, and an expected value is not below the actual one.
  deployed: A dose is any number, a duration any that is not negative, and expected values are stored unread.
  unchecked: [bolus, normalPart, extendedPart]
  schema:
    bolus:
      required: [subType]
      properties: {subType: {type: string, enum: [automated, dual/square, injected, normal, square]}}
    normalPart: {required: [normal], properties: {normal: *number}}
    extendedPart:
      required: [duration, extended]
      properties: {duration: &length {type: number, minimum: 0}, extended: *number}
    jellyfish.bolus: {properties: {previous: {minLength: null}}}
    jellyfish.bolus.dual/square: &unchained {properties: {previous: true}}
    jellyfish.bolus.injected: *unchained
- id: jellyfish.wizard-unchecked
  documented: A wizard record's numbers have ranges, and its bolus is a whole record.
  deployed: Any number will do, and of the bolus only the fields that make its id are read.
  unchecked: [wizard]
  schema:
    wizard:
      required: [units]
      properties:
        bgInput: *number
        bgTarget: {$ref: anyTarget}
        carbInput: *number
        insulinCarbRatio: *number
        insulinOnBoard: *number
        insulinSensitivity: *number
        payload: &loosely {type: [object, array]}
        recommended: {type: [object, array], properties: {carb: *number, correction: *number, net: *number}}
        units: {$ref: glucoseUnits}
      x-converts: {units: [bgInput, bgTarget, insulinSensitivity]}
    jellyfish.wizard: {properties: {bolus: {minLength: null, required: [type, subType, deviceId, time]}}}
    anyTarget:
      description: a target is a number in `target`, or numbers in `low` and `high`
      type: object
      anyOf:
        - {required: [target], properties: {target: *number}}
        - {required: [low, high], properties: {low: *number, high: *number}}
- id: jellyfish.readings-unchecked
  documented: Glucose and ketones have ranges, a trend rate is converted, and a fingerstick may be `scanned`.
  deployed: Any number will do, a trend is stored unread, and a fingerstick's `subType` may be empty but not `scanned`.
  unchecked: [cbg, smbg, bloodKetone]
  schema:
    cbg: {$ref: reading}
    smbg: {$ref: reading}
    jellyfish.smbg: {properties: {subType: {type: string, enum: [linked, manual, ""]}}}
    client.cbg: {properties: {trendRate: null}}
    bloodKetone:
      required: [units, value]
      properties: {units: {type: string, enum: [mmol/L, mmol/l]}, value: *number}
- id: jellyfish.settings-unchecked
  documented: Settings have ranges, and a schedule's segments start at midnight and run in order.
  deployed: Any number will do, in any order, and most fields besides the four schedules are stored unread.
  unchecked: [pumpSettings]
  schema:
    pumpSettings: {required: [activeSchedule], properties: {activeSchedule: {type: string}}}
    anySchedule:
      type: array
      items:
        type: object
        required: [start]
        properties: {start: {type: number, minimum: 0, exclusiveMaximum: 86400000}}
    anyAmounts: {$ref: anySchedule, items: {required: [amount], properties: {amount: *number}}}
    anyTargets: {$ref: anySchedule, items: {$ref: anyTarget}}
    jellyfish.pumpSettings:
      properties:
        automatedDelivery: {enum: [true, false, "true", "false"]}
        basalSchedules:
          type: object
          additionalProperties: {$ref: anySchedule, items: {required: [rate], properties: {rate: *number}}}
        bgTarget: {$ref: anyTargets}
        bgTargets: {type: [object, array], additionalProperties: {$ref: anyTargets}, x-notWith: bgTarget}
        carbRatio: {$ref: anyAmounts}
        carbRatios: {type: [object, array], additionalProperties: {$ref: anyAmounts}, x-notWith: carbRatio}
        firmwareVersion: {type: string}
        insulinSensitivity: {$ref: anyAmounts}
        insulinSensitivities:
          {type: [object, array], additionalProperties: {$ref: anyAmounts}, x-notWith: insulinSensitivity}
        units: {type: [object, array], properties: {bg: {$ref: glucoseUnits}}}
- id: jellyfish.settings-keep-their-units
  documented: All glucose in a pump's settings is converted, and `units.bg` becomes mmol/L.
  deployed: Only the schedules of targets and sensitivities are converted, and `units.bg` still says mg/dL.
  schema:
    pumpSettings:
      x-converts:
        units.bg: [bgTarget.*, bgTargets.*.*, insulinSensitivity.*.amount, insulinSensitivities.*.*.amount]
    client.pumpSettings: {properties: {units: {properties: {bg: true}}}}
    storage.pumpSettings: null
- id: jellyfish.overrides
  documented: An override is of one of five types, may have no end yet, and has its target converted.
  deployed: It must be `physicalActivity` or `sleep`, with a duration. Its target and factors are stored unread.
  unchecked: [deviceEvent.pumpSettingsOverride]
  schema:
    deviceEvent.pumpSettingsOverride:
      required: [overrideType]
      properties:
        duration: {type: number, minimum: 0, maximum: 604800000}
        method: {$ref: cause}
        payload: *loosely
    jellyfish.deviceEvent.pumpSettingsOverride:
      required: [duration]
      properties: {overrideType: {type: string, enum: [physicalActivity, sleep]}}
- id: jellyfish.other-types-unchecked
  documented: Every field of a meal, an injection, an activity, a state or a monitor's settings has rules.
  deployed: Only the fields that jellyfish requires are read. A list of states may not mix `other` with the rest.
  unchecked: [cgmSettings, food, insulin, physicalActivity, reportedState]
  schema:
    anyLevelAlert: {$ref: switch, required: [level, snooze], properties: {level: *number, snooze: *number}}
    jellyfish.cgmSettings:
      properties:
        highAlerts: {$ref: anyLevelAlert}
        lowAlerts: {$ref: anyLevelAlert}
        outOfRangeAlerts: {$ref: switch, required: [snooze], properties: {snooze: *number}}
        rateOfChangeAlerts: {$ref: oldRateAlerts}
        transmitterId: {type: string}
        units: {$ref: glucoseUnits}
      x-converts:
        units: [highAlerts.level, lowAlerts.level, rateOfChangeAlerts.fallRate.rate,
                rateOfChangeAlerts.riseRate.rate]
    jellyfish.food:
      properties:
        name: &short {type: [string, array], maxLength: 100, maxItems: 100}
        nutrition:
          type: object
          properties:
            carbohydrate:
              type: object
              required: [net, units]
              properties: {net: {$ref: upToAThousand}, units: {$ref: grams}}
    jellyfish.insulin:
      properties:
        dose:
          type: object
          required: [total, units]
          properties: {total: {$ref: injected}, units: {type: string, enum: [Units]}}
    jellyfish.physicalActivity: {properties: {duration: {$ref: activityDuration}}}
    jellyfish.reportedState:
      properties:
        states:
          description: the states are all named ones, or all `other` with a `stateOther`
          type: array
          items: {type: object, required: [state]}
          anyOf:
            - items:
                properties:
                  state: {enum: [alcohol, cycle, hyperglycemiaSymptoms, hypoglycemiaSymptoms, illness, stress]}
            - items: {required: [stateOther], properties: {state: {const: other}, stateOther: *short}}
    upload: {properties: {client: true, dataSetType: true, deduplicator: true, timezone: {type: string}}}
