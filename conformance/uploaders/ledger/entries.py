"""What a ledger holds: each record boiled down to what the checks between records need.

Times are milliseconds since 1970, less clockDriftOffset. On that axis a stream joins up at a
change of the clock.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Literal, NamedTuple

from msgspec import Struct

from conformance.uploaders.ledger.sent import Sent
from scenarios.units import DAY, HOUR

START, KIND = attrgetter("start"), attrgetter("kind")
LISTS = ("basals", "boluses", "wizards", "events", "settings", "readings", "others")  # of a stream

_LARGEST_JUMP = HOUR
_LEAST_BOLUS = 0.005  # units; no pump has so fine a step
_MOST_INSTANTS = 8  # basals of no length in a row that are looked behind


class Stamp(Struct, gc=False):
    """What a run of records has in common."""

    upload: str | None
    timezone: float | None  # minutes
    conversion: float
    drift: int
    skew: float  # from an entry's `start` to what the pump showed

    @property
    def shift(self) -> float:
        """From a record's `time` to what the pump showed."""
        return self.skew - self.drift


class Entry(Struct, gc=False):
    start: int
    at: int  # the number of its record
    # A delivery type, a subType or a type. For an alarm its type, for a prime its target, and
    # for a status `suspended` or `resumed`.
    kind: str
    stamp: Stamp

    @property
    def day(self) -> int:
        """Since 1970, by the pump's clock."""
        return int((self.start + self.stamp.skew) // DAY)


class Basal(Entry, gc=False):
    duration: float | None  # None if it is not known
    end: float
    rate: float
    scheduled_rate: float | None  # its own, or the one that it suppresses
    schedule_name: str | None
    delivered: float | None = None  # units, by its payload
    follows: int | None = None  # the record that its `previous` was seen to name


class Bolus(Entry, gc=False):
    normal: float
    extended: float
    end: float  # of the extended part
    id: str | None
    origin: str | None  # its origin.id

    @property
    def units(self) -> float:
        return self.normal + self.extended

    @property
    def is_token(self) -> bool:
        """The Android apps put one into a wizard record that stands for carbohydrate alone."""
        return 0 < self.units < _LEAST_BOLUS


class Reading(Entry, gc=False):
    value: float | None  # mmol/L


class Suspend(Entry, gc=False):
    """A suspended status, with the resume that ended it if there was one."""

    end: float | None  # None while it is open
    is_unreadable: bool = False  # its duration is at fault


class ClockChange(Entry, gc=False):
    moved: int | None  # forward


class Repeat(NamedTuple):
    """A second record of one event."""

    first: Entry
    again: Entry
    differing: tuple[str, ...]  # fields
    is_held: bool  # the service keeps both


class Link(NamedTuple):
    """From a wizard record to its bolus, or from an alarm or a reservoir change to its status."""

    holder: Entry
    field: str
    target: Entry | None  # None if the ledger does not hold it
    named: object = None  # then, the record or the id that the field holds, if any


class BrokenChain(NamedTuple):
    """A `previous` that jellyfish cannot follow."""

    how: Literal["absent", "wrong", "late", "orphan", "backwards"]
    entry: Entry
    before: Entry | None  # what it should have named


@dataclass
class Stream:
    """The entries of one device or app, each list in order of time and with each event once."""

    name: str  # the deviceId, or what stands for one
    sent: Sent
    has_device_id: bool = True
    is_chained: bool = False  # by `previous`
    stamps: list[Stamp] = field(default_factory=list)
    basals: list[Basal] = field(default_factory=list)
    boluses: list[Bolus] = field(default_factory=list)
    events: list[Entry] = field(default_factory=list)  # device events
    wizards: list[Entry] = field(default_factory=list)
    settings: list[Entry] = field(default_factory=list)
    readings: list[Reading] = field(default_factory=list)  # cbg and smbg
    others: list[Entry] = field(default_factory=list)
    # What is worked out from those:
    suspends: list[Suspend] = field(default_factory=list)
    clock_changes: list[ClockChange] = field(default_factory=list)
    repeats: list[Repeat] = field(default_factory=list)
    links: list[Link] = field(default_factory=list)
    broken_chains: list[BrokenChain] = field(default_factory=list)
    jumps: list[tuple[int, float]] = field(default_factory=list)  # where drift was corrected
    is_in_order: bool = False  # the basals were sent oldest first, or newest first

    @property
    def lists(self) -> list[list[Entry]]:
        return [getattr(self, name) for name in LISTS]

    @property
    def first(self) -> Entry:
        return next(entries[0] for entries in self.lists if entries)

    def slack(self, start: float, end: float) -> float:
        """An uploader may count corrected drift into a duration or not."""
        if not self.jumps:
            return 0
        low = bisect_left(self.jumps, (start - _LARGEST_JUMP,))
        high = bisect_left(self.jumps, (end + _LARGEST_JUMP,))
        return sum(
            size for time, size in self.jumps[low:high] if start - size <= time <= end + size
        )

    def basals_during(self, start: float, end: float) -> Sequence[Basal]:
        """From the last to begin by `start`, which may have ended by then."""
        basals = self.basals
        first = behind = max(bisect_right(basals, start, key=START) - 1, 0)
        while behind > max(first - _MOST_INSTANTS, 0) and basals[behind].duration == 0:
            behind -= 1  # one of no length does not end the one that it lies in
        if behind < first and basals[behind].end > start:
            first = behind
        return basals[first : bisect_left(basals, end, first, key=START)]

    def clock_changes_during(self, start: float, end: float) -> Sequence[ClockChange]:
        changes = self.clock_changes
        return changes[
            bisect_left(changes, start, key=START) : bisect_right(changes, end, key=START)
        ]
