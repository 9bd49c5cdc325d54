# Food, water, exercise and how a person feels.

energy:
  $ref: measure
  properties:
    units: {enum: [calories, joules, kilocalories, kilojoules]}
    value:
      x-byUnits:
        {calories: [0, 10000000], joules: [0, 41858000], kilocalories: [0, 10000], kilojoules: [0, 41858]}
grams: {type: string, enum: [grams]}
nutrient:
  type: object
  required: [total, units]
  properties: {total: {$ref: upToAThousand}, units: {$ref: grams}}
nutrition:
  type: object
  properties:
    estimatedAbsorptionDuration: {$ref: seconds}
    carbohydrate:
      type: object
      required: [net, units]
      properties:
        dietaryFiber: {$ref: upToAThousand}
        net: {$ref: upToAThousand}
        sugars: {$ref: upToAThousand}
        total: {$ref: upToAThousand}
        units: {$ref: grams}
    energy: {$ref: energy}
    fat: {$ref: nutrient}
    protein: {$ref: nutrient}
portion:
  type: object
  required: [units, value]
  properties: {units: {$ref: name}, value: {type: number, minimum: 0}}
ingredients:
  type: array
  minItems: 1
  maxItems: 100
  items:
    type: object
    properties:
      amount: {$ref: portion}
      brand: {$ref: name}
      code: {$ref: name}
      ingredients: {$ref: ingredients}
      name: {$ref: name}
      nutrition: {$ref: nutrition}
food:
  properties:
    amount: {$ref: portion}
    brand: {$ref: name}
    code: {$ref: name}
    ingredients: {$ref: ingredients}
    meal: {type: string, enum: [breakfast, dinner, lunch, other, snack]}
    mealOther: {$ref: name, x-exactlyIf: {meal: [other]}}
    name: {$ref: name}
    nutrition: {$ref: nutrition}
jellyfish.food: {required: [nutrition], properties: {nutrition: {required: [carbohydrate]}}}

water:
  required: [amount]
  properties:
    amount:
      $ref: measure
      properties:
        units: {enum: [gallons, liters, milliliters, ounces]}
        value:
          x-byUnits: {gallons: [0, 10], liters: [0, 37.854118], milliliters: [0, 37854.118], ounces: [0, 1280]}

reportedState:
  properties:
    states:
      type: array
      items:
        type: object
        required: [state]
        properties:
          severity: {type: integer, minimum: 0, maximum: 10}
          state:
            type: string
            enum: [alcohol, cycle, hyperglycemiaSymptoms, hypoglycemiaSymptoms, illness, other, stress]
          stateOther: {$ref: name, x-exactlyIf: {state: [other]}}
jellyfish.reportedState: {required: [states]}

distance:
  $ref: measure
  properties:
    units: {enum: [feet, kilometers, meters, miles, yards]}
    value:
      x-byUnits:
        {feet: [0, 528000], kilometers: [0, 160.9344], meters: [0, 160934.4], miles: [0, 100],
         yards: [0, 176000]}
count: {type: object, required: [count], properties: {count: {type: integer, minimum: 0, maximum: 10000}}}
activityDuration:
  $ref: measure
  properties:
    units: {$ref: timeUnits}
    value: {x-byUnits: {hours: [0, 168], minutes: [0, 10080], seconds: [0, 604800]}}
physicalActivity:
  properties:
    activityType:
      type: string
      enum:
        [americanFootball, archery, australianFootball, badminton, barre, baseball, basketball,
         bowling, boxing, climbing, coreTraining, cricket, crossCountrySkiing, crossTraining,
         curling, cycling, dance, danceInspiredTraining, downhillSkiing, elliptical,
         equestrianSports, fencing, fishing, flexibility, functionalStrengthTraining, golf,
         gymnastics, handball, handCycling, highIntensityIntervalTraining, hiking, hockey, hunting,
         jumpRope, kickboxing, lacrosse, martialArts, mindAndBody, mixedCardio,
         mixedMetabolicCardioTraining, other, paddleSports, pilates, play, preparationAndRecovery,
         racquetball, rowing, rugby, running, sailing, skatingSports, snowboarding, snowSports,
         soccer, softball, squash, stairClimbing, stairs, stepTraining, surfingSports, swimming,
         tableTennis, taiChi, tennis, trackAndField, traditionalStrengthTraining, volleyball,
         walking, waterFitness, waterPolo, waterSports, wheelchairRunPace, wheelchairWalkPace,
         wrestling, yoga]
    activityTypeOther: {$ref: name, x-onlyIf: {activityType: [other]}}
    aggregate: {type: boolean}
    distance: {$ref: distance}
    duration: {$ref: activityDuration}
    elevationChange:
      $ref: measure
      properties:
        units: {enum: [feet, meters]}
        value: {x-byUnits: {feet: [0, 52800], meters: [0, 16093.44]}}
    energy: {$ref: energy}
    flight: {$ref: count}
    lap: {$ref: count, required: [distance], properties: {distance: {$ref: distance}}}
    name: {$ref: name}
    reportedIntensity: {type: string, enum: [high, low, medium]}
    step: {$ref: count, properties: {count: {maximum: 100000}}}
jellyfish.physicalActivity: {required: [duration]}
