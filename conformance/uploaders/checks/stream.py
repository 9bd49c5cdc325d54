"""One device's records, boiled down to what the checks between records need.

Times are milliseconds, less clockDriftOffset: on that axis a stream joins up at a clock change.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from typing import Any, NamedTuple

from scenarios.units import HOUR, MINUTE, SECOND, in_words

JOIN_TOLERANCE = SECOND  # basals that are less than this apart join up
SUSPEND_TOLERANCE = 2 * SECOND  # a pump logs a status and its basal up to this far apart
_LARGEST_JUMP = HOUR

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
MILLISECOND = timedelta(milliseconds=1)

Offsets = tuple[Any, Any, Any]  # timezone, conversion, drift


class Basal(NamedTuple):
    start: int
    at: int  # the record's index
    duration: float | None
    kind: str
    rate: float
    scheduled_rate: float | None  # its own, or the one that it suppresses
    offsets: Offsets

    @property
    def end(self) -> float:
        return self.start + (self.duration or 0)

    @property
    def shift(self) -> float:
        """From `time` to what the pump showed."""
        timezone, conversion, _ = self.offsets
        return float((timezone or 0) * MINUTE + conversion)

    @property
    def skew(self) -> float:
        """From `start` to what the pump showed: the shift, and the drift too."""
        return float(self.shift + self.offsets[2])


class Event(NamedTuple):
    start: int
    at: int
    kind: str  # an alarm's type, a prime's target, suspended, resumed, or else the subType


class Suspend(NamedTuple):
    start: int
    end: float | None
    at: int


@dataclass
class Stream:
    basals: list[Basal] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    boluses: list[Event] = field(default_factory=list)
    jumps: list[tuple[int, float]] = field(
        default_factory=list
    )  # where drift was corrected, sorted

    def starts(self) -> Iterator[tuple[int, int]]:
        """The time and the index of each pump record."""
        yield from (basal[:2] for basal in self.basals)
        yield from (event[:2] for event in self.events)

    def slack(self, start: float, end: float) -> float:
        """An uploader may count corrected drift into a duration or not."""
        low = bisect_left(self.jumps, (start - _LARGEST_JUMP,))
        high = bisect_left(self.jumps, (end + _LARGEST_JUMP,))
        return sum(
            size for time, size in self.jumps[low:high] if start - size <= time <= end + size
        )

    def basals_during(self, start: float, end: float) -> Sequence[Basal]:
        first = bisect_right(self.basals, (start, float("inf"))) - 1
        return self.basals[max(first, 0) : bisect_left(self.basals, (end,))]


def milliseconds(text: Any) -> int | None:
    """Since 1970. A time with no zone counts as UTC."""
    try:
        when = datetime.fromisoformat(text)
    except (ValueError, TypeError):
        return None
    return ((when if when.tzinfo else when.replace(tzinfo=UTC)) - EPOCH) // MILLISECOND


def amount(value: Any) -> float | None:
    """A number that could be a duration or a rate."""
    return value if type(value) in (int, float) and 0 <= value < 2**63 else None


def length(milliseconds: float) -> str:
    milliseconds = abs(milliseconds)
    return (
        in_words(round(milliseconds / SECOND) * SECOND)
        if milliseconds >= SECOND
        else f"{milliseconds:g} ms"
    )


def unit_hint(duration: float | None, wanted: float) -> str:
    """Advice, if the duration would be right in another unit."""
    for unit, size in (("seconds", SECOND), ("minutes", 60 * SECOND), ("hours", 3600 * SECOND)):
        if duration and abs(duration * size - wanted) <= min(size, wanted / 20):
            return f"The duration {duration:g} looks like {unit}. Send milliseconds."
    if duration and wanted and abs(duration / SECOND - wanted) < SECOND:
        return "The duration looks a thousand times too long. Send milliseconds."
    return ""
