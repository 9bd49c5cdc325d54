"""A timeline as records: what a correct uploader sends to either API, and what is then stored."""

from bisect import bisect_right
from collections.abc import Iterator
from hashlib import sha256
from heapq import merge
from operator import itemgetter
from typing import Any, NamedTuple

from scenarios.units import MINUTE, clock_text, utc_text
from simulator.bootstrap import stretches
from simulator.glucose import MG_PER_MMOL
from simulator.timeline import Delivery, Event, Record, Segment, Suspend, Timeline

INCOMPLETE = "status/incomplete-tuple"
_GLUCOSE_KEYS = ("value", "bgInput", "insulinSensitivity", "bgTarget")


class Message(NamedTuple):
    time: int  # true
    label: str  # basal, suspend, resume, an event's subType, or another type
    id: str  # of the stored record that it is, or is part of
    record: Record
    embedded_id: str | None = None


def _delivery(delivery: Delivery) -> Record:
    kind, rate, percent, name, suppressed = delivery
    fields: Record = {"type": "basal", "deliveryType": kind}
    if kind != "suspend":
        fields["rate"] = rate
    if percent is not None:
        fields["percent"] = percent
    if name is not None:
        fields["scheduleName"] = name
    if suppressed:
        fields["suppressed"] = _delivery(suppressed)
    return fields


def _in_mmol(fields: Record) -> Record:
    """A service stores every glucose value in mmol/L."""

    def converted(value: Any) -> Any:
        if isinstance(value, list):
            return [converted(each) for each in value]
        if isinstance(value, dict):
            return {key: v if key == "start" else converted(v) for key, v in value.items()}
        return value / MG_PER_MMOL

    units = fields.get("units", "mmol/L")
    if units == "mmol/L":
        return fields
    values = {key: converted(fields[key]) for key in _GLUCOSE_KEYS if key in fields}
    return fields | values | {"units": "mmol/L" if units == "mg/dL" else units | {"bg": "mmol/L"}}


class Writer:
    """Writes one form, once. Records share their parts, so copy before changing one."""

    def __init__(self, timeline: Timeline, device_id: str, form: str) -> None:
        self._timeline, self._device_id, self._form = timeline, device_id, form
        self._changes = [time for time, _ in timeline.clocks]
        self._offsets = stretches(timeline)
        self._has_drift = any(offsets.drift for offsets in self._offsets)
        self._digest = sha256(device_id.encode(errors="replace")).hexdigest()
        self._upload = {} if form == "platform" else {"uploadId": f"upid_{self._digest[:12]}"}
        self._taken: set[tuple[str, int]] = set()
        self._statuses: dict[Suspend, list[Message]] = {}

    def messages(self) -> Iterator[Message]:
        """In order of time; at one instant: glucose, statuses, events, the basal, the rest."""
        timeline = self._timeline
        for number, suspend in enumerate(timeline.suspends):
            self._statuses[suspend] = self._status(suspend, self._id("5", number))
        events = [self._event(event, self._id("e", n)) for n, event in enumerate(timeline.events)]
        inside = {event.starts for event in timeline.events if self._form == "platform"}
        statuses = [
            m for each in timeline.suspends if each not in inside for m in self._statuses[each]
        ]
        streams = self._readings(), statuses, events, self._basals(), self._items()
        return merge(*streams, key=itemgetter(0))

    def _id(self, series: str, number: int) -> str:
        return self._digest[:23] + series + number.to_bytes(4).hex()

    def _stretch(self, time: int) -> int:
        return bisect_right(self._changes, time) - 1

    def _stamp(self, time: int, stretch: int, id: str, nudge: int = 0) -> Record:
        timezone, drift, conversion = self._offsets[stretch]
        time += drift
        fields = {
            "time": utc_text(time + nudge),
            "deviceTime": clock_text(time + timezone * MINUTE + conversion),
            "timezoneOffset": timezone,
            "clockDriftOffset": drift,
            "conversionOffset": conversion,
            "deviceId": self._device_id,
            **self._upload,
        }
        if self._form == "stored":
            fields["id"] = id
        return fields

    def _nudge(self, kind: str, stretch: int, *times: int) -> int:
        """A service takes two records of one kind and time for one, so the later gains 1 ms."""
        drift, nudge = self._offsets[stretch].drift, 0
        while any((kind, time + drift + nudge) in self._taken for time in times):
            nudge += 1
        self._taken.update((kind, time + drift + nudge) for time in times)
        return nudge

    def _basals(self) -> Iterator[Message]:
        previous, known = None, dict[Delivery, Record]()
        for number, segment in enumerate(self._timeline.segments):
            start, delivery = segment.start, segment.delivery
            if (fields := known.get(delivery)) is None:
                fields = known[delivery] = _delivery(delivery)
            stretch, id = self._stretch(start), self._id("b", number)
            nudge = self._nudge(delivery.kind, stretch, start) if self._has_drift else 0
            record = {**fields, **self._lengths(segment), **self._stamp(start, stretch, id, nudge)}
            sent = record | {"previous": previous} if previous else record
            if self._form == "jellyfish":
                previous = record
            yield Message(start, "basal", id, sent)

    def _lengths(self, segment: Segment) -> Record:
        start, end, _, planned_end = segment
        if planned_end is None:
            return {"duration": end - start}
        if self._form == "jellyfish":  # it is the service that cuts it short
            return {"duration": planned_end - start}
        return {"duration": end - start, "expectedDuration": planned_end - start}

    def _status(self, suspend: Suspend, id: str) -> list[Message]:
        start, end, stretch = suspend.start, suspend.end, self._stretch(suspend.start)
        nudge = self._nudge("status", stretch, start, end or start)
        kind = {"type": "deviceEvent", "subType": "status"}
        fields: Record = kind | {"status": "suspended", "reason": {"suspended": suspend.by}}
        fields |= {"payload": suspend.payload} if suspend.payload else {}
        stamp = self._stamp(start, stretch, id, nudge)
        if end is None:
            fields["duration"] = 0
            fields |= {} if self._form == "jellyfish" else {"annotations": [{"code": INCOMPLETE}]}
        elif self._form == "jellyfish":
            fields |= {"duration": suspend.programmed} if suspend.programmed else {}
            resume: Record = kind | {"status": "resumed", "reason": {"resumed": suspend.resumed_by}}
            resume |= {"payload": suspend.resumed_payload} if suspend.payload else {}
            # The service subtracts the two times, so both must carry the same drift.
            same_drift = self._offsets[self._stretch(end)].drift == self._offsets[stretch].drift
            resume |= self._stamp(end, self._stretch(end) if same_drift else stretch, id, nudge)
            return [
                Message(start, "suspend", id, fields | stamp),
                Message(end, "resume", id, resume | {"previous": fields | stamp}),
            ]
        else:
            fields["reason"]["resumed"] = suspend.resumed_by
            fields["duration"] = end - start
            if suspend.programmed and suspend.programmed > end - start:
                fields["expectedDuration"] = suspend.programmed
            if suspend.payload:
                fields["payload"] = {
                    "suspended": suspend.payload,
                    "resumed": suspend.resumed_payload,
                }
        return [Message(start, "suspend", id, fields | stamp)]

    def _event(self, event: Event, id: str) -> Message:
        record = {"type": "deviceEvent", "subType": event.subtype, **event.details}
        status = self._statuses[event.starts][0] if event.starts else None
        if status:
            record["status"] = status.id if self._form == "stored" else status.record
        return self._message(event.time, event.subtype, id, record, status)

    def _readings(self) -> Iterator[Message]:
        for number, (time, fields) in enumerate(self._timeline.readings):
            yield self._message(time, "cbg", self._id("c", number), {"type": "cbg", **fields})

    def _items(self) -> Iterator[Message]:
        for number, (time, _, fields, wizard) in enumerate(self._timeline.items):
            label = fields["subType" if fields["type"] == "deviceEvent" else "type"]
            message = self._message(time, label, self._id("d", number), fields)
            if not wizard or self._form != "platform":  # which takes it only inside its wizard
                yield message
            if wizard:
                bolus = message.id if self._form == "stored" else message.record
                record = {"type": "wizard", **wizard, "bolus": bolus}
                yield self._message(time, "wizard", self._id("a", number), record, message)

    def _message(
        self, time: int, label: str, id: str, fields: Record, embedded: Message | None = None
    ) -> Message:
        stretch = self._stretch(time)
        stamp = self._stamp(time, stretch, id, self._nudge(label, stretch, time))
        record = (_in_mmol(fields) if self._form == "stored" else fields) | stamp
        return Message(time, label, id, record, embedded.id if embedded else None)
