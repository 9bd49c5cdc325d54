"""What the pump really did, in true time. Every form is derived from this."""

from bisect import bisect_right
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any

from msgspec import Struct  # several times quicker to make than a named tuple

Record = dict[str, Any]


class Delivery(Struct, frozen=True, cache_hash=True):
    kind: str  # scheduled, temp, automated or suspend
    rate: float
    percent: float | None = None  # a ratio
    name: str | None = None
    suppressed: "Delivery | None" = None


class Segment(Struct):
    start: int
    end: int
    delivery: Delivery
    planned_end: int | None  # only if something cut it short


@dataclass(slots=True, eq=False)
class Suspend:
    start: int
    cause: str  # a key of the pump's `payloads.suspended`
    by: str  # manual or automatic
    payload: Record
    programmed: int | None = None
    end: int | None = None
    resumed_by: str = ""
    resumed_payload: Record = field(default_factory=dict)


class Event(Struct):
    time: int
    subtype: str
    details: Record
    starts: Suspend | None = None  # the suspend that this event caused


class Item(Struct):
    """A bolus, a fingerstick, settings or an override, once it has ended."""

    time: int
    end: int
    fields: Record
    wizard: Record | None = None  # the calculation behind a bolus


class LogEntry(Struct):
    time: int
    skew: int  # the pump showed the time plus this much
    event: str
    details: Record


@dataclass
class Timeline:
    start: int
    end: int
    zones: list[tuple[int, str]]  # from this true time on, the wearer is there
    clocks: list[tuple[int, int]]  # from this true time on, the pump shows it plus this much
    segments: list[Segment] = field(default_factory=list)
    suspends: list[Suspend] = field(default_factory=list)
    events: list[Event] = field(default_factory=list)
    log: list[LogEntry] = field(default_factory=list)
    items: list[Item] = field(default_factory=list)
    readings: list[tuple[int, Record]] = field(default_factory=list)  # the sensor's
    basal_settings: list[tuple[int, Record]] = field(default_factory=list)

    @property
    def zone(self) -> str:
        return self.zones[-1][1]

    def skew_at(self, time: int) -> int:
        return self.clocks[bisect_right(self.clocks, time, key=itemgetter(0)) - 1][1]
