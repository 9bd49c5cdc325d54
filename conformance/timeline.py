"""A history boiled down to what its picture needs."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from conformance.results import Result
from simulator.units import DAY

MOST_DEVICES = 12  # drawn for one file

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


def _time(record: Any) -> int | None:
    try:
        when = datetime.fromisoformat(record["time"])
        return round(when.timestamp() * 1000) if when.tzinfo and 1900 < when.year < 9000 else None
    except (KeyError, TypeError, ValueError, OverflowError):
        return None


def _amount(value: Any, most: float = 1000) -> Any:
    return value if type(value) in (int, float) and 0 <= value <= most else None


class Timeline:
    def __init__(self, title: str, records: Iterable[Any] = ()) -> None:
        self.title = title
        self.steps: list[Step] = []
        self.suspends: list[tuple[int, int]] = []  # from statuses: start and duration
        self.marks: list[Mark] = []
        for record in records:
            self.add(record)

    def add(self, record: Any) -> None:
        """Take one record, in any order and any form, valid or not."""
        if (time := _time(record)) is None:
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

    def pin(self, time: int, result: Result) -> None:
        self.marks.append(Mark(time, result.outcome, f"{result.outcome}: {result.id}"))


def timelines_of(name: str, records: Sequence[Any], results: Iterable[Result]) -> list[Timeline]:
    """One for each device that has basals, those with findings first."""
    by_device: dict[str, Timeline] = defaultdict(lambda: Timeline(""))
    for record in records:
        if isinstance(record, dict):
            by_device[str(record.get("deviceId", "no deviceId"))].add(record)
    pinned = set()
    for result in results:
        for place in (result.location, *result.repeats):
            record = None if not place or place.record is None else records[place.record]
            if (time := _time(record)) is not None and record:
                pinned.add(device := str(record.get("deviceId", "no deviceId")))
                by_device[device].pin(time, result)
    for device, timeline in by_device.items():
        timeline.title = f"{name}: {device}"
    ordered = sorted(by_device, key=lambda device: device not in pinned)
    return [by_device[device] for device in ordered if by_device[device].steps][:MOST_DEVICES]
