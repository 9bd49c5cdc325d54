"""Which objects in an example are meant as records, and of what kind."""

from collections.abc import Iterator
from functools import cache
from typing import Any

from conformance.pages.spelling import nearest_spelling
from conformance.records import Record
from reference_impl.model.definitions import DISCRIMINATORS, FORMS
from reference_impl.model.values import Path
from reference_impl.rules import model_for

_MARKS_OF_A_DEVICE = ("deviceTime", "timezoneOffset", "clockDriftOffset", "conversionOffset")
_ONLY_IN_RECORDS = ("deliveryType", "alarmType", "primeTarget")
# What stands under these keys may name a type, and is no record.
_ABOUT_RECORDS = ("query", "params", "parameters", "filter", "headers", "meta", "metadata")


def records_in(value: Any, path: Path = ()) -> Iterator[tuple[Path, Record]]:
    if isinstance(value, list):
        for number, item in enumerate(value):
            yield from records_in(item, (*path, number))
    elif isinstance(value, dict) and _is_record(value):
        yield path, value
    elif isinstance(value, dict):
        for key, member in value.items():
            if key not in _ABOUT_RECORDS:
                yield from records_in(member, (*path, key))


@cache
def kinds_by_type() -> dict[str, list[str]]:
    kinds: dict[str, list[str]] = {}
    for name in model_for("client", "documented").kind_names:
        kinds.setdefault(name.partition(".")[0], []).append(name)
    return kinds


@cache
def fields_of(kind: str) -> frozenset[str]:
    kinds = (model_for(form, "documented").named(kind) for form in FORMS)
    return frozenset(field for each in kinds for field in each.schema["properties"])


@cache
def own_fields(type: str) -> frozenset[str]:
    return frozenset().union(*map(fields_of, kinds_by_type()[type])) - fields_of("common")


def known_type(record: Record) -> str | None:
    type = record.get("type")
    return type if isinstance(type, str) and type in kinds_by_type() else None


def kind_name(record: Record) -> str:
    return model_for("client", "documented").kind_of(record).name


def is_known_kind(record: Record) -> bool:
    return model_for("client", "documented").kind_of(record).is_known


def is_sketch(record: Record) -> bool:
    """It shows only the fields that all records share, or none of them."""
    common = record.keys() & fields_of("common") - {"type", "annotations", "payload"}
    return not common or record.keys() <= fields_of("common")


def meant_type(record: Record) -> str | None:
    """By its spelling, or else by the record's other fields."""
    if type := known_type(record) or _misspelt_type(record):
        return type
    shared = {type: len(own_fields(type) & record.keys()) for type in kinds_by_type()}
    best = [type for type, count in shared.items() if count == max(shared.values())]
    return best[0] if len(best) == 1 else None


def _written_type(record: Record) -> Any:
    keys = ["type"] if "type" in record else (k for k in record if nearest_spelling(k, ["type"]))
    return next((record[key] for key in keys), None)


def _misspelt_type(record: Record) -> str | None:
    written = _written_type(record)
    return nearest_spelling(written, kinds_by_type()) if isinstance(written, str) else None


def _is_record(value: Record) -> bool:
    is_of_a_device = any(field in value for field in _MARKS_OF_A_DEVICE)
    if type := known_type(value) or _misspelt_type(value):
        telling = own_fields(type) - {DISCRIMINATORS.get(type)}
        return "time" in value or is_of_a_device or not telling.isdisjoint(value)
    if "type" in value and any(isinstance(value.get(field), str) for field in _ONLY_IN_RECORDS):
        return True
    if "time" not in value:
        return False
    if "type" in value:
        return is_of_a_device or {"deviceId", "uploadId"} <= value.keys()
    # A body that creates a data set has a time and offsets too, and no type.
    return any(field in value for field in _ONLY_IN_RECORDS) or (
        is_of_a_device and meant_type(value) != "upload"
    )
