"""`previous` chains, embedded statuses, and the suspends that they add up to."""

from itertools import pairwise
from typing import Any

from conformance.records import Form, Record
from conformance.uploaders.checks.findings import Findings
from conformance.uploaders.checks.stream import Event, Stream, Suspend, amount, milliseconds
from reference_impl.model.annotations import INCOMPLETE_TUPLE, is_annotated
from reference_impl.model.ids import hashed, identity

STOPPING_ALARMS = ("auto_off", "no_delivery", "no_insulin", "no_power", "occlusion")
_EMBEDDING = (
    *STOPPING_ALARMS,
    "low_insulin",
    "low_power",
    "over_limit",
    "other",
    "reservoirChange",
)
_STATUSES = ("suspended", "resumed")


def _names(reference: Any, record: Record) -> bool:
    if isinstance(reference, str):
        return reference in (record.get("id"), *hashed([identity(record)]))
    if not isinstance(reference, dict):
        return False
    same_time = reference.get("time") == record["time"] or (
        milliseconds(reference.get("time")) == milliseconds(record["time"])
    )
    keys = "type", "subType", "deliveryType", "deviceId"
    return same_time and all(reference.get(key) == record.get(key) for key in keys)


def check_basal_chain(findings: Findings, stream: Stream) -> None:
    """The first may name a basal of an earlier upload."""
    records = ((basal.at, findings.record(basal.at)) for basal in stream.basals)
    for (earlier, before), (index, basal) in pairwise(records):
        findings.ran.add("link/previous")
        if "previous" not in basal:
            if basal.get("uploadId") == before.get("uploadId"):
                message = (
                    "no `previous`, so jellyfish marks the basal before as a mismatched series"
                )
                lenient = "the field is optional" if "duration" in before else ""
                findings.add("link/previous", index, message, variant="none", lenient=lenient)
        elif not _names(basal["previous"], before):
            findings.add(
                "link/previous", index, f"`previous` is not the basal before, record {earlier}"
            )
        elif earlier > index:
            message = f"its `previous`, record {earlier}, is sent after it"
            findings.add("link/previous", index, message, variant="order")


def suspends(findings: Findings, form: Form, stream: Stream) -> list[Suspend]:
    """In order of time. The end is None while a suspend is open, or if its duration is at fault."""
    statuses = [(e, findings.record(e.at)) for e in stream.events if e.kind in _STATUSES]
    found = (
        _tuples(findings, statuses)
        if form == "jellyfish"
        else [_interval(event, status) for event, status in statuses if event.kind == "suspended"]
    )
    by_time = {milliseconds(status["time"]): status for _, status in statuses}
    ids = {str(status.get("id")) for _, status in statuses}
    for event in stream.events:
        if event.kind not in _EMBEDDING or not (status := findings.record(event.at).get("status")):
            continue
        findings.ran.add("link/status")
        if isinstance(status, str) and form == "stored" and status not in ids:
            advice = "If the file is a whole account, upload the status as well as embedding it."
            findings.add(
                "link/status", event.at, "its status id is that of no record here", advice=advice
            )
        elif isinstance(status, dict) and (time := milliseconds(status.get("time"))) is not None:
            is_sent = time in by_time and _names(status, by_time[time])
            if form == "platform" and is_sent:
                message = "its status is also sent on its own"
                lenient = "the pages ask for that, but the deployed platform stores both"
                findings.add(
                    "stream/duplicate", event.at, message, variant="embedded", lenient=lenient
                )
            elif form == "platform":
                drift = status.get("clockDriftOffset", 0)
                start = time - (drift if isinstance(drift, int) else 0)
                found.append(_interval(event._replace(start=start), status))
            elif not is_sent:
                findings.add("link/status", event.at, "its status is not in the file on its own")
    return sorted(found, key=lambda suspend: suspend.start)


def _interval(event: Event, status: Record) -> Suspend:
    duration = amount(status.get("duration"))
    if duration is None or (not duration and is_annotated(status, INCOMPLETE_TUPLE)):
        return Suspend(event.start, None, event.at)
    return Suspend(event.start, event.start + duration, event.at)


def _tuples(findings: Findings, statuses: list[tuple[Event, Record]]) -> list[Suspend]:
    found: list[Suspend] = []
    last: tuple[Event, Record] | None = None
    for event, status in statuses:
        findings.ran.add("link/previous")
        is_open = last is not None and last[0].kind == "suspended"
        if last and is_open and _names(status.get("previous"), last[1]):
            found[-1] = found[-1]._replace(end=event.start)
            if last[0].at > event.at:
                message = f"its `previous`, record {last[0].at}, is sent after it"
                findings.add("link/previous", event.at, message, variant="order")
        elif event.kind == "resumed":
            _report_orphan(findings, event, status, last[0] if last and is_open else None, not last)
            if is_open:
                found[-1] = found[-1]._replace(end=event.start)
        elif "previous" in status and last and not _names(status["previous"], last[1]):
            findings.add(
                "link/previous",
                event.at,
                f"`previous` is not the status before, record {last[0].at}",
            )
        if event.kind == "suspended":
            interval = _interval(event, status)
            found.append(interval._replace(end=None) if interval.end == event.start else interval)
        last = event, status
    return found


def _report_orphan(
    findings: Findings, event: Event, resume: Record, open: Event | None, is_first: bool
) -> None:
    previous = resume.get("previous")
    named = milliseconds(previous.get("time")) if isinstance(previous, dict) else None
    lenient = "its suspend may be in an earlier upload" if is_first else ""
    if named is not None and named > (milliseconds(resume["time"]) or 0):
        message, lenient = "this resume is dated before its suspend", ""
    elif open:
        message = f"this resume does not name the open suspend, record {open.at}, as `previous`"
    else:
        message = "this resume has no suspend before it"
    findings.add("link/previous", event.at, message, variant="resume", lenient=lenient)
