# Wizard records. Jellyfish wants the bolus sent as well; the platform makes a record of it.
# Each converted value is the one that was sent over 18.01559.
format: 1
scope: full
records:
  - &normal {type: bolus, subType: normal, normal: 4, time: 10:00}
  - &square {type: bolus, subType: square, extended: 3, duration: 7200000, time: 11:00}
  - &dual {<<: *square, subType: dual/square, normal: 2.5, time: 14:00}
  - &bare {type: wizard, units: mmol/L, time: 10:00}
  - &wizard
    {<<: *bare, bolus: *normal, bgInput: 8.3, bgTarget: {low: 4.4, high: 7.8}, carbInput: 45, insulinCarbRatio: 12,
     insulinOnBoard: 0.35, insulinSensitivity: 2.5, recommended: {carb: 3.75, correction: 0.6, net: 4}}
  - &link {bolus: {$id: normal}}
  - &dose {<<: *normal, id: {$id: normal}}
  - &linked [*dose, {<<: [*link, *wizard]}]
  - &in-mg {<<: *bare, bolus: *normal, units: mg/dL, carbInput: 45, insulinCarbRatio: 12, insulinOnBoard: 2}
  - &in-mmol {<<: [*link, *in-mg], units: mmol/L}
  - &mmol-90 {$near: [4.995673, 0.00001]}
  - &mmol-180 {$near: [9.991346, 0.00001]}
  - &mmol-45 {$near: [2.497837, 0.00001]}
  - &refused {record: *wizard, allow: [refused], stored_with: *link}
  - &no-number {<<: *refused, title: A wizard record with text for a number, requirements: [wizard.field-types], values: {text: "1"}}
  - &beyond {<<: *refused, title: A wizard record with a value out of range, requirements: [wizard.ranges, range.jellyfish]}
  - &glucose {<<: *beyond, requirements: [glucose.range, range.jellyfish], values: {negative: -0.1, over-55: 55.1}}
cases:
  - name: wizard/link
    title: A bolus, and the wizard record that holds it
    requirements: [wizard.bolus-linked]
    apis: [jellyfish]
    steps: [{send: [*normal, *wizard], stored: *linked}]
  - name: wizard/link-first
    title: A wizard record arrives before its bolus
    requirements: [wizard.bolus-linked]
    apis: [jellyfish]
    steps: [{send: [*wizard, *normal], stored: *linked}]
  - name: wizard/link
    title: The bolus in a wizard record becomes a record
    requirements: [wizard.bolus-linked]
    apis: [platform]
    steps: [{send: [*wizard], stored: *linked}]
  - name: wizard/link-each-kind
    title: Each wizard record leads to its own bolus
    requirements: [wizard.bolus-linked]
    apis: [platform]
    steps:
      - send: [*wizard, &second {<<: *bare, time: 10:59:50, bolus: *square}, &third {<<: *bare, time: 14:00, bolus: *dual}]
        stored: &three
          - *dose
          - {<<: [*link, *wizard]}
          - {<<: *square, id: {$id: square}}
          - {<<: *second, bolus: {$id: square}}
          - {<<: *dual, id: {$id: dual}}
          - {<<: *third, bolus: {$id: dual}}
  - name: wizard/link-each-kind
    title: Each wizard record leads to its own bolus
    requirements: [wizard.bolus-linked]
    apis: [jellyfish]
    steps: [{send: [*normal, *wizard, *square, *second, *dual, *third], stored: *three}]
  - name: wizard/link-automated
    title: A wizard record holds an automated bolus
    requirements: [service.as-deployed]
    steps: [{send: [{<<: *wizard, bolus: {<<: *normal, subType: automated}}], answer: [accepted, rejected], stored: any}]
  - name: wizard/bolus-sent-too
    title: A bolus is both inside its wizard record and beside it
    requirements: [service.as-deployed]
    apis: [platform]
    steps: [{send: [*normal, *wizard], answer: [accepted, rejected], stored: any}]
  - name: wizard/repeated
    title: A link still holds after the upload is repeated
    requirements: [repeat.changes-nothing, wizard.bolus-linked]
    apis: [platform]
    steps: [{send: [*wizard], stored: *linked}, {send: [*wizard], stored: *linked}]
  - name: wizard/repeated
    title: A link still holds after the upload is repeated
    requirements: [repeat.changes-nothing, wizard.bolus-linked]
    apis: [jellyfish]
    steps: [{send: [*normal, *wizard], stored: *linked}, {send: [*normal, *wizard]}]
  - name: wizard/bolus-by-id
    title: A wizard record names its bolus by id
    requirements: [wizard.bolus-by-id]
    steps: [{send: [*normal], stored: [*dose]}, {send: [{<<: [*link, *wizard]}], stored: *linked}]
  - name: wizard/least
    title: A wizard record with every value at its least
    requirements: [wizard.kept]
    apis: [platform]
    steps:
      - send:
          - &least
            {<<: *wizard, bgInput: 0, bgTarget: {target: 0}, carbInput: 0, insulinCarbRatio: 0, insulinOnBoard: 0,
             insulinSensitivity: 0, recommended: {carb: 0, correction: -100, net: -100}}
        stored: [*dose, {<<: [*link, *least]}]
  - name: wizard/most
    title: A wizard record with every value at its most
    requirements: [wizard.kept]
    apis: [platform]
    steps:
      - send:
          - &most
            {<<: *wizard, bgInput: 55, bgTarget: {target: 55}, carbInput: 1000, insulinCarbRatio: 250, insulinOnBoard: 250,
             insulinSensitivity: 55, recommended: {carb: 100, correction: 100, net: 100}}
        stored: [*dose, {<<: [*link, *most]}]
  - name: wizard/least-and-most
    title: Wizard records with every value at its least, and at its most
    requirements: [wizard.kept]
    apis: [jellyfish]
    steps:
      - send: [*normal, *least, &then-most {<<: *most, time: 10:01}]
        stored: [*dose, {<<: [*link, *least]}, {<<: [*link, *then-most]}]
  - name: wizard/converted/low-and-high
    title: A wizard record in mg/dL, with a low and a high
    requirements: [glucose.converted]
    apis: [platform]
    steps:
      - send: [&low-high {<<: *in-mg, bgInput: 180, insulinSensitivity: 45, bgTarget: {low: 90, high: 180}}]
        stored: [*dose, &low-high-stored {<<: *in-mmol, bgInput: *mmol-180, insulinSensitivity: *mmol-45, bgTarget: {low: *mmol-90, high: *mmol-180}}]
  - name: wizard/converted/target-and-range
    title: A wizard record in mg/dl, with a target and a range and no reading
    requirements: [glucose.converted]
    apis: [platform]
    steps:
      - send: [&ranged {<<: *in-mg, units: mg/dl, time: 10:01, bgTarget: {target: 90, range: 45}}]
        stored: [*dose, &ranged-stored {<<: *in-mmol, time: 10:01, bgTarget: {target: *mmol-90, range: *mmol-45}}]
  - name: wizard/converted/target-and-high
    title: A wizard record in mg/dL, with a target and a high
    requirements: [glucose.converted]
    apis: [platform]
    steps:
      - send: [&capped {<<: *in-mg, time: 10:02, bgTarget: {target: 90, high: 180}}]
        stored: [*dose, &capped-stored {<<: *in-mmol, time: 10:02, bgTarget: {target: *mmol-90, high: *mmol-180}}]
  - name: wizard/converted/each-target
    title: Wizard records in mg/dL, with each shape of target and with none
    requirements: [glucose.converted]
    apis: [jellyfish]
    steps:
      - send: [*normal, *low-high, *ranged, *capped, {<<: *in-mg, time: 10:03}]
        stored: [*dose, *low-high-stored, *ranged-stored, *capped-stored, {<<: *in-mmol, time: 10:03}]
families:
  - name: wizard/bolus
    title: A wizard record with no bolus
    requirements: [wizard.bolus-by-id]
    errata: [wizard-without-bolus]
    record: *wizard
    field: bolus
    allow: [stored]
    values: {missing: $absent}
  - name: wizard/bolus
    title: A wizard record with no bolus
    requirements: [open.whole-or-nothing]
    apis: [platform]
    errata: [wizard-without-bolus]
    record: *wizard
    field: bolus
    allow: [stored, refused]
    values: {missing: $absent}
  - &shape
    <<: *refused
    name: wizard/bolus
    title: A wizard record whose bolus is none
    requirements: [wizard.bolus-shape]
    field: bolus
    values: {number: 4, no-time: {<<: *normal, time: $absent}, no-dose: {<<: *normal, normal: $absent}}
  - {<<: *shape, apis: [platform], values: {id: 0123456789abcdef0123456789abcdef, over-100: {<<: *normal, normal: 101}}}
  - {<<: *refused, name: wizard/units, title: A wizard record in no known units, requirements: [glucose.units], field: units, values: {missing: $absent, unknown: g/L}}
  - {<<: *no-number, name: wizard/bg-input, field: bgInput}
  - {<<: *glucose, name: wizard/bg-input, field: bgInput}
  - {<<: *no-number, name: wizard/sensitivity, field: insulinSensitivity}
  - {<<: *glucose, name: wizard/sensitivity, field: insulinSensitivity}
  - {<<: *no-number, name: wizard/target, field: bgTarget.low}
  - {<<: *glucose, name: wizard/target, field: bgTarget.high, values: {over-55: 55.1}}
  - <<: *refused
    name: wizard/target
    title: A target that is upside down
    requirements: [glucose.target-order, range.jellyfish]
    field: bgTarget
    values: {high-below-low: {low: 6, high: 5.9}, high-below-target: {target: 6, high: 5.9}}
  - {<<: *no-number, name: wizard/carb-input, field: carbInput}
  - {<<: *beyond, name: wizard/carb-input, field: carbInput, values: {negative: -1, over-1000: 1001}}
  - {<<: *no-number, name: wizard/carb-ratio, field: insulinCarbRatio}
  - {<<: *beyond, name: wizard/carb-ratio, field: insulinCarbRatio, values: {negative: -1, over-250: 251}}
  - {<<: *no-number, name: wizard/on-board, field: insulinOnBoard}
  - {<<: *beyond, name: wizard/on-board, field: insulinOnBoard, values: {negative: -0.1, over-250: 250.1}}
  - {<<: *no-number, name: wizard/recommended, field: recommended}
  - {<<: *no-number, name: wizard/recommended-carb, field: recommended.carb}
  - {<<: *beyond, name: wizard/recommended-carb, field: recommended.carb, values: {negative: -0.1, over-100: 100.1}}
  - {<<: *no-number, name: wizard/recommended-correction, field: recommended.correction}
  - {<<: *beyond, name: wizard/recommended-correction, field: recommended.correction, values: &signed {below-least: -100.1, over-100: 100.1}}
  - {<<: *no-number, name: wizard/recommended-net, field: recommended.net}
  - {<<: *beyond, name: wizard/recommended-net, field: recommended.net, values: *signed}
  - &open
    name: wizard/target
    title: A wizard record with a value that the documentation leaves open
    requirements: [service.as-deployed]
    record: *wizard
    field: bgTarget
    allow: [any]
    values: {empty: {}, low-only: {low: 4}, all-three: {low: 4, target: 5, high: 8}, range-below-zero: {target: 2, range: 3}}
  - {<<: *open, name: wizard/carb-input, field: carbInput, values: {fraction: 45.5}}
  - {<<: *open, name: wizard/carb-units, field: carbUnits, values: {exchanges: exchanges, unknown: ounces}}
  - {<<: *open, name: wizard/units, field: units, values: {lower-case: mmol/l}}
  - {<<: *open, name: wizard/device-time, field: deviceTime, values: {missing: $absent}}
  - {<<: *open, name: wizard/payload, field: payload, values: {text: low}}
