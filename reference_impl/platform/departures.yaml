# Where the platform and the read route behave otherwise than their documentation says.
# Each is carried out by a method marked `@departs(id)`.

- id: platform.repeats-survive
  documented: The same record is stored once.
  deployed: >-
    Repeats inside one data set all survive, and a time in another offset is another record.
    A replacement gets a new id, and a client's own `id` is kept.
- id: platform.internal-errors
  documented: Bad input is refused with a 400.
  deployed: >-
    It is a 500 when no deduplicator fits the device, an upload id is taken or malformed, a `device`
    deduplicator finds no `deviceId`, or the selectors of a deletion are empty, mixed or malformed.
    A set that is refused for its deduplicator is stored all the same, and cannot be listed.
- id: platform.set-fields-kept
  documented: The service gives a data set its id, and says who changed or deleted it.
  deployed: A client's `id`, `uploadId`, `modifiedUserId`, `deletedTime` and `deletedUserId` are kept.
- id: platform.continuous-set-stays-open
  documented: A continuous data set can be closed, and then takes no more.
  deployed: A user who tries gets a 403.
- id: platform.open-set-unsearched
  documented: A deduplicator works alike in normal and continuous data sets.
  deployed: >-
    Until a normal set is closed, `drop.hash` and `origin.older` do not see what earlier requests
    added, and a deletion under either `origin` deduplicator deletes nothing.
- id: platform.own-device-only
  documented: A new upload replaces the repeats in earlier ones.
  deployed: Only records with the data set's own `deviceId` are replaced.
- id: platform.partial-restore
  documented: Deleting an upload brings back the records that it replaced.
  deployed: If a later upload has replaced part of it, they may stay hidden, depending on the order in which the database answers.
- id: platform.automated-bolus-unlinked
  documented: A wizard record's bolus is stored on its own, and the wizard record keeps its id.
  deployed: If the bolus is `automated`, the wizard record keeps no link to it.
- id: platform.deleted-set-lives-on
  documented: A deleted data set is gone.
  deployed: If open it still takes data, and the read route still returns its `upload` record.
- id: platform.bad-utf8-replaced
  documented: A body that is not UTF-8 is refused.
  deployed: Such bytes become U+FFFD.
- id: read.output
  documented: Records come back in the client form.
  deployed: Times lose their trailing zeros, and `_deduplicator`, `_state` and `_dataState` show. The last always reads `open`.
- id: read.hidden-records
  documented: Every stored record can be read.
  deployed: >-
    CareLink records vanish once a Medtronic upload is closed, and direct Medtronic uploads give way
    to Loop's data from September 2017 on, unless `carelink=true` or `medtronic=true` is given.
- id: read.bad-query
  documented: A parameter that cannot be read is the client's error.
  deployed: It is a 500, and so is an empty `latest`, `carelink` or `medtronic`, or a date without seconds.
- id: read.revision
  documented: The client form has no `revision`.
  deployed: A platform record or data set carries the number of times that its state has changed, if it has.
- id: read.latest-types
  documented: "`latest=true` gives the newest record of each type."
  deployed: >-
    Unless `type` asks for them, it leaves out alert, controllerSettings, controllerStatus,
    dosingDecision, pumpStatus and water.
- id: read.further-filters
  documented: The API reference has no such filters.
  deployed: "`sampleIntervalMinimum` leaves out frequent sensor readings, and `dosingDecision.reason` selects decisions."
