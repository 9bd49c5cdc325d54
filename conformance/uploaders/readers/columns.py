"""The field that a column's heading stands for."""

import re
from collections.abc import Iterable
from functools import cache
from typing import Any

from conformance.records import BOOKKEEPING, MEANINGFUL
from reference_impl.model.definitions import documented

_NESTED = {
    "suppressed": ("type", "deliveryType", "rate", "percent", "scheduleName"),
    "reason": ("suspended", "resumed"),
    "change": ("from", "to", "agent", "timezone", "reasons"),
}
# The web export's workbook spells fields as words; these are not the field's own words.
_RENAMED = {
    "zulutime": "time",
    "tidepooldatatype": "type",
    "tidepoolwizardtype": "type",
    "durationmins": "duration",
    "expecteddurationmins": "expectedDuration",
}
_ROW_NUMBERS = re.compile(r"|unnamed\d+|index|level\d+|jsonrowindex")


def _squeezed(heading: str) -> str:
    return re.sub("[^a-z0-9]", "", heading.lower())


@cache
def _fields() -> dict[str, str]:
    nested = (f"{outer}.{inner}" for outer, inners in _NESTED.items() for inner in inners)
    names = [*MEANINGFUL, *BOOKKEEPING, *nested, "localTime", "normal"]
    return {_squeezed(name): name for name in names} | _RENAMED


@cache
def field_for(heading: str) -> str:
    """Empty for a column of row numbers."""
    if _ROW_NUMBERS.fullmatch(key := _squeezed(heading)):
        return ""
    return heading.strip() if heading.startswith("_") else _fields().get(key, heading.strip())


def is_header(headings: Iterable[object]) -> bool:
    return {"type", "time"} <= {field_for(each) for each in headings if isinstance(each, str)}


def is_record(row: dict[str, Any]) -> bool:
    """Not an empty row, nor one of units or totals, nor the header over again."""
    has_time = bool(re.search(r"\d", str(row.get("time", ""))))
    return has_time or row.get("type") in documented()["type"]["enum"]
