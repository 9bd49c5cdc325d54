# What an uploader owes, where only the pump's own log can tell: `certify` cites these.
format: 1
requirements:
  - id: upload.true-clock
    level: must
    binds: uploader
    apis: [jellyfish, platform]
    text: Each deviceTime is what the pump's clock showed, and the offsets lead from it to the true time.
    page: Suspend Basals
    section: deviceTime
  - id: upload.true-device
    level: must
    binds: uploader
    apis: [jellyfish, platform]
    text: A pump has the same deviceId in every record and upload, and no other pump has it.
    page: Suspend Basals
    section: deviceId
  - id: upload.true-boluses
    level: must
    binds: uploader
    apis: [jellyfish, platform]
    text: The stored boluses and wizard records are those that the pump logged, and there are no others.
    page: This project
    section: certify
  - id: upload.true-glucose
    level: must
    binds: uploader
    apis: [jellyfish, platform]
    text: The stored glucose readings are those that the pump logged, and there are no others.
    page: This project
    section: certify
  - id: upload.true-settings
    level: must
    binds: uploader
    apis: [jellyfish, platform]
    text: The stored settings and overrides are those that were in force.
    page: This project
    section: certify
  - id: upload.optional-fields
    level: should
    binds: uploader
    apis: [jellyfish, platform]
    text: An optional field is sent when the pump's log gives its value.
    page: This project
    section: certify
  - id: upload.downloads-join
    level: should
    binds: uploader
    apis: [jellyfish]
    text: The basal that was running at one download is completed by the next, although jellyfish ignores a longer copy of it.
    page: Basal deliveryType scheduled
    section: duration
  - id: upload.recovers
    level: must
    binds: uploader
    apis: [jellyfish, platform]
    text: After a 503, a dropped connection or an expired token, a retry or the next download leaves the store right.
    page: This project
    section: certify
