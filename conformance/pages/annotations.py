"""Slips in annotations. Their schema is open, since each code brings fields of its own."""

from collections.abc import Iterator
from typing import Any

from conformance.pages.spelling import nearest_spelling
from conformance.records import Record
from reference_impl.model import annotations
from reference_impl.model.glucose import MG_PER_MMOL
from reference_impl.model.values import Path

FIELDS = frozenset({"code", "threshold", "value"})

_OUT_OF_RANGE = "bg/out-of-range"
_CODES = (
    *(annotations.INCOMPLETE_TUPLE, annotations.UNKNOWN_PREVIOUS, annotations.MISMATCHED_SERIES),
    *(annotations.FABRICATED, _OUT_OF_RANGE, "ketone/out-of-range", "ketone/unknown-value"),
)
_NEARLY_THE_SAME = 0.9  # codes are long, and a vendor's own share most of their letters
_ROUNDING = 0.5  # mg/dL


def annotations_of(record: Record) -> Iterator[tuple[Path, Record]]:
    notes = record.get("annotations")
    for number, note in enumerate(notes if isinstance(notes, list) else []):
        if isinstance(note, dict):
            yield ("annotations", number), note


def slips_in_annotations(record: Record) -> Iterator[tuple[Path, str]]:
    for path, note in annotations_of(record):
        code = note.get("code")
        if code == _OUT_OF_RANGE and (slip := _on_side(record, note)):
            yield (*path, "value"), slip
        elif isinstance(code, str) and code not in _CODES:
            meant = nearest_spelling(code, _CODES, _NEARLY_THE_SAME)
            if meant and meant.count("/") >= code.count("/"):
                yield (*path, "code"), f"the code {code} is not known; did you mean {meant}?"


def _on_side(record: Record, note: Record) -> str | None:
    side, threshold, value = note.get("value"), note.get("threshold"), record.get("value")
    if side not in ("low", "high") or not (_is_number(threshold) and _is_number(value)):
        return None
    # A threshold stays in the device's units when the reading is converted.
    is_converted = str(record.get("units")).lower() == "mmol/l"
    readings = [record["value"], *([record["value"] * MG_PER_MMOL] if is_converted else [])]
    beyond = min((each - note["threshold"] for each in readings), key=abs)
    if (beyond if side == "low" else -beyond) > _ROUNDING:
        return f"the annotation says {side}, but {value} is on the other side of its threshold"
    return None


def _is_number(value: Any) -> bool:
    return type(value) in (int, float) and abs(value) < 1e9
