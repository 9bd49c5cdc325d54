# What a service owes every record.
format: 1
requirements:
  - id: common.type
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A record with no type, or an unknown one, is refused.
    page: Suspend Basals
    section: type
  - id: common.time-required
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A record with no time is refused.
    page: Suspend Basals
    section: time
  - id: common.time-format
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A time that is not a real date and time with a zone is refused.
    page: Suspend Basals
    section: time
  - id: common.time-kept
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: The stored time is the moment that was sent, to the millisecond.
    page: Suspend Basals
    section: time
  - id: common.device-id-required
    level: must
    binds: service
    apis: [jellyfish]
    text: A record with no deviceId is refused.
    page: Basal deliveryType scheduled
    section: deviceId
  - id: common.device-id-type
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A deviceId that is not a string with something in it is refused.
    page: Suspend Basals
    section: deviceId
  - id: common.devices-apart
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: What is sent for one device never changes or displaces another device's records.
    page: Suspend Basals
    section: deviceId
  - id: common.device-time-format
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A deviceTime that is not a date and time in whole seconds with no zone is refused.
    page: Suspend Basals
    section: deviceTime
  - id: common.offset-types
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: An offset that is not a whole number is refused.
    page: Suspend Basals
    section: timezoneOffset
  - id: common.offset-ranges
    level: must
    binds: service
    apis: [platform]
    text: A timezoneOffset beyond a week, or a clockDriftOffset beyond a day, is refused.
    page: Suspend Basals
    section: timezoneOffset
  - id: common.offsets-kept
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: Offsets within their ranges, and deviceTime, are stored as sent.
    page: Suspend Basals
    section: timezoneOffset
  - id: common.payload-type
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A payload that is not an object is refused.
    page: Suspend Basals
    section: payload
  - id: common.payload-size
    level: must
    binds: service
    apis: [platform]
    text: A payload of more than 4 KB is refused.
    page: Suspend Basals
    section: payload
  - id: common.payload-kept
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A payload is stored whole, whatever it holds.
    page: DeviceEvent V1
    section: Alarm
  - id: common.annotations-shape
    level: must
    binds: service
    apis: [platform]
    text: Annotations that are not a list of at most 100 different objects are refused.
    page: Suspend Basals
    section: annotations
  - id: common.annotations-kept
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: An uploader's annotations are stored.
    page: Suspend Basals
    section: annotations
  - id: common.optional-shapes
    level: must
    binds: service
    apis: [platform]
    text: Notes, tags, source, origin, location or associations of the wrong shape are refused.
    page: Suspend Basals
    section: Quick Summary
  - id: common.optional-kept
    level: must
    binds: service
    apis: [platform]
    text: Valid notes, tags, source, timezone, origin, location and associations are stored.
    page: Suspend Basals
    section: Quick Summary
  - id: common.text-kept
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: Text in any script is stored character for character.
    page: Basal deliveryType scheduled
    section: scheduleName
  - id: common.id
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: Every stored record has an id that no other has.
    page: Suspend Basals
    section: id
  - id: common.upload-id
    level: must
    binds: service
    apis: [platform]
    text: Every stored record has the uploadId of the upload that brought it.
    page: Suspend Basals
    section: uploadId
  - id: common.other-types
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: Records of the model's other types are stored beside pump events.
    page: Suspend Basals
    section: type
  - id: range.jellyfish
    level: should
    binds: service
    apis: [jellyfish]
    text: Jellyfish refuses a value outside the ranges that Tidepool's documentation gives for the platform.
    page: Basal deliveryType scheduled
    section: rate
  - id: open.whole-or-nothing
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: Where Tidepool's documentation leaves an upload's fate open, a service stores a faithful record of it or none.
    page: This project
    section: Open points
  - id: batch.all-or-nothing
    level: must
    binds: service
    apis: [platform]
    text: One bad record keeps its whole batch out of the store.
    page: Tidepool's ingestion services
    section: Order and atomicity
  - id: batch.bad-record
    level: must
    binds: service
    apis: [jellyfish]
    text: A batch with a bad record is refused, and neither that record nor any after it is stored.
    page: Tidepool's ingestion services
    section: jellyfish
  - id: batch.whole
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: Every record of a valid batch is stored, whatever the order.
    page: Tidepool's ingestion services
    section: Routes
  - id: batch.pointer
    level: should
    binds: service
    apis: [platform]
    text: A refusal points at the faulty field with a JSON pointer.
    page: Tidepool's ingestion services
    section: Error shapes
  - id: batch.duplicates-listed
    level: should
    binds: service
    apis: [jellyfish]
    text: The reply lists the indexes of the records that were duplicates.
    page: Tidepool's ingestion services
    section: jellyfish
  - id: repeat.changes-nothing
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: Uploading the same data again changes nothing.
    page: Tidepool's ingestion services
    section: Deduplicators
  - id: repeat.recognised
    level: should
    binds: service
    apis: [jellyfish, platform]
    text: A repeat changes nothing even if it comes in the same data set, or is spelt or chained otherwise.
    page: Suspend Basals
    section: Delivery Type
  - id: common.storage-fields
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A stored record carries _active, _groupId, _schemaVersion, _version and createdTime.
    page: Basal deliveryType scheduled
    section: _active
    untestable: The read route removes these fields. `examples` checks them in storage examples.
  - id: common.guid
    level: should
    binds: service
    apis: [jellyfish, platform]
    text: Each event gets a guid, from the uploader or on ingestion.
    page: Suspend Basals
    section: guid
    untestable: The field is deprecated and either side may add it, so its absence proves nothing.
  - id: common.lifecycle-fields
    level: must
    binds: service
    apis: [platform]
    text: The times and user ids of archiving, creation, deletion and change are the service's to set.
    page: Suspend Basals
    section: Quick Summary
    untestable: No page says when they are set, or what becomes of one that a client sends.
  - id: common.other-types-valid
    level: must
    binds: service
    apis: [jellyfish, platform]
    text: A record of one of the model's other types that breaks its schema is refused.
    page: Diabetes Data Types
    section: Each type's Quick Summary
