"""The rules that JSON Schema has no keyword for. Both validators run these same functions."""

from collections.abc import Callable
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

import msgspec

from reference_impl.model.times import moment

_GO_ESCAPES = {b"<": 5, b">": 5, b"&": 5, "\u2028".encode(): 3, "\u2029".encode(): 3}


class Breach(NamedTuple):
    code: str
    message: str
    field: str | None = None  # the member at fault, if not the value as a whole


def _is_number(value: object) -> bool:
    return type(value) in (int, float)


def _any_of(names: list[str], value: Any) -> Breach | None:
    if not names or not isinstance(value, dict) or not value.keys().isdisjoint(names):
        return None
    return Breach("values-not-exist-for-any", f"needs one of {', '.join(names)}")


def _ordered(names: list[str], value: Any) -> Breach | None:
    low, high = value.get(names[0]), value.get(names[1])
    if _is_number(low) and _is_number(high) and high < low:
        return Breach("value-out-of-range", f"is {high}, less than {names[0]} ({low})", names[1])
    return None


def _max_bytes(most: int, value: Any, escapes: dict[bytes, int] | None = None) -> Breach | None:
    try:
        text = msgspec.json.encode(value)
    except (ValueError, RecursionError):
        return Breach("value-not-valid", "cannot be written as JSON")
    size = len(text) + sum(text.count(mark) * cost for mark, cost in (escapes or {}).items())
    if isinstance(value, dict) and size > most:
        return Breach("size-out-of-range", f"takes {size} bytes, over the limit of {most}")
    return None


def _in_era(_: bool, value: Any) -> Breach | None:
    if isinstance(value, str) and value.startswith(("000", "9999")):
        try:
            if moment(value) == moment("0001-01-01T00:00:00Z"):
                return Breach("value-empty", "is the zero time")
        except ValueError:
            return Breach("value-not-parsable", "is not a time in the years 1 to 9999")
    return None


@cache
def _zone_names() -> frozenset[str]:
    return frozenset((files("tzdata") / "zones").read_text(encoding="ascii").split())


def _time_zone(_: bool, value: Any) -> Breach | None:
    if isinstance(value, str) and value not in _zone_names():
        return Breach("value-not-valid", "is not the name of a time zone")
    return None


KEYWORDS: dict[str, Callable[[Any, Any], Breach | None]] = {
    "x-anyOf": _any_of,
    "x-ordered": _ordered,
    "x-maxBytes": _max_bytes,
    "x-maxGoBytes": lambda most, value: _max_bytes(most, value, _GO_ESCAPES),
    "x-inEra": _in_era,
    "x-timeZone": _time_zone,
}
