"""A history boiled down to what its picture needs. Times are milliseconds since 1970, in UTC."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple


class Span(NamedTuple):
    """Something to draw. An instant ends where it starts."""

    start: int
    end: int
    kind: str
    value: float = 0
    record: int | None = None  # its number, counted through the chart's `sources`


class Pin(NamedTuple):
    """One of the places of a finding."""

    time: int
    outcome: str
    id: str
    place: str  # the location of its result, which tells the results of one id apart
    is_main: bool  # rather than a repeat


class ClockSetting(NamedTuple):
    start: int
    shift: int  # from UTC to what the pump showed


class DayTotal(NamedTuple):
    day: int  # since 1970, by the pump's clock
    basal: float  # units
    bolus: float


@dataclass
class Chart:
    """Each list is in order of time."""

    title: str
    basals: list[Span] = field(default_factory=list)  # U/h
    suppressed: list[Span] = field(default_factory=list)  # the scheduled U/h that they replace
    suspends: list[Span] = field(default_factory=list)
    boluses: list[Span] = field(default_factory=list)  # U; an extended part is one of its own
    glucose: list[Span] = field(default_factory=list)  # mmol/L
    events: list[Span] = field(default_factory=list)
    pins: list[Pin] = field(default_factory=list)
    clock: list[ClockSetting] = field(default_factory=list)  # empty if it is not known
    days: list[DayTotal] = field(default_factory=list)
    sources: list[tuple[int, str]] = field(default_factory=list)  # first record number, and name
    truth: Chart | None = None  # what should have been stored
    differing: list[Span] = field(default_factory=list)  # where the two part ways
    explains: frozenset[str] = frozenset()  # the ids of results

    @property
    def series(self) -> dict[str, list[Span]]:
        names = "basals", "suppressed", "suspends", "boluses", "glucose", "events"
        return {name: getattr(self, name) for name in names}

    @property
    def is_empty(self) -> bool:
        return not any(self.series.values()) and (not self.truth or self.truth.is_empty)
