"""A data set, or its `upload` record, against what the uploader said of it."""

import json
from collections.abc import Iterator
from typing import Any

from conformance.backends.comparison.patterns import ABSENT, fits, match
from conformance.records import Record
from conformance.verdict.results import Difference

_THE_UPLOADERS = (
    "client",
    "dataSetType",
    "deviceId",
    "deviceManufacturers",
    "deviceModel",
    "deviceSerialNumber",
    "deviceTags",
    "time",
    "timeProcessing",
    "timezone",
)


def misdescriptions(name: str, sent: Record, returned: Record) -> Iterator[Difference]:
    for field in _THE_UPLOADERS:
        if sent.get(field) is None:
            continue
        found = returned.get(field, ABSENT)
        if not fits(list(match(_unordered(sent[field]), _unordered(found), (field,)))):
            shown = None if found is ABSENT else json.dumps(found)
            yield Difference(f"data set {name}", field, json.dumps(sent[field]), shown)


def _unordered(value: Any) -> Any:
    return sorted(value, key=str) if isinstance(value, list) else value
