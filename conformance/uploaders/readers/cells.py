"""A table's cell as the value that it was before it went into the table."""

import ast
import json
import math
import re
import warnings
from datetime import UTC, datetime, timedelta
from typing import Any

from reference_impl.model.values import is_too_deep

_NUMBERS = frozenset(
    """clockDriftOffset conversionOffset duration expectedDuration normal percent rate
    timezoneOffset value volume _version _schemaVersion""".split()  # noqa: SIM905
)
_STRUCTURES = frozenset(
    """annotations associations change from insulinFormulation location notes origin payload
    previous reason reasons status suppressed tags to""".split()  # noqa: SIM905
)
_NAMES = frozenset({"deviceId", "guid", "id", "scheduleName", "uploadId"})
_UTC_TIMES = frozenset({"time", "createdTime", "modifiedTime"})
_LOCAL_TIMES = frozenset({"deviceTime", "change.from", "change.to"})
_NOTHING = frozenset({"nan", "NaN", "NaT", "None", "null", "NULL", "NA", "N/A", "<NA>", "#N/A"})
_NUMBER = re.compile(r"[-+]?(\d+[.,]?\d*|[.,]\d+)([eE][-+]?\d+)?", re.ASCII)
_GROUPED = re.compile(
    r"[-+]?\d{1,3}(?:([,. \u00a0\u202f'])\d{3})(?:\1\d{3})+(?:[.,]\d+)?", re.ASCII
)
_REGIONAL_DATE = re.compile(r"\d{1,4}[./]\d\d?[./]\d|\d\d?[-. ]+\w+[-. ]+\d|[A-Za-z]+\.? \d")
_EXCEL_EPOCH, _UNIX_EPOCH = datetime(1899, 12, 30), datetime(1970, 1, 1)
_LONGEST_LITERAL = 2**20


def is_nothing(field: str, cell: Any) -> bool:
    if isinstance(cell, str):
        return cell in _NOTHING and field.rpartition(".")[2] != "scheduleName"
    return cell is None or (isinstance(cell, float) and math.isnan(cell))


def value_of(field: str, cell: Any) -> Any:
    """A cell that makes no sense is left as it is, for the schema to find.

    Raises ValueError for one that a spreadsheet has dressed up: that is not the uploader's fault.
    """
    leaf = field.rpartition(".")[2]
    if field in _LOCAL_TIMES or (leaf in _UTC_TIMES and not field.startswith(("from.", "to."))):
        return _time(field, cell)
    if leaf in _NAMES and type(cell) in (int, float):
        return str(int(cell) if cell % 1 == 0 else cell)
    if not isinstance(cell, str):
        return cell
    if leaf in _NUMBERS:
        return _number(field, cell)
    if field == "_active":
        return {"true": True, "false": False}.get(cell.lower(), cell)
    return structure_in(cell) if leaf in _STRUCTURES else cell


def structure_in(text: str) -> Any:
    """JSON, or a Python literal, which is how pandas writes nested values."""
    if not text.startswith(("{", "[")) or len(text) > _LONGEST_LITERAL:
        return text
    try:
        try:
            value = json.loads(text)
        except ValueError:
            with warnings.catch_warnings(action="ignore"):
                value = ast.literal_eval(re.sub(r"(?<=: )nan(?=[,}])", "None", text))
        spelt = json.dumps(value, ensure_ascii=False, allow_nan=False).encode()
        return text if is_too_deep(spelt) else json.loads(spelt)
    except (ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        return text


def _number(field: str, text: str) -> Any:
    text = text.replace("\u2212", "-")
    is_long = field.endswith(("uration", "DriftOffset", "conversionOffset"))
    if grouped := _GROUPED.fullmatch(text):
        text = text.replace(grouped[1], "")
    elif is_long and re.fullmatch(r"[-+]?[1-9]\d{0,2},\d{3}", text):
        raise ValueError(f"{field} is {text}, where the comma may be a decimal mark or not")
    if not _NUMBER.fullmatch(text) and (text.startswith("#") or re.search(r"\d", text)):
        raise ValueError(f"{field} is {text!r:.40}; save numbers plain, as -480 or 0.85")
    if not _NUMBER.fullmatch(text) or not math.isfinite(number := float(text.replace(",", "."))):
        return text
    return int(number) if number.is_integer() and abs(number) < 2**63 else number


def _time(field: str, cell: Any) -> Any:
    if isinstance(cell, str) and re.fullmatch(r"\d{5,19}(\.\d+)?", cell, re.ASCII):
        cell = float(cell)
    try:
        if type(cell) in (int, float):
            when = _from_number(cell)
        else:
            when = cell if isinstance(cell, datetime) else datetime.fromisoformat(cell)
        # A day number holds a time only to within a fraction of a millisecond.
        when += timedelta(microseconds=500)
        if field in _LOCAL_TIMES:
            return when.replace(tzinfo=None).isoformat(timespec="seconds")
        when = when.astimezone(UTC) if when.tzinfo else when
    except (ValueError, TypeError, OverflowError):
        if isinstance(cell, str) and _REGIONAL_DATE.match(cell):
            advice = "save the dates as 2024-03-08T05:30:00"
            raise ValueError(f"{field} is {cell!r:.40}, a regional spelling; {advice}") from None
        return cell.isoformat() if isinstance(cell, datetime) else cell
    return when.replace(tzinfo=None).isoformat(timespec="milliseconds") + "Z"


def _from_number(number: float) -> datetime:
    """Excel's days, or the seconds, milliseconds, microseconds or nanoseconds of pandas."""
    if number < 10**6:
        return _EXCEL_EPOCH + timedelta(days=number)
    while number >= 10**11 and math.isfinite(number):
        number /= 1000
    return _UNIX_EPOCH + timedelta(seconds=number)
