"""The one pass over a file: each record on its own, and into its device's stream.

This is the hot loop of `check`. It only suspects; what is suspected is looked at elsewhere.
"""

import time
from collections import Counter, defaultdict
from datetime import datetime, timedelta
from typing import Any

from conformance.records import Form, Record, Rules
from conformance.uploaders.checks import single
from conformance.uploaders.checks.findings import Findings
from conformance.uploaders.checks.stream import (
    EPOCH,
    Basal,
    Event,
    Offsets,
    Stream,
    amount,
    milliseconds,
)
from conformance.uploaders.checks.validity import CHECKS, Validity
from scenarios.units import DAY, HOUR

_NUMBERS = (int, float)
_AFTER_UPLOAD = "the record is dated after its own upload"
_LARGEST_OFFSET = 10**15
_parse = datetime.fromisoformat
_FIVE_DAYS = 5 * DAY
_CLOCKS_MAY_DIFFER = HOUR  # between a pump and the computer that read it


def _looks_like_pump_data(record: Any) -> bool:
    if not isinstance(record, dict):
        return False
    return record.get("type") in ("basal", "deviceEvent") or "deliveryType" in record


class Intake:
    def __init__(self, findings: Findings, form: Form, rules: Rules) -> None:
        self._findings, self._form = findings, form
        self._validity = Validity(findings, form, rules)
        self._offsets: dict[Offsets, tuple[Offsets, timedelta | None, int]] = {}
        self._now = time.time() * 1000 + _CLOCKS_MAY_DIFFER
        self.streams: dict[str | None, Stream] = defaultdict(Stream)
        self.uploaded: dict[str, int] = {}  # when, by uploadId
        self.judged = 0
        self.malformed = 0  # pump records, by the look of them, of no known kind
        self.not_judged = Counter[str]()

    def run(self) -> None:
        findings, validity = self._findings, self._validity
        kind_of, as_read = validity.model.kind_of, validity.model.as_read
        is_platform = self._form == "platform"
        for index, record in enumerate(findings.source.records):
            kind = kind_of(record)
            read = as_read(record)
            is_exact = is_platform and read is record and kind.is_exact(record)
            if not (is_valid := is_exact or kind.is_valid(read)):
                validity.report(kind, read, index)
            if not kind.judged:
                self.malformed += not is_valid and _looks_like_pump_data(record)
                self._take_other(record, index)
                continue
            self.judged += 1
            if is_platform and not is_exact:
                single.unknown_fields(findings, kind, record, index)
            self._take(record, index, is_valid)
        for index, name, message in findings.source.flaws:
            findings.add(f"record/{name}", index, message, variant=message)
        if self.judged:
            findings.ran.update(CHECKS, ("record/not-json", "record/repeated-key"))
            findings.ran.update(["record/unknown-field"] * is_platform, ["time/future"])

    def _take(self, record: Record, index: int, is_valid: bool) -> None:
        findings, get = self._findings, record.get
        try:
            when = _parse(record["time"])
            moment = round((when - EPOCH).total_seconds() * 1000)
        except (KeyError, TypeError, ValueError):
            return
        key = get("timezoneOffset"), get("conversionOffset", 0), get("clockDriftOffset", 0)
        if not is_valid and not all(type(each) in _NUMBERS for each in key):
            key = None, 0, 0
        offsets, shift, drift = self._offsets.get(key) or self._learn(key, index)
        try:
            if shift is not None and (error := _parse(record["deviceTime"] + "Z") - when) != shift:
                single.local_time(findings, record, index, (error - shift).total_seconds() * 1000)
        except (KeyError, TypeError, ValueError):
            pass  # the schema has had its say
        if moment > self._now:
            if not findings.add_again("time/future", "", index):
                findings.add("time/future", index, "the record is dated in the future")
        elif "createdTime" in record:
            self._check_created(record, index, moment)
        if not isinstance(device := get("deviceId"), str):
            single.no_device(findings, record, index)
            device = None
        stream = self.streams[device]

        if record["type"] == "deviceEvent":
            name = single.event(findings, self._form, record, index)
            stream.events.append(Event(moment - drift, index, name))
            return
        delivery, duration, rate = record["deliveryType"], get("duration"), get("rate", 0)
        if not is_valid or type(duration) is not int or duration < 0:
            duration, rate = amount(duration), amount(rate) or 0
        if duration and duration > _FIVE_DAYS and is_valid:
            findings.add("record/out-of-advised-range", index, "a basal lasts over five days")
        if "suppressed" in record:
            rate, scheduled = single.suppressed(findings, record, index)
        else:
            scheduled = rate if delivery == "scheduled" else None
        if self._form == "jellyfish" and delivery == "scheduled" and "expectedDuration" in record:
            findings.add("record/inadvisable", index, "jellyfish adds expectedDuration itself")
        rate = 0 if delivery == "suspend" else rate
        stream.basals.append(
            Basal(moment - drift, index, duration, delivery, rate, scheduled, offsets)
        )

    def _learn(self, key: Offsets, index: int) -> tuple[Offsets, timedelta | None, int]:
        """Few records differ in their offsets, so each set is judged, and kept, once."""
        timezone, conversion, drift = (
            each if type(each) in _NUMBERS and abs(each) < _LARGEST_OFFSET else None for each in key
        )
        is_usable = timezone is not None and abs(timezone) < DAY and conversion is not None
        shift = (
            timedelta(minutes=timezone or 0, milliseconds=conversion or 0) if is_usable else None
        )
        known = (timezone, conversion or 0, drift or 0), shift, int(drift or 0)
        if timezone is None or single.is_real_zone(self._findings, timezone, index):
            self._offsets[key] = known
        return known

    def _check_created(self, record: Record, index: int, moment: int) -> None:
        if moment > (milliseconds(record["createdTime"]) or moment) + _CLOCKS_MAY_DIFFER:
            self._findings.add("time/future", index, _AFTER_UPLOAD, variant="upload")

    def _take_other(self, record: Any, index: int) -> None:
        if not isinstance(record, dict) or not isinstance(type := record.get("type"), str):
            return
        self.not_judged[type] += 1
        if type not in ("bolus", "upload") or (moment := milliseconds(record.get("time"))) is None:
            return
        device, drift = record.get("deviceId"), record.get("clockDriftOffset", 0)
        if type == "upload":
            self.uploaded[str(record.get("uploadId"))] = moment
        elif amount(record.get("normal")) and isinstance(device, str) and isinstance(drift, int):
            self.streams[device].boluses.append(Event(moment - drift, index, type))

    def check_upload_dates(self) -> None:
        """Against the `upload` records, which may come anywhere in the file."""
        if not self.uploaded:
            return
        earliest = min(self.uploaded.values()) + _CLOCKS_MAY_DIFFER
        for stream in self.streams.values():
            for start, index in stream.starts():
                if start > earliest:
                    upload = self.uploaded.get(str(self._findings.record(index).get("uploadId")))
                    if upload is not None and start > upload + _CLOCKS_MAY_DIFFER:
                        self._findings.add("time/future", index, _AFTER_UPLOAD, variant="upload")
