# Boluses, the bolus calculator, and insulin given by other means.

formulation:
  type: object
  properties:
    compounds:
      type: array
      minItems: 1
      maxItems: 100
      items:
        type: object
        required: [amount, formulation]
        properties: {amount: {type: number, minimum: 0}, formulation: {$ref: formulation}}
      x-notWith: simple
    name: {$ref: name}
    simple:
      type: object
      required: [actingType]
      properties:
        actingType: {type: string, enum: [intermediate, long, rapid, short]}
        brand: {$ref: name}
        concentration:
          $ref: measure
          properties: {units: {enum: [Units/mL]}, value: {x-byUnits: {Units/mL: [0, 10000]}}}
  x-anyOf: [compounds, name, simple]

dose: {description: units of insulin, type: number, minimum: 0, maximum: 100}
bolusDuration: {description: milliseconds, type: integer, minimum: 0, maximum: 86400000}
normalPart:
  required: [normal]
  properties: {normal: {$ref: dose}, expectedNormal: {$ref: dose}}
  dependentSchemas: {expectedNormal: {x-ordered: [normal, expectedNormal]}}
extendedPart:
  required: [duration, extended]
  properties:
    duration: {$ref: bolusDuration}
    expectedDuration: {$ref: bolusDuration}
    extended: {$ref: dose}
    expectedExtended: {$ref: dose}
  dependentSchemas:
    expectedDuration: {x-ordered: [duration, expectedDuration]}
    expectedExtended: {x-ordered: [extended, expectedExtended]}
platform.extendedPart: {properties: {expectedDuration: {x-exactlyIf: expectedExtended}}}

bolus:
  required: [subType]
  properties:
    subType: {type: string, enum: [automated, dual/square, normal, square]}
    deliveryContext: {type: string, enum: [algorithm, device, oneButton, remote, undetermined, watch]}
    insulinFormulation: {$ref: formulation}
  x-identity: [subType]
bolus.normal: {$ref: normalPart}
bolus.automated: {$ref: normalPart}
bolus.square: {$ref: extendedPart}
bolus.dual/square: {$ref: [extendedPart, normalPart]}
jellyfish.bolus:
  required: [deviceTime]
  properties:
    previous: {type: [object, string], minLength: 1, required: [type, subType, deviceId, time]}

# A bolus that delivered nothing is uploaded only if it was cancelled.
cancelledIfZero:
  if: {required: [normal], properties: {normal: {const: 0}}}
  then: {required: [expectedNormal]}
platform.bolus.normal: {$ref: cancelledIfZero}
platform.bolus.automated: {$ref: cancelledIfZero}
platform.bolus.square:
  if: {required: [extended], properties: {extended: {const: 0}}}
  then: {required: [expectedExtended]}
platform.bolus.dual/square:
  if: {required: [normal, extended], properties: {normal: {const: 0}, extended: {const: 0}}}
  then: {x-anyOf: [expectedNormal, expectedExtended]}

carbUnits: {type: string, enum: [exchanges, grams]}
carbRatio: {description: carbohydrate for one unit, type: number, minimum: 0, maximum: 250}
wizard:
  required: [units]
  properties:
    bgInput: {$ref: glucose}
    bgTarget: {$ref: target}
    carbInput: {type: number, minimum: 0, maximum: 1000}
    insulinCarbRatio: {$ref: carbRatio}
    insulinOnBoard: {type: number, minimum: 0, maximum: 250}
    insulinSensitivity: {$ref: glucose}
    recommended:
      type: object
      properties:
        carb: {$ref: dose}
        correction: {$ref: dose, minimum: -100}
        net: {$ref: dose, minimum: -100}
    units: {$ref: glucoseUnits}
    bolus: {x-embeds: bolus}
    carbUnits: {$ref: carbUnits}
  x-checkOrder: [bgInput, bgTarget, bolus]
  x-units: [units]
  x-converts: {units: [bgInput, bgTarget, insulinSensitivity]}
jellyfish.wizard:
  required: [deviceTime]
  properties: {bolus: {type: [object, string], minLength: 1}}
client.wizard: {properties: {bolus: {x-embeds: false, type: string}}}

injected: {description: units of insulin, type: number, minimum: 0, maximum: 250}
insulin:
  properties:
    dose:
      type: object
      required: [total, units]
      properties:
        active: {$ref: injected}
        correction: {$ref: injected, minimum: -250}
        food: {$ref: injected}
        total: {$ref: injected}
        units: {type: string, enum: [Units]}
    formulation: {$ref: formulation}
    site: {$ref: name}
jellyfish.insulin: {required: [dose]}
