"""A history boiled down to what its picture needs."""

from collections.abc import Iterable
from datetime import datetime
from typing import Any, NamedTuple

from scenarios.units import DAY

_LONGEST = 100 * 365 * DAY


class Step(NamedTuple):
    start: int
    duration: int | None
    kind: str
    rate: float
    suppressed: float | None
    chained: bool  # so it ends the one before it


class Mark(NamedTuple):
    time: int
    kind: str  # alarm, timeChange, fail or warn
    label: str


def time_of(record: Any) -> int | None:
    try:
        when = datetime.fromisoformat(record["time"])
        return round(when.timestamp() * 1000) if when.tzinfo and 1900 < when.year < 9000 else None
    except (KeyError, TypeError, ValueError, OverflowError):
        return None


def _amount(value: Any, most: float = 1000) -> Any:
    return value if type(value) in (int, float) and 0 <= value <= most else None


class Chart:
    def __init__(self, title: str, records: Iterable[Any] = ()) -> None:
        self.title = title
        self.steps: list[Step] = []
        self.suspends: list[tuple[int, int]] = []  # from statuses: start and duration
        self.marks: list[Mark] = []
        self.truth: Chart | None = None
        self.explains: frozenset[str] = frozenset()
        for record in records:
            self.add(record)

    def add(self, record: Any) -> None:
        """Take one record, in any order and any form, valid or not."""
        if (time := time_of(record)) is None:
            return
        subtype, duration = record.get("subType"), _amount(record.get("duration"), _LONGEST)
        if record.get("type") == "basal":
            under, kind = record.get("suppressed"), str(record.get("deliveryType"))
            suppressed = _amount(under.get("rate")) if isinstance(under, dict) else None
            rate = 0 if kind == "suspend" else _amount(record.get("rate")) or 0
            self.steps.append(
                Step(time, duration and int(duration), kind, rate, suppressed, "previous" in record)
            )
        elif subtype == "status" and duration and isinstance(record.get("reason"), dict):
            # On its way to jellyfish, a suspend has only its programmed length.
            if "resumed" in record["reason"] and record.get("status") == "suspended":
                self.suspends.append((time, int(duration)))
        elif subtype == "alarm":
            self.marks.append(Mark(time, "alarm", f"alarm: {record.get('alarmType')}"))
        elif subtype == "timeChange":
            change = record["change"] if isinstance(record.get("change"), dict) else {}
            label = f"clock set from {change.get('from', '?')} to {change.get('to', '?')}"
            self.marks.append(Mark(time, "timeChange", label))

    def pin(self, time: int, outcome: str, id: str) -> None:
        self.marks.append(Mark(time, outcome, f"{outcome}: {id}"))
