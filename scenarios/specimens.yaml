# Valid records which between them hold every field of the deployed schemas. The `limits` cases
# change each field in turn. A record's kind, times and device are filled in, and it is used on each
# API that takes it. A definition that several kinds share is written out in full only once.
format: 1
specimens:
  common:
    - annotations: [{code: example}]
      associations: [{type: datum, id: 0123456789abcdef0123456789abcdef, reason: Related}]
      clockDriftOffset: 1000
      conversionOffset: 1000
      notes: [Second, First]
      origin: {id: a, name: App, payload: {a: 1}, time: "2021-03-01T08:00:00+01:00", type: device, version: "1"}
      payload: {a: 1}
      source: carelink
      tags: [b, a]
      timezone: Europe/London
      timezoneOffset: 60
    - associations: [{type: url, url: "https://example.org/a"}]
    - location:
        name: Home
        gps:
          elevation: {units: meters, value: 10}
          floor: 1
          horizontalAccuracy: {units: meters, value: 10}
          latitude: {units: degrees, value: 10}
          longitude: {units: degrees, value: 10}
          origin: {name: Phone}
          verticalAccuracy: {units: meters, value: 10}
    - location: {name: Home}

  basal.scheduled:
    - {duration: 1000, expectedDuration: 2000, rate: 1, scheduleName: Weekday}
    - duration: 1000
      rate: 1
      insulinFormulation:
        name: Quick
        simple: {actingType: rapid, brand: Acme, concentration: {units: Units/mL, value: 100}}
    - {duration: 1000, rate: 1, insulinFormulation: {compounds: [{amount: 1, formulation: &quick {name: Quick}}]}}
    - {duration: 1000, rate: 1, suppressed: &scheduled {type: basal, deliveryType: scheduled, rate: 1}}
    - {duration: 1000, rate: 1, previous: {type: basal, deliveryType: temp, deviceId: $device, time: "2020-01-01T00:00:00Z"}}
  basal.automated:
    - {duration: 1000, expectedDuration: 2000, rate: 1, scheduleName: Auto, insulinFormulation: *quick}
    - duration: 1000
      rate: 1
      suppressed:
        {type: basal, deliveryType: scheduled, rate: 1, scheduleName: Weekday, annotations: [{code: example}],
         insulinFormulation: *quick}
    - {duration: 1000, rate: 1, suppressed: {type: basal, deliveryType: automated, rate: 1, suppressed: *scheduled}}
  basal.temp:
    - {duration: 1000, expectedDuration: 2000, rate: 1, percent: 0.5, insulinFormulation: *quick, suppressed: *scheduled}
    - duration: 1000
      rate: 1
      suppressed:
        {type: basal, deliveryType: automated, rate: 1, scheduleName: Auto, annotations: [{code: example}],
         insulinFormulation: *quick, suppressed: *scheduled}
  basal.suspend:
    - {duration: 1000, expectedDuration: 2000, suppressed: *scheduled}
    - {duration: 1000, suppressed: {type: basal, deliveryType: automated, rate: 1}}
    - duration: 1000
      suppressed:
        {type: basal, deliveryType: temp, rate: 1, percent: 0.5, annotations: [{code: example}],
         insulinFormulation: *quick, suppressed: *scheduled}
  basal.injected:
    - {duration: 1000, insulin: lantus, value: 10}

  deviceEvent.alarm:
    - {alarmType: occlusion, payload: {a: 1}}
    - alarmType: occlusion
      status: &suspend {type: deviceEvent, subType: status, status: suspended, reason: {suspended: manual}}
  deviceEvent.calibration:
    - {units: mg/dL, value: 50}
  deviceEvent.prime:
    - {primeTarget: cannula, volume: 1}
    - {primeTarget: tubing, volume: 1}
  deviceEvent.reservoirChange:
    - {payload: {a: 1}, status: *suspend}
  deviceEvent.status:
    - {status: suspended, reason: {suspended: manual, resumed: manual}, duration: 1000, expectedDuration: 2000}
    - {status: resumed, reason: {resumed: manual}}
    - status: resumed
      reason: {resumed: manual}
      previous: {type: deviceEvent, subType: status, deviceId: $device, time: "2020-01-01T00:00:00Z"}
  deviceEvent.timeChange:
    - {change: {agent: manual, from: "2021-03-01T08:00:00", to: "2021-03-01T09:00:00"}, payload: {a: 1}}
    - change: {agent: manual, from: "2021-03-01T08:00:00", to: "2021-03-01T09:00:00", reasons: [travel], timezone: Europe/Paris}
    - from: {time: "2021-03-01T08:00:00", timeZoneName: Europe/London}
      method: manual
      to: {timeZoneName: Europe/Paris}
  deviceEvent.pumpSettingsOverride:
    - {overrideType: sleep, method: manual, duration: 1000, expectedDuration: 2000, payload: {a: 1}}
    - overrideType: preset
      overridePreset: Run
      bgTarget: {target: 20, range: 5}
      units: {bg: mg/dL}
      basalRateScaleFactor: 0.5
      carbRatioScaleFactor: 2
      insulinSensitivityScaleFactor: 2

  bolus.normal:
    - {normal: 1, expectedNormal: 2, deliveryContext: device, insulinFormulation: *quick}
    - {normal: 1}
  bolus.automated:
    - {normal: 1, expectedNormal: 2, deliveryContext: algorithm}
    - {normal: 0, expectedNormal: 1}
  bolus.square:
    - {extended: 1, expectedExtended: 2, duration: 1000, expectedDuration: 2000}
    - {extended: 1, duration: 1000, deliveryContext: device}
  bolus.dual/square:
    - {normal: 1, expectedNormal: 2, extended: 1, expectedExtended: 2, duration: 1000, expectedDuration: 2000}
    - {normal: 0, extended: 1, duration: 1000, deliveryContext: device}
  bolus.injected:
    - {insulin: humalog, value: 1}
  wizard:
    - bgInput: 50
      bgTarget: {low: 20, high: 30}
      carbInput: 10
      carbUnits: grams
      insulinCarbRatio: 10
      insulinOnBoard: 1
      insulinSensitivity: 40
      payload: {a: 1}
      recommended: {carb: 1, correction: 1, net: 1}
      units: mg/dL
    - {units: mg/dL, bgTarget: {target: 20, high: 30}}
    - {units: mg/dL, bgTarget: {target: 20, range: 5}}
    - {units: mg/dL, bolus: {type: bolus, subType: normal, normal: 1}}
    - {units: mg/dL, bolus: {type: bolus, subType: automated, normal: 1}}
  insulin:
    - {dose: {active: 1, correction: 1, food: 1, total: 2, units: Units}, formulation: *quick, site: Arm}

  cbg:
    - {units: mg/dL, value: 50, trend: constant, sampleInterval: 300000, backfilled: true, isig: 10}
    - {units: mg/dL, value: 50, trendRate: 2, trendRateUnits: mg/dL/minute}
  smbg:
    - {units: mg/dL, value: 50, subType: manual}
  bloodKetone:
    - {units: mmol/L, value: 1}
  urineKetone:
    - {value: trace}

  pumpSettings:
    - activeSchedule: A
      basalSchedules: {A: &rates [{start: 0, rate: 1}, {start: 3600000, rate: 2}]}
      bgTarget: &targets [{start: 0, target: 20}]
      carbRatio: &amounts [{start: 0, amount: 10}]
      insulinSensitivity: *amounts
      units: {bg: mg/dL, carb: grams, insulin: Units}
      automatedDelivery: true
      firmwareVersion: "1"
    - activeSchedule: A
      basalSchedules: {A: *rates}
      bgTargets: {A: *targets}
      carbRatios: {A: *amounts}
      insulinSensitivities: {A: *amounts}
      units: {bg: mg/dL, carb: grams}
    - activeSchedule: A
      basalSchedules: {A: *rates}
      bgTarget: [{start: 0, low: 20, high: 30}]
      carbRatio: *amounts
      insulinSensitivity: *amounts
      units: {bg: mg/dL, carb: grams, carbs: grams}
    - activeSchedule: A
      basal: {rateMaximum: {units: Units/hour, value: 3}, temporary: {type: percent}}
      basalSchedule: *rates
      bolus:
        amountMaximum: {units: Units, value: 10}
        calculator: {enabled: true, insulin: {duration: 4, units: hours}}
        extended: {enabled: true}
      display: {bloodGlucose: {units: mg/dL}}
    - activeSchedule: A
      bgSafetyLimit: 50
      bgTargetPhysicalActivity: {target: 20}
      bgTargetPreprandial: {target: 20}
      overridePresets: {Run: {abbreviation: R, duration: 1000, bgTarget: {target: 20}, basalRateScaleFactor: 0.5}}
      units: {bg: mg/dL, carb: grams}
    - activeSchedule: A
      hardwareVersion: "1"
      insulinFormulation: *quick
      insulinModel: {modelType: other, modelTypeOther: Mine, actionDelay: 1, actionDuration: 3, actionPeakOffset: 2}
      manufacturers: [B, A]
      model: One
      name: Mine
      scheduleTimeZoneOffset: 60
      serialNumber: "1"
      softwareVersion: "1"
  cgmSettings:
    - transmitterId: ABCDE
      units: mg/dL
      highAlerts: {enabled: true, level: 200, snooze: 0}
      lowAlerts: {enabled: true, level: 70, snooze: 0}
      outOfRangeAlerts: {enabled: true, snooze: 0}
      rateOfChangeAlerts: {fallRate: {enabled: true, rate: -2}, riseRate: {enabled: true, rate: 2}}
      displayUnits: mg/dL
      predictiveAlerts:
        lowPrediction: {enabled: true, timeSensitivity: 1}
        highPrediction: {enabled: true, timeSensitivity: 1}
      calibrationAlerts: {preReminder: 1, overdueAlert: 1}
    - {firmwareVersion: "1", hardwareVersion: "1", manufacturers: [B, A], model: One, name: Mine,
       serialNumber: "1", softwareVersion: "1"}
    - defaultAlerts:
        enabled: true
        urgentLow: {enabled: true, level: 55, units: mg/dL, snooze: {duration: 1, units: hours}}
        low: {enabled: true, level: 70, units: mg/dL}
        high: {enabled: true, level: 200, units: mg/dL}
    - defaultAlerts:
        enabled: true
        fall: {enabled: true, rate: 2, units: mg/dL/minute}
        noData: {enabled: true, duration: 1, units: hours}
    - defaultAlerts:
        {enabled: true, urgentLowPredicted: &on {enabled: true}, lowPredicted: *on, highPredicted: *on,
         rise: *on, outOfRange: *on}
    - scheduledAlerts: [{name: Night, days: [sunday, monday], start: 1000, end: 2000, alerts: *on}]

  food:
    - {amount: {units: cups, value: 1}, brand: Acme, code: "1", meal: other, mealOther: Tea, name: Soup}
    - name: Soup
      nutrition:
        estimatedAbsorptionDuration: 3600
        carbohydrate: {dietaryFiber: 1, net: 2, sugars: 1, total: 3, units: grams}
        energy: {units: kilocalories, value: 100}
        fat: {total: 1, units: grams}
        protein: {total: 1, units: grams}
    - ingredients:
        - {amount: {units: cups, value: 1}, brand: Acme, code: "1", ingredients: [{name: Salt}], name: Stock,
           nutrition: {}}
  water:
    - amount: {units: liters, value: 1}
  physicalActivity:
    - activityType: other
      activityTypeOther: Digging
      aggregate: true
      duration: {units: hours, value: 1}
      name: Garden
      reportedIntensity: low
    - activityType: running
    - distance: {units: miles, value: 1}
      elevationChange: {units: feet, value: 1}
      energy: {units: joules, value: 1}
    - {flight: {count: 1}, lap: {count: 1, distance: {units: meters, value: 1}}, step: {count: 1}}
  reportedState:
    - states: [{state: stress, severity: 1}]
    - states: [{state: other, stateOther: Tired}]
  note:
    - {creatorId: a, displayTime: "2021-03-01T08:00:00", shortText: Hello, text: Hello}
    - {creatorId: a, reference: a, text: Hello}
  grabbag:
    - {subType: anything}

  alert:
    - name: Low
      priority: normal
      trigger: delayed
      triggerDelay: 60
      sound: name
      soundName: Beep
      issuedTime: &early "2021-03-01T08:00:00.1234+01:00"
      acknowledgedTime: &late "2021-03-01T09:00:00Z"
      retractedTime: *late
  controllerSettings:
    - device: {firmwareVersion: "1", hardwareVersion: "1", manufacturers: [B, A], model: One, name: Mine,
               serialNumber: "1", softwareVersion: "1"}
    - notifications:
        {authorization: authorized, alert: true, criticalAlert: true, badge: true, sound: true,
         announcement: true, notificationCenter: true, lockScreen: true, alertStyle: banner}
  controllerStatus:
    - battery: {time: *early, state: full, remaining: 0.5, units: percent}
  pumpStatus:
    - basalDelivery: {state: scheduled, time: *early}
    - basalDelivery: {state: temporary, dose: {startTime: *early, endTime: *late, rate: 1, amountDelivered: 1}}
    - bolusDelivery: {state: delivering, dose: {startTime: *early, amount: 2, amountDelivered: 1}}
    - {battery: {state: full}, deliveryIndeterminant: true, reservoir: {time: *early, remaining: 100, units: Units}}
  dosingDecision:
    - reason: loop
      units: &units {bg: mg/dL, carb: grams, insulin: Units}
      smbg: {time: *early, value: 50}
      bgTargetSchedule: *targets
      bgHistorical: [{time: *early, value: 50}]
      bgForecast: [{time: *late, value: 50}]
    - reason: loop
      units: *units
      originalFood: {time: *early, nutrition: {}}
      food: {nutrition: {}}
      carbsOnBoard: {time: *early, amount: 1}
      insulinOnBoard: {time: *early, amount: 1}
      scheduleTimeZoneOffset: 60
    - reason: loop
      units: *units
      recommendedBasal: {rate: 1, duration: 1000}
      recommendedBolus: {amount: 1}
      requestedBolus: {amount: 1}
      warnings: [{id: late, metadata: {a: 1}}]
      errors: [{id: late}]
    - {reason: loop, units: *units, recommendedBolus: {normal: 1, extended: 1, duration: 1000}}

  upload:
    - byUser: a
      computerTime: "2021-03-01T08:00:00"
      deviceManufacturers: [Acme]
      deviceModel: One
      deviceSerialNumber: "1"
      deviceTags: [insulin-pump]
      timeProcessing: none
      timezone: Europe/London
      version: 1.0.0
# The body that creates a data set.
data_set:
  annotations: [{code: example}]
  byUser: a
  client: {name: org.example.app, private: {a: 1}, version: 1.0.0}
  clockDriftOffset: 1000
  computerTime: "2021-03-01T08:00:00"
  conversionOffset: 1000
  createdTime: *late
  createdUserId: a
  dataSetType: normal
  deletedTime: *late
  deletedUserId: a
  deviceManufacturers: [B, A]
  deviceModel: One
  deviceSerialNumber: "1"
  deviceTags: [insulin-pump, cgm]
  deviceTime: "2021-03-01T08:00:00"
  modifiedTime: *late
  modifiedUserId: a
  payload: {a: 1}
  time: *late
  timeProcessing: none
  timezone: Europe/London
  timezoneOffset: 60
  type: upload
  version: 1.0.0
