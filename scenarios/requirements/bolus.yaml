# What a service owes boluses, and the wizard records that lead to them.
format: 1
requirements:
  - id: bolus.sub-type
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A bolus with no subType, or an unknown one, is refused.
    page: Bolus Insulin
    section: Overview
  - id: bolus.dose-required
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A bolus that lacks the normal or extended dose of its subType is refused.
    page: Combination Bolus
    section: Quick Summary
  - id: bolus.dose-type
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A delivered or expected dose that is not a number is refused.
    page: Combination Bolus
    section: Quick Summary
  - id: bolus.dose-range
    level: must
    binds: service
    apis: [platform]
    text: A delivered or expected dose below 0 or above 100 U is refused.
    page: Bolus Insulin
    section: Normal
  - id: bolus.not-empty
    level: must
    binds: service
    apis: [platform]
    text: A bolus that delivers nothing, and was not expected to, is refused.
    page: Bolus Insulin
    section: Normal
  - id: bolus.duration-required
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A square or dual bolus with no duration is refused.
    page: Extended Bolus
    section: Quick Summary
  - id: bolus.duration-type
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A duration or expectedDuration that is not a whole number is refused.
    page: Extended Bolus
    section: Quick Summary
  - id: bolus.duration-range
    level: must
    binds: service
    apis: [platform]
    text: A negative duration or expectedDuration, or one of more than a day, is refused.
    page: Extended Bolus
    section: Quick Summary
  - id: bolus.expected-not-below
    level: must
    binds: service
    apis: [platform]
    text: An expected dose or duration below the delivered one is refused.
    page: Bolus Insulin
    section: Expected Normal
  - id: bolus.kept
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A dose of up to 100 U is stored unrounded, and a duration of up to a day to the millisecond.
    page: Bolus Insulin
    section: Normal
  - id: bolus.interruption-kept
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: An interrupted bolus is stored with both its delivered and its expected values, even if nothing was delivered.
    page: Bolus Insulin
    section: Expected Normal
  - id: bolus.context
    level: must
    binds: service
    apis: [platform]
    text: A listed deliveryContext is stored, and any other is refused.
    page: Normal Bolus
    section: Quick Summary
  - id: wizard.bolus-linked
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: The bolus inside a wizard record is reduced to its id, and the dose is stored once.
    page: Linking Events
    section: How To Link Events
  - id: wizard.bolus-by-id
    level: must
    binds: service
    apis: [jellyfish]
    text: A wizard record may give the id of its bolus, or no bolus at all.
    page: Bolus Calculator Records
    section: bolus
  - id: wizard.bolus-shape
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A wizard record whose bolus is not a valid bolus is refused.
    page: Bolus Calculator Records
    section: bolus
  - id: wizard.field-types
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A wizard record with an input or a recommendation that is not a number is refused.
    page: Bolus Calculator Records
    section: Quick Summary
  - id: wizard.ranges
    level: must
    binds: service
    apis: [platform]
    text: A wizard record with carbohydrates, a ratio, insulin on board or a recommendation out of range is refused.
    page: Bolus Calculator Records
    section: Quick Summary
  - id: wizard.kept
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: Each input and recommendation of a wizard record is optional, and is stored if it is sent.
    page: Bolus Calculator Records
    section: Recommended
