"""At least one broken service for each `must` that binds a service, by the id that it breaks."""

import struct
import unicodedata
from functools import partial

from conformance.backends.endpoints.in_process import InProcessEndpoint
from reference_impl import Service
from tests.conformance.backends.services import (
    Bent,
    Crashing,
    Doubling,
    FirstOnly,
    OneByOne,
    StoringWhatItRefuses,
)

MISSING, RANGE, CHOICE = "value-not-exists", "value-out-of-range", "value-not-allowed"
DAY = 86_400_000


def overlooks(field, code=""):
    """Takes a record whose only faults are of this kind, in this field."""
    return partial(Bent, overlooks=lambda p: p.field.startswith(field) and p.code.startswith(code))


def refuses(test):
    return partial(Bent, refuses=test)


def drops(*path, only=lambda _: True, side="after"):
    def drop(record):
        holder = record
        for key in path[:-1]:
            holder = holder.get(key, {}) if isinstance(holder, dict) else {}
        if isinstance(holder, dict) and path[-1] in holder and only(holder[path[-1]]):
            del holder[path[-1]]

    return partial(Bent, **{side: drop})


def changes(field, change, where=lambda _: True):
    def apply(record):
        if field in record and where(record):
            record[field] = change(record[field])

    return partial(Bent, after=apply)


def shows(rewrite):
    return partial(Bent, shows=rewrite)


def kind(name):
    return lambda record: (
        name in (record.get("subType"), record.get("deliveryType"), record.get("type"))
    )


def noted(record, code):
    return any(code in str(note.get("code")) for note in record.get("annotations", []))


def as_float32(number):
    return struct.unpack("f", struct.pack("f", number))[0]


def sent_as(record, sent):
    same = (
        r
        for r in sent
        if (r.get("time"), r.get("deliveryType")) == (record["time"], record.get("deliveryType"))
    )
    return next(same, {})


def keeping(field):
    def rewrite(stored, sent):
        return [r | {k: v for k, v in sent_as(r, sent).items() if k == field} for r in stored]

    return shows(rewrite)


def stretched(stored, _sent):
    return [r | {"duration": 3 * 3_600_000} if r is not stored[-1] else r for r in stored]


def with_resumes(stored, sent):
    return stored + [r | {"id": r["time"]} for r in sent if r.get("status") == "resumed"]


def ignoring_id_references(record):
    if isinstance(record.get("previous"), str):
        del record["previous"]


def taking_any_open_suspend(api):
    def rename(record):
        if record.get("status") == "resumed":
            record["previous"] = service.sent[0]

    service = Bent(api, before=rename)
    return service


def deployed(api):
    return InProcessEndpoint(Service("deployed"), api)


def rate_on_suspends(record):
    if record.get("deliveryType") == "suspend":
        record["rate"] = 0


BROKEN = [
    ("service.answers", "answers a bad record with a 500", Crashing),
    (
        "service.stores-history",
        "loses suspend basals",
        shows(lambda s, _: [r for r in s if not kind("suspend")(r)]),
    ),
    ("common.type", "takes any type", overlooks("type")),
    ("common.type", "stores what it refuses", StoringWhatItRefuses),
    ("common.time-required", "needs no time", overlooks("time", MISSING)),
    ("common.time-format", "takes any text as a time", overlooks("time", "value-not-parsable")),
    ("common.time-kept", "drops milliseconds", changes("time", lambda time: time[:19] + "Z")),
    ("common.time-kept", "refuses offsets", refuses(lambda r: "+" in str(r.get("time")))),
    ("common.device-id-required", "needs no device", overlooks("deviceId", MISSING)),
    ("common.device-id-type", "takes a number as a device", overlooks("deviceId", "type")),
    (
        "common.devices-apart",
        "knows records by time alone",
        shows(lambda s, _: list({r["time"]: r for r in s}.values())),
    ),
    (
        "common.device-time-format",
        "takes any deviceTime",
        overlooks("deviceTime", "value-not-valid"),
    ),
    ("common.offset-types", "takes text as an offset", overlooks("timezoneOffset", "type")),
    ("common.offset-ranges", "takes any drift", overlooks("clockDriftOffset", RANGE)),
    (
        "common.offsets-kept",
        "drops a zero offset",
        drops("conversionOffset", only=lambda v: v == 0),
    ),
    (
        "common.offsets-kept",
        "keeps offsets in 32 bits",
        changes("conversionOffset", lambda v: (v + 2**31) % 2**32 - 2**31),
    ),
    ("common.payload-type", "takes text as a payload", overlooks("payload", "type")),
    ("common.payload-size", "takes any payload", overlooks("payload", "size")),
    (
        "common.payload-kept",
        "drops empty values",
        changes("payload", lambda p: {k: v for k, v in p.items() if v}),
    ),
    ("common.annotations-shape", "takes any annotations", overlooks("annotations")),
    (
        "common.annotations-kept",
        "keeps one annotation",
        changes("annotations", lambda notes: notes[:1]),
    ),
    ("common.optional-shapes", "takes any source", overlooks("source")),
    ("common.optional-kept", "drops tags", drops("tags")),
    (
        "common.text-kept",
        "stores Latin-1",
        changes("scheduleName", lambda t: t.encode("latin-1", "replace").decode("latin-1")),
    ),
    (
        "common.text-kept",
        "normalises text",
        changes("scheduleName", partial(unicodedata.normalize, "NFC")),
    ),
    ("common.text-kept", "trims text", changes("scheduleName", str.strip)),
    ("common.id", "hashes only the time", changes("id", lambda _: "one-id")),
    ("common.id", "gives no ids", drops("id")),
    ("common.upload-id", "forgets the data set", drops("uploadId")),
    ("service.stores-history", "reads back one page", shows(lambda stored, _: stored[:1000])),
    ("common.other-types", "knows no boluses", refuses(lambda r: r.get("type") == "bolus")),
    ("open.whole-or-nothing", "clips long basals", changes("duration", lambda d: min(d, 5 * DAY))),
    ("batch.all-or-nothing", "keeps the good records", OneByOne),
    ("batch.bad-record", "goes on past a bad record", OneByOne),
    ("batch.whole", "reads one record", FirstOnly),
    ("repeat.changes-nothing", "stores a repeat again", Doubling),
    ("basal.delivery-type", "takes any delivery", overlooks("deliveryType")),
    ("basal.duration-required", "needs no duration", overlooks("duration", MISSING)),
    ("basal.duration-type", "takes fractions", overlooks("duration", "type")),
    ("basal.duration-range", "takes any duration", overlooks("duration", RANGE)),
    ("basal.duration-kept", "takes zero for absent", drops("duration", only=lambda v: v == 0)),
    ("basal.duration-kept", "rounds to seconds", changes("duration", lambda d: round(d, -3))),
    (
        "basal.duration-kept",
        "stops short of five days",
        refuses(lambda r: r.get("duration") == 5 * DAY),
    ),
    ("basal.expected-not-below", "never compares them", overlooks("expectedDuration", RANGE)),
    ("basal.expected-kept", "drops expectedDuration", drops("expectedDuration")),
    ("basal.rate-required", "needs no rate", overlooks("rate", MISSING)),
    ("basal.rate-type", "takes text as a rate", overlooks("rate", "type")),
    ("basal.rate-range", "takes any rate", overlooks("rate", RANGE)),
    ("basal.rate-kept", "takes a zero rate for absent", drops("rate", only=lambda v: v == 0)),
    ("basal.rate-kept", "takes a zero percent for absent", drops("percent", only=lambda v: v == 0)),
    ("basal.rate-kept", "rounds to three places", changes("rate", lambda rate: round(rate, 3))),
    ("basal.rate-kept", "stores single precision", changes("rate", as_float32)),
    ("basal.rate-kept", "stops short of 20", refuses(lambda r: r.get("rate") == 20)),
    ("basal.schedule-name-type", "takes a number as a name", overlooks("scheduleName")),
    ("basal.schedule-name-kept", "needs a name", refuses(lambda r: "scheduleName" not in r)),
    ("basal.suspend-has-no-rate", "stores a rate on a suspend", overlooks("rate", "value-exists")),
    ("basal.duration-kept", "gives suspends a rate", partial(Bent, after=rate_on_suspends)),
    ("basal.suppressed-shape", "lets anything be suppressed", overlooks("suppressed.deliveryType")),
    ("basal.suppressed-fields", "never looks inside", overlooks("suppressed.rate")),
    ("basal.suppressed-kept", "keeps one level", drops("suppressed", "suppressed")),
    ("basal.suppressed-kept", "keeps two levels", drops("suppressed", "suppressed", "suppressed")),
    ("basal.suppressed-kept", "drops a suppressed percent", drops("suppressed", "percent")),
    ("basal.previous-refused", "drops previous silently", drops("previous", side="before")),
    ("basal.previous-not-stored", "stores previous", keeping("previous")),
    ("basal.previous-by-id", "ignores an id", partial(Bent, before=ignoring_id_references)),
    ("basal.duration-from-sequence", "ignores previous", drops("previous", side="before")),
    ("basal.truncated", "never cuts", keeping("duration")),
    ("basal.truncated", "forgets the old length", drops("expectedDuration")),
    ("basal.not-lengthened", "stretches over gaps", shows(stretched)),
    ("status.value", "takes any status", overlooks("status", CHOICE)),
    ("status.suspended-only", "takes a resume", overlooks("status", CHOICE)),
    ("status.duration-required", "needs no duration", overlooks("duration", MISSING)),
    ("status.duration-type", "takes text", overlooks("duration", "type")),
    ("status.duration-range", "takes a negative duration", overlooks("duration", RANGE)),
    (
        "status.duration-unbounded",
        "caps it like a basal",
        changes("duration", lambda d: min(d, 7 * DAY)),
    ),
    ("status.duration-unbounded", "keeps it in 32 bits", changes("duration", lambda d: d % 2**32)),
    ("status.expected-kept", "drops expectedDuration", drops("expectedDuration")),
    ("status.reason-required", "needs no reason", overlooks("reason", MISSING)),
    ("status.reason-values", "takes any reason", overlooks("reason.", CHOICE)),
    (
        "status.reason-kept",
        "calls every resume manual",
        changes("reason", lambda r: r | {"resumed": "manual"}),
    ),
    ("status.previous-refused", "drops previous silently", drops("previous", side="before")),
    ("status.incomplete-annotated", "does not annotate", drops("annotations")),
    (
        "status.incomplete-annotated",
        "hides an open suspend",
        shows(lambda s, _: [r for r in s if not noted(r, "incomplete")]),
    ),
    ("status.tuple-closed", "stores resumes too", shows(with_resumes)),
    ("status.tuple-closed", "counts in seconds", changes("duration", lambda d: d // 1000)),
    ("status.reasons-merged", "keeps the first reason", drops("reason", "resumed")),
    ("status.payloads-merged", "keeps the first payload", keeping("payload")),
    ("status.previous-by-id", "ignores an id", partial(Bent, before=ignoring_id_references)),
    ("status.previous-not-stored", "stores previous", keeping("previous")),
    (
        "status.unknown-previous",
        "drops an orphan",
        shows(lambda s, _: [r for r in s if not noted(r, "unknown")]),
    ),
    ("status.unknown-previous", "closes any open suspend", taking_any_open_suspend),
    ("status.unknown-previous-id", "names no real id", changes("id", lambda id: id.upper())),
    ("status.resume-without-previous", "closes any open suspend", taking_any_open_suspend),
    ("status.middle-events", "loses the middle", shows(lambda s, _: s[:1])),
    ("status.timed-suspend", "forgets the timer", drops("expectedDuration")),
    ("status.timed-suspend", "believes the timer", keeping("duration")),
    ("status.never-negative", "subtracts blindly", deployed),
    ("event.sub-type", "takes any event", overlooks("subType")),
    ("event.status-shape", "embeds anything", overlooks("status")),
    ("alarm.type", "takes any alarm", overlooks("alarmType")),
    ("alarm.other-needs-payload", "needs no payload", overlooks("payload", MISSING)),
    ("alarm.kept", "knows no auto_off", refuses(lambda r: r.get("alarmType") == "auto_off")),
    (
        "alarm.status-linked",
        "leaves a dangling id",
        changes("status", lambda _: "gone", kind("alarm")),
    ),
    ("reservoir.kept", "drops the payload", drops("payload")),
    (
        "reservoir.status-linked",
        "leaves a dangling id",
        changes("status", lambda _: "gone", kind("reservoirChange")),
    ),
    ("prime.target", "primes anything", overlooks("primeTarget")),
    ("prime.volume-type", "takes text", overlooks("volume", "type")),
    ("prime.kept", "takes zero for absent", drops("volume", only=lambda v: v == 0)),
    ("calibration.value", "needs no value", overlooks("value")),
    ("calibration.input-units", "stores inputUnits", keeping("inputUnits")),
    (
        "calibration.units",
        "divides by 18",
        changes("value", lambda v: v * 18.01559 / 18, lambda r: r["value"] > 9),
    ),
    ("time-change.fields", "needs no agent", overlooks("change.agent", MISSING)),
    ("time-change.format", "takes any from", overlooks("change.from", "value-not-valid")),
    ("time-change.agent", "takes any agent", overlooks("change.agent", CHOICE)),
    ("time-change.reasons", "takes any reason", overlooks("change.reasons")),
    ("time-change.kept", "drops the zone", drops("change", "timezone")),
]
