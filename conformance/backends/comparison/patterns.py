"""One expected value against one stored value. The patterns are listed on `Ending`."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from typing import Any

ABSENT: Any = object()

_PATTERNS = frozenset({"$id", "$optional", "$one_of", "$any", "$near"})
_PLAIN_TYPES = (str, int, float)  # most values, which are settled without a call
_OPERANDS = {"$id": "a name", "$one_of": "a list", "$near": "a number and a distance"}
_RFC_3339 = re.compile(
    r"(\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d)(?:\.(\d+))?(Z|[-+]\d\d:\d\d)", re.ASCII | re.IGNORECASE
)
_HOLDING_RECORDS = frozenset({"status", "previous", "bolus", "suppressed"})

Path = tuple[str | int, ...]


@dataclass(frozen=True, slots=True)
class Mismatch:
    path: Path
    expected: Any
    stored: Any


@dataclass(frozen=True, slots=True)
class Link:
    """An opaque id that was found where `{"$id": name}` was expected."""

    path: Path
    name: str
    id: str


def instant(time: object) -> tuple[float, str] | None:
    """Equal for all spellings of one moment, however many digits it has."""
    return _instant(time) if isinstance(time, str) else None


@lru_cache(maxsize=2**13)
def _instant(time: str) -> tuple[float, str] | None:
    if not (parts := _RFC_3339.fullmatch(time.upper())):
        return None
    try:
        whole = datetime.fromisoformat(parts[1] + parts[3])
    except ValueError:
        return None
    return whole.timestamp(), (parts[2] or "").rstrip("0")


def pattern_of(value: Any) -> tuple[str, Any] | None:
    if isinstance(value, dict) and len(value) == 1 and not _PATTERNS.isdisjoint(value):
        return next(iter(value.items()))
    return None


def misuse(value: Any, path: Path = ()) -> tuple[Path, str] | None:
    """The first pattern in a user's file that is wrongly written, and how it should be."""
    if pattern := pattern_of(value):
        match pattern:
            case ("$id", str()) | ("$optional" | "$any", _) | ("$one_of", [_, *_]):
                pass
            case "$near", [int() | float(), int() | float()]:
                pass
            case kind, _:
                return path, f"{kind} takes {_OPERANDS[kind]}"
    if isinstance(value, dict | list):
        members = value.items() if isinstance(value, dict) else enumerate(value)
        return next(filter(None, (misuse(item, (*path, key)) for key, item in members)), None)
    return None


def match(expected: Any, stored: Any, path: Path = ()) -> Iterator[Mismatch | Link]:
    if pattern := pattern_of(expected):
        yield from _match_pattern(*pattern, stored, path)
    elif path == ("annotations",) and isinstance(expected, list):
        yield from _match_annotations(expected, stored, path)
    elif isinstance(expected, dict) and isinstance(stored, dict):
        for key in expected | stored:
            wanted, found = expected.get(key, ABSENT), stored.get(key, ABSENT)
            if not (type(wanted) is type(found) in _PLAIN_TYPES and wanted == found):
                yield from match(wanted, found, (*path, key))
    elif isinstance(expected, list) and isinstance(stored, list) and len(expected) == len(stored):
        for index, pair in enumerate(zip(expected, stored, strict=True)):
            yield from match(pair[0], pair[1], (*path, index))
    elif not _same(expected, stored, path):
        yield Mismatch(path, expected, stored)


def fits(found: list[Mismatch | Link]) -> bool:
    return all(isinstance(item, Link) for item in found)


def _is_number(value: object) -> bool:
    return type(value) in (int, float)


def _same(expected: Any, stored: Any, path: Path) -> bool:
    if expected == stored:
        return isinstance(expected, bool) == isinstance(stored, bool)
    if path[-1:] == ("time",) and _HOLDING_RECORDS.issuperset(path[:-1]):
        return instant(expected) is not None and instant(expected) == instant(stored)
    if path == ("annotations",):
        return expected is ABSENT and stored == []
    # Arithmetic done in another order moves the last bits of a double, and no more.
    return (
        type(expected) is type(stored) is float
        and not expected.is_integer()
        and math.isclose(expected, stored, rel_tol=1e-14)
    )


def _match_pattern(kind: str, operand: Any, stored: Any, path: Path) -> list[Mismatch | Link]:
    if kind in ("$optional", "$one_of"):
        for choice in [ABSENT, operand] if kind == "$optional" else operand:
            if fits(found := list(match(choice, stored, path))):
                return found
    elif kind == "$id":
        if isinstance(stored, str) and stored:
            return [Link(path, operand, stored)]
    elif kind == "$near":
        centre, distance = operand
        if _is_number(stored) and centre - distance <= stored <= centre + distance:
            return []
    elif stored is not ABSENT:
        return []
    return [Mismatch(path, {kind: operand}, stored)]


def _match_annotations(expected: list[Any], stored: Any, path: Path) -> list[Mismatch | Link]:
    """In any order; none at all is the same as an empty list."""
    whole: list[Mismatch | Link] = [Mismatch(path, expected, stored)]
    if stored is not ABSENT and not isinstance(stored, list):
        return whole
    left = {} if stored is ABSENT else dict(enumerate(stored))
    links: list[Mismatch | Link] = []
    # Patterns choose last, so that they cannot take what a literal needs.
    for wanted in sorted(expected, key=lambda item: pattern_of(item) is not None):
        for index, candidate in [*left.items(), (-1, ABSENT)]:
            if fits(found := list(match(wanted, candidate, (*path, index)))):
                links += found
                left.pop(index, None)
                break
        else:
            return whole
    return whole if left else links
