"""Stored device events against true ones. Payloads are the uploader's affair."""

import json
from collections.abc import Iterator, Sequence
from typing import Any

from conformance.records import Record
from conformance.uploaders.certify.delivery import Truth, true_time
from conformance.uploaders.checks.harm import SUSPEND_TOLERANCE
from conformance.verdict.results import Difference

_COMPARED = {
    "alarm": ("alarmType",),
    "calibration": ("units", "value"),
    "prime": ("primeTarget", "volume"),
    "reservoirChange": (),
    "status": ("status", "reason.suspended", "reason.resumed", "duration", "expectedDuration"),
    "timeChange": ("change.from", "change.to", "change.agent"),
}
_AMOUNT_TOLERANCE = 1e-4


def compare_events(truth: Truth, stored: Sequence[Record]) -> list[Difference]:
    left = [
        record
        for record in stored
        if record.get("subType") in _COMPARED and record["type"] == "deviceEvent"
    ]
    statuses = {record["id"]: record for record in left if record["subType"] == "status"}
    differences = []
    for true in (record for record in truth.records if record["type"] == "deviceEvent"):
        near = [
            (list(_differences(truth, true, record, statuses)), position)
            for position, record in enumerate(left)
            if record["subType"] == true["subType"]
            and abs(true_time(record) - true_time(true)) <= SUSPEND_TOLERANCE
        ]
        if near:
            found, position = min(near, key=lambda candidate: len(candidate[0]))
            differences += found
            del left[position]
        else:
            differences.append(Difference(_label(true), "", _brief(true), None))
    return differences + [Difference(_label(record), "", None, _brief(record)) for record in left]


def _differences(
    truth: Truth, true: Record, stored: Record, statuses: dict[str, Record]
) -> Iterator[Difference]:
    start = true_time(true)
    for field in _COMPARED[true["subType"]]:
        wanted, found = _get(true, field), _get(stored, field)
        if field == "expectedDuration" and found in (None, stored.get("duration")):
            continue  # it is optional
        if field == "duration" and "resumed" not in true["reason"]:
            is_right = found in (None, 0) or "resumed" not in stored["reason"]
        elif field.endswith("uration") and wanted is not None and found is not None:
            slack = truth.drift_corrected(start, start + wanted)
            is_right = abs(wanted - found) <= SUSPEND_TOLERANCE + slack
        elif isinstance(wanted, int | float) and isinstance(found, int | float):
            is_right = abs(wanted - found) <= _AMOUNT_TOLERANCE
        else:
            is_right = wanted == found
        if not is_right:
            yield Difference(_label(true), field, _text(wanted), _text(found))
    if true["subType"] != "status" and "status" in stored:
        linked = statuses.get(stored["status"])
        if not linked or true_time(linked) > start + SUSPEND_TOLERANCE:
            yield Difference(
                _label(true), "status", "the id of its suspend", _text(stored["status"])
            )


def _get(record: Record, field: str) -> Any:
    outer, _, inner = field.partition(".")
    return record.get(outer, {}).get(inner) if inner else record.get(outer)


def _text(value: Any) -> str | None:
    return None if value is None else json.dumps(value, ensure_ascii=False)


def _label(record: Record) -> str:
    return f"{record['subType']} at {record['time']}"


def _brief(record: Record) -> str:
    values = {field: _get(record, field) for field in _COMPARED[record["subType"]]}
    return json.dumps({field: value for field, value in values.items() if value is not None})
