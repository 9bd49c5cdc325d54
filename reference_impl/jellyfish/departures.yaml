# Where jellyfish behaves otherwise than its documentation says.
# Each is carried out by a method marked `@departs(id)`.

- id: jellyfish.payload-nests
  documented: Uploading the same data again changes nothing.
  deployed: A repeated resume is merged again, which nests `payload.suspended` one level deeper, up to 80.
- id: jellyfish.no-expected-duration
  documented: A timed suspend that is resumed early keeps its programmed length in `expectedDuration`.
  deployed: The programmed length is overwritten and lost.
- id: jellyfish.no-duration-from-sequence
  documented: A basal sent without `duration` gets one from its successor.
  deployed: It never does.
- id: jellyfish.negative-duration
  documented: A stored duration is never negative.
  deployed: A resume or a basal dated before its `previous` gives that one a negative duration.
- id: jellyfish.reason-overwritten
  documented: A tuple keeps the cause of its first suspend.
  deployed: A second suspend overwrites the first one's `reason.suspended`.
- id: jellyfish.id-from-spelling
  documented: A record is the same record however its time is spelt.
  deployed: The id hashes a time in `Z`, and any time in `previous`, as it is spelt. A client's own `id` is kept.
- id: jellyfish.repeats-have-effects
  documented: A duplicate changes nothing.
  deployed: It is not stored again, but it still cuts and annotates the basal before it, and ends its `previous` status anew.
- id: jellyfish.fabricated-basal-corrected
  documented: A basal is never lengthened.
  deployed: One annotated `final-basal/fabricated-from-schedule` is, and loses the annotation.
- id: jellyfish.series-by-source
  documented: A device has one stream of basals.
  deployed: It has one for each `source`, and `previous` may name a record of any device.
- id: jellyfish.milliseconds-dropped
  documented: A basal that is cut short lasts until its successor begins.
  deployed: If the successor names it as `previous`, it is measured from the whole second in which it began.
- id: jellyfish.no-answer
  documented: Bad input is refused with a 400.
  deployed: >-
    Some makes jellyfish throw, and the client then gets an HTML 500 or no reply: a record, or a stored
    `suppressed` or `previous`, that is no object; annotations that it must change but cannot read;
    a bolus or a note that names an unknown record; an upload with no readable `version`. The reference answers 500.
- id: jellyfish.inner-times-rewritten
  documented: What is suppressed is stored as it was sent.
  deployed: A time inside `suppressed` or a stored `previous` is rewritten in UTC, and becomes 1970 if it cannot be read.
- id: jellyfish.omnipod-renamed
  documented: A `deviceId` is stored as it was sent.
  deployed: "`InsOmn'` in it loses the apostrophe, and the id changes to match, so a `previous` with the apostrophe is unknown."
- id: jellyfish.created-time-replaces
  documented: The service sets `createdTime`.
  deployed: A record that is sent with one replaces the stored record with its id, and is refused if there is none.
- id: jellyfish.old-uploader-refused
  documented: The `version` of an upload is any string.
  deployed: One that names `tidepool-uploader` must give 2.53.0 or later.
- id: jellyfish.content-type
  documented: A body is JSON, whatever its `Content-Type`.
  deployed: A body of any type but `application/json` is not read and gets 400, a charset that is not UTF gets 415, and bytes that are not UTF-8 become U+FFFD.
