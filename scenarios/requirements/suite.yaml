# What the runner itself holds every service to, in any case.
format: 1
requirements:
  - id: service.answers
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: An upload is accepted or refused; it never ends in an internal error.
    page: Tidepool's ingestion services
    section: Replies
  - id: service.stores-history
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: After a correct upload of a pump's history, the store shows what the pump did.
    page: Suspend Basals
    section: Delivery Type
  - id: service.matches-reference
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: Wherever the rules fix the outcome of an upload, a service stores what the reference stores.
    page: DeviceEvent V1
    section: Storage/Output Format
  - id: service.as-deployed
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: Under the deployed rules, a service answers and stores exactly as Tidepool's code does.
    page: Tidepool's ingestion services
    section: Replies
  - id: service.adds-no-fields
    level: should
    binds: service
    apis: [jellyfish, platform]
    text: A service returns no field of its own beyond the bookkeeping that the data model names.
    page: DeviceEvent V1
    section: Storage/Output Format
  - id: service.unchanged
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A service answers and stores each case just as its snapshot records.
    page: This project
    section: Snapshots
