# What a closed-loop app reports of itself, its pump and its decisions.

alert:
  required: [name, issuedTime]
  properties:
    name: {$ref: name}
    priority: {type: string, enum: [critical, normal, timeSensitive]}
    trigger: {type: string, enum: [delayed, immediate, repeating]}
    triggerDelay: {$ref: seconds, x-exactlyIf: {trigger: [delayed, repeating]}}
    sound: {type: string, enum: [name, silence, vibrate]}
    soundName: {$ref: name, x-exactlyIf: {sound: [name]}}
    issuedTime: {$ref: time}
    acknowledgedTime: {$ref: moment}
    retractedTime: {$ref: moment}
  dependentSchemas:
    acknowledgedTime: {x-inTimeOrder: [issuedTime, acknowledgedTime]}
    retractedTime: {x-inTimeOrder: [issuedTime, retractedTime]}

controllerSettings:
  properties:
    device:
      $ref: hardware
      type: object
      x-anyOf:
        [firmwareVersion, hardwareVersion, manufacturers, model, name, serialNumber, softwareVersion]
    notifications:
      type: object
      properties:
        authorization: {type: string, enum: [authorized, denied, ephemeral, notDetermined, provisional]}
        alert: {type: boolean}
        criticalAlert: {type: boolean}
        badge: {type: boolean}
        sound: {type: boolean}
        announcement: {type: boolean}
        notificationCenter: {type: boolean}
        lockScreen: {type: boolean}
        alertStyle: {type: string, enum: [alert, banner, none]}
      x-anyOf:
        [authorization, alert, criticalAlert, badge, sound, announcement, notificationCenter,
         lockScreen, alertStyle]
  x-anyOf: [device, notifications]

battery:
  type: object
  properties:
    time: {$ref: moment}
    state: {type: string, enum: [charging, full, unplugged]}
    remaining: {type: number, x-byUnits: {percent: [0, 1]}}
    units: {type: string, enum: [percent], x-exactlyIf: remaining}
  x-units: [units]
  x-anyOf: [state, remaining]
controllerStatus: {required: [battery], properties: {battery: {$ref: battery}}}

upToAThousand: {type: number, minimum: 0, maximum: 1000}
pumpRate: {description: units an hour, type: number, minimum: 0, maximum: 100}
pumpStatus:
  properties:
    basalDelivery:
      type: object
      required: [state]
      properties:
        state:
          type: string
          enum:
            [cancelingTemporary, initiatingTemporary, resuming, scheduled, suspended, suspending,
             temporary]
        time: {$ref: moment, x-exactlyIf: {state: [scheduled, suspended]}}
        dose:
          type: object
          required: [rate]
          properties:
            startTime: {$ref: moment}
            endTime: {$ref: moment, x-onlyIf: startTime}
            rate: {$ref: pumpRate}
            amountDelivered: {$ref: upToAThousand}
          x-inTimeOrder: [startTime, endTime]
          x-exactlyIf: {state: [temporary]}
    battery: {$ref: battery}
    bolusDelivery:
      type: object
      required: [state]
      properties:
        state: {type: string, enum: [canceling, delivering, initiating, none]}
        dose:
          type: object
          required: [amount]
          properties:
            startTime: {$ref: moment}
            amount: {$ref: upToAThousand}
            amountDelivered: {$ref: upToAThousand}
          x-exactlyIf: {state: [delivering]}
    deliveryIndeterminant: {type: boolean}
    reservoir:
      type: object
      required: [remaining, units]
      properties:
        time: {$ref: moment}
        remaining: {type: number, minimum: 0, maximum: 10000}
        units: {type: string, enum: [Units]}
  x-anyOf: [basalDelivery, battery, bolusDelivery, deliveryIndeterminant, reservoir]

eaten: {type: object, required: [nutrition], properties: {time: {$ref: moment}, nutrition: {$ref: nutrition}}}
timedGlucose:
  type: object
  required: [time, value]
  properties: {time: {$ref: moment}, value: {$ref: glucose}}
onBoard:
  type: object
  required: [amount]
  properties: {time: {$ref: moment}, amount: {$ref: upToAThousand}}
plannedBolus:
  type: object
  properties:
    amount: {$ref: dose}
    duration: {$ref: bolusDuration, x-notWith: amount, x-onlyIf: extended}
    extended: {$ref: dose, x-notWith: amount}
    normal: {$ref: dose, x-notWith: amount}
  if: {required: [amount]}
  else: {dependentSchemas: {extended: {required: [duration]}}}
  x-anyOf: [amount, extended, normal]
issues:
  type: array
  minItems: 1
  maxItems: 100
  items:
    type: object
    required: [id]
    properties: {id: {$ref: name}, metadata: {$ref: payload}}
dosingDecision:
  required: [reason, units]
  properties:
    reason: {$ref: name}
    originalFood: {$ref: eaten}
    food: {$ref: eaten}
    smbg: {$ref: timedGlucose}
    carbsOnBoard: {$ref: onBoard}
    insulinOnBoard: {$ref: onBoard, properties: {amount: {minimum: -1000}}}
    bgTargetSchedule: {$ref: targetSchedule}
    bgHistorical: {type: array, minItems: 1, maxItems: 1440, items: {$ref: timedGlucose}}
    bgForecast:
      type: array
      minItems: 1
      maxItems: 1440
      items: {type: object, required: [value], properties: {time: {$ref: moment}, value: {type: number}}}
    recommendedBasal:
      type: object
      required: [rate]
      properties: {rate: {$ref: pumpRate}, duration: {$ref: bolusDuration}}
    recommendedBolus: {$ref: plannedBolus}
    requestedBolus: {$ref: plannedBolus}
    warnings: {$ref: issues}
    errors: {$ref: issues}
    scheduleTimeZoneOffset: {$ref: scheduleOffset}
    units:
      type: object
      required: [bg, carb, insulin]
      properties: {bg: {$ref: glucoseUnits}, carb: {$ref: carbUnits}, insulin: {type: string, enum: [Units]}}
  x-units: [units.bg]
  x-converts: {units.bg: [smbg.value, bgTargetSchedule.*, bgHistorical.*.value, bgForecast.*.value]}

# Documented by its examples alone. Neither service takes it.
deviceStatus:
  properties:
    deviceType: {type: string}
    status: {type: array, items: {type: object}}
    version: {type: string}
