"""The notes that jellyfish leaves on records."""

from typing import Any

from reference_impl.model.values import Record

INCOMPLETE_TUPLE = "status/incomplete-tuple"
UNKNOWN_PREVIOUS = "status/unknown-previous"
MISMATCHED_SERIES = "basal/mismatched-series"
FABRICATED = "final-basal/fabricated-from-schedule"


def _notes(record: Record) -> list[Any]:
    notes = record.get("annotations")
    return notes if isinstance(notes, list) else []


def _is(note: Any, code: str) -> bool:
    return isinstance(note, dict) and note.get("code") == code


def is_annotated(record: Record, code: str) -> bool:
    return "annotations" in record and any(_is(note, code) for note in _notes(record))


def annotate(record: Record, code: str, **details: str) -> None:
    if (note := {"code": code, **details}) not in _notes(record):
        record["annotations"] = [*_notes(record), note]


def clear(record: Record, code: str) -> None:
    record["annotations"] = [note for note in _notes(record) if not _is(note, code)]
    if not record["annotations"]:
        del record["annotations"]
