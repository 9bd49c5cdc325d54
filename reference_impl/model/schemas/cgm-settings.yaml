# A continuous glucose monitor's settings.

timeUnits: {type: string, enum: [hours, minutes, seconds]}
upToTenHours:
  type: object
  required: [duration, units]
  properties:
    duration: {type: number, x-byUnits: {hours: [0, 10], minutes: [0, 600], seconds: [0, 36000]}}
    units: {$ref: timeUnits}
  x-units: [units]
cgmAlert: {$ref: switch, properties: {snooze: {$ref: upToTenHours}}, x-units: [units]}
levelAlert:
  $ref: cgmAlert
  properties:
    level: {type: number}
    units: {type: string, enum: [mg/dL, mmol/L], x-exactlyIf: level}
  x-checkOrder: [enabled, snooze, units]
urgentLowAlert:
  $ref: levelAlert
  properties: {level: {x-byUnits: {mg/dL: [40, 80], mmol/L: [2.2203, 4.4406]}}}
lowAlert:
  $ref: levelAlert
  properties: {level: {x-byUnits: {mg/dL: [50, 150], mmol/L: [2.77537, 8.32612]}}}
highAlert:
  $ref: levelAlert
  properties: {level: {x-byUnits: {mg/dL: [100, 400], mmol/L: [5.55075, 22.20299]}}}
rateAlert:
  $ref: cgmAlert
  properties:
    rate: {type: number, x-byUnits: {mg/dL/minute: [0, 10], mmol/L/minute: [0.05551, 0.55507]}}
    units: {$ref: glucoseRateUnits, x-exactlyIf: rate}
  x-checkOrder: [enabled, snooze, units]
durationAlert:
  $ref: cgmAlert
  properties:
    duration: {type: number, x-byUnits: {hours: [0, 6], minutes: [0, 360], seconds: [0, 21600]}}
    units: {$ref: timeUnits, x-exactlyIf: duration}
  x-checkOrder: [enabled, snooze, units]
cgmAlerts:
  $ref: switch
  properties:
    urgentLow: {$ref: urgentLowAlert}
    urgentLowPredicted: {$ref: urgentLowAlert}
    low: {$ref: lowAlert}
    lowPredicted: {$ref: lowAlert}
    high: {$ref: highAlert}
    highPredicted: {$ref: highAlert}
    fall: {$ref: rateAlert}
    rise: {$ref: rateAlert}
    noData: {$ref: durationAlert}
    outOfRange: {$ref: durationAlert}
scheduledAlerts:
  type: object
  required: [days, start, end, alerts]
  properties:
    name: {$ref: name}
    days:
      type: array
      uniqueItems: true
      items: {type: string, enum: [sunday, monday, tuesday, wednesday, thursday, friday, saturday]}
    start: {type: integer, minimum: 0, maximum: 86400000}
    end: {type: integer, minimum: 0, maximum: 172800000}
    alerts: {$ref: cgmAlerts}

# The older spelling of alerts. Only the platform holds them to the values that Dexcom offers.
oldLevelAlert:
  $ref: switch
  required: [level, snooze]
  properties: {level: {type: number}, snooze: {type: integer}}
  x-checkOrder: [enabled, level value-not-exists, snooze]
platform.oldLevelAlert:
  properties:
    snooze:
      enum:
        [0, 900000, 1200000, 1500000, 1800000, 2100000, 2400000, 2700000, 3000000, 3300000, 3600000,
         3900000, 4200000, 4500000, 4800000, 5100000, 5400000, 5700000, 6000000, 6300000, 6600000,
         6900000, 7200000, 7500000, 7800000, 8100000, 8400000, 8700000, 9000000, 9300000, 9600000,
         9900000, 10200000, 10500000, 10800000, 11100000, 11400000, 11700000, 12000000, 12300000,
         12600000, 12900000, 13200000, 13500000, 13800000, 14100000, 14400000, 15300000, 16200000,
         17100000, 18000000]
oldRangeAlert: {$ref: switch, required: [snooze], properties: {snooze: {type: integer}}}
platform.oldRangeAlert:
  properties:
    snooze:
      enum:
        [0, 60000, 1200000, 1500000, 1800000, 2100000, 2400000, 2700000, 3000000, 3300000, 3600000,
         3900000, 4200000, 4500000, 4800000, 5100000, 5400000, 5700000, 6000000, 6300000, 6600000,
         6900000, 7200000, 7500000, 7800000, 8100000, 8400000, 8700000, 9000000, 9300000, 9600000,
         9900000, 10200000, 10500000, 10800000, 11100000, 11400000, 11700000, 12000000, 12300000,
         12600000, 12900000, 13200000, 13500000, 13800000, 14100000, 14400000]
oldRateAlert: {$ref: switch, required: [rate], properties: {rate: {type: number}}}
oldRateAlerts:
  type: object
  required: [fallRate, riseRate]
  properties: {fallRate: {$ref: oldRateAlert}, riseRate: {$ref: oldRateAlert}}
platform.oldRateAlerts:
  properties:
    fallRate:
      properties:
        rate:
          x-byUnits: {mg/dL: {enum: [-3, -2]}, mmol/L: {enum: [-0.16652243973136602, -0.11101495982091067]}}
    riseRate:
      properties:
        rate:
          x-byUnits: {mg/dL: {enum: [2, 3]}, mmol/L: {enum: [0.11101495982091067, 0.16652243973136602]}}

hardware:
  properties:
    firmwareVersion: {$ref: name}
    hardwareVersion: {$ref: name}
    manufacturers: {$ref: manufacturers}
    model: {$ref: name}
    name: {$ref: name}
    serialNumber: {$ref: name}
    softwareVersion: {$ref: name}
cgmSettings:
  $ref: hardware
  properties:
    transmitterId: {type: string}
    units: {$ref: glucoseUnits}
    defaultAlerts: {$ref: cgmAlerts}
    scheduledAlerts: {type: array, minItems: 1, maxItems: 10, items: {$ref: scheduledAlerts}}
    highAlerts: {$ref: oldLevelAlert}
    lowAlerts: {$ref: oldLevelAlert}
    outOfRangeAlerts: {$ref: oldRangeAlert}
    rateOfChangeAlerts: {$ref: oldRateAlerts}
  x-units: [units]
  x-converts:
    units:
      [highAlerts.level, lowAlerts.level, rateOfChangeAlerts.fallRate.rate,
       rateOfChangeAlerts.riseRate.rate]
platform.cgmSettings:
  properties:
    transmitterId: {description: 5 to 64 letters and digits, pattern: "^([0-9a-zA-Z]{5,64})?$"}
    highAlerts: {properties: {level: {x-byUnits: {mg/dL: [100, 400], mmol/L: [5.55075, 22.20299]}}}}
    lowAlerts: {properties: {level: {x-byUnits: {mg/dL: [59, 150], mmol/L: [3.27494, 8.32612]}}}}

prediction: {$ref: switch, required: [timeSensitivity], properties: {timeSensitivity: {type: number}}}
jellyfishAlerts:
  properties:
    displayUnits: {type: string, enum: [mg/dL, mg/dl, mmol/L, mmol/l]}
    predictiveAlerts:
      type: object
      required: [lowPrediction, highPrediction]
      properties: {lowPrediction: {$ref: prediction}, highPrediction: {$ref: prediction}}
    calibrationAlerts:
      type: object
      required: [preReminder, overdueAlert]
      properties: {preReminder: {type: number}, overdueAlert: {type: number}}
jellyfish.cgmSettings:
  $ref: jellyfishAlerts
  required: [deviceTime, highAlerts, lowAlerts, rateOfChangeAlerts, transmitterId, units]
client.cgmSettings: {$ref: jellyfishAlerts, properties: {rateOfChangeAlert: {$ref: oldRateAlerts}}}
