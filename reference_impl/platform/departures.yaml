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
    It is a 500 when no deduplicator fits the device, an upload id is taken or malformed, the hash
    deduplicator finds no `deviceId`, or the selectors of a deletion cannot be read.
- id: platform.deleted-set-lives-on
  documented: A deleted data set is gone.
  deployed: If open it still takes data, and the read route still returns its `upload` record.
- id: read.output
  documented: Records come back in the client form.
  deployed: Times lose their trailing zeros, and `_deduplicator`, `_state` and `_dataState` show.
- id: read.hidden-records
  documented: Every stored record can be read.
  deployed: >-
    CareLink records vanish once a Medtronic upload is closed, and direct Medtronic uploads give way
    to Loop's data from September 2017 on, unless `carelink=true` or `medtronic=true` is given.
- id: read.bad-query
  documented: A parameter that cannot be read is the client's error.
  deployed: It is a 500.
