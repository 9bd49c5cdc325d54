"""The pump's basal machinery: a schedule, under a temp or auto mode, under a suspend."""

import heapq
from bisect import bisect_right
from collections.abc import Callable
from itertools import count
from random import Random
from typing import Any, NamedTuple

from scenarios.units import DAY, SECOND
from simulator.pump import Pump
from simulator.settings import Settings
from simulator.timeline import Delivery, LogEntry, Segment, Suspend, Timeline

LONGEST_BASAL = 5 * DAY  # what every service must take
MOST_LOG_ENTRIES = 3_000_000

_NEVER = 2**62


class Refused(Exception):
    """The pump is in no state to do this."""


class Temp(NamedTuple):
    until: int
    rate: float | None
    percent: float | None  # a ratio


class Machine:
    """Keeps the state, and writes a segment whenever what is delivered changes."""

    def __init__(
        self, pump: Pump, settings: Settings, timeline: Timeline, jitter: int, chance: Random
    ) -> None:
        self.pump, self.timeline, self.chance = pump, timeline, chance
        self.now, self.skew = timeline.clocks[0]
        self.settings = settings
        timeline.basal_settings.append((self.now, settings.basal_fields()))
        self.temp: Temp | None = None
        self.automated: Delivery | None = None
        self.suspend: Suspend | None = None
        self._jitter = jitter // SECOND
        self._timers: list[tuple[int, bool, int, Callable[[], None]]] = []
        self._order = count()
        self._boundary = self._nominal_boundary = _NEVER
        self._open: Segment | None = None
        self._split = False

    def log(self, event: str, **details: Any) -> None:
        self.timeline.log.append(LogEntry(self.now, self.skew, event, details))

    def at(self, time: int, task: Callable[[], None], *, scripted: bool = False) -> None:
        """At one instant, the pump's own timers go off before the wearer acts."""
        heapq.heappush(self._timers, (time, scripted, next(self._order), task))

    def run(self) -> None:
        timers, timeline = self._timers, self.timeline
        self.follow_schedule()
        while self.now < timeline.end:
            if self.now == self._boundary:
                self.follow_schedule(self._nominal_boundary)
            while timers and timers[0][0] <= self.now:
                heapq.heappop(timers)[3]()
            start = self._settle()
            self.now = min(
                self._boundary, timers[0][0] if timers else _NEVER, start + LONGEST_BASAL
            )
            if len(timeline.log) > MOST_LOG_ENTRIES:
                raise OverflowError
        self.now = timeline.end
        self.split(cut_short=False)
        self._close()

    def program(self, settings: Settings) -> None:
        self.settings = settings
        self.timeline.basal_settings.append((self.now, settings.basal_fields()))

    def follow_schedule(self, due: int | None = None) -> None:
        """Take up the rate for the pump's time of day, or for the boundary that was `due`."""
        name, starts, rates = self.settings.schedules[self.settings.active]
        time = self.now if due is None else due
        of_day = (time + self.skew) % DAY
        slot = bisect_right(starts, of_day)
        self.scheduled = Delivery("scheduled", rates[slot - 1], name=name)
        if len(starts) == 1 and not self.pump["splits_at_midnight"]:
            self._boundary = _NEVER
        else:
            following = starts[slot] if slot < len(starts) else DAY
            self._nominal_boundary = time - of_day + following
            late = self.chance.randint(0, self._jitter) * SECOND if self._jitter else 0
            self._boundary = max(self._nominal_boundary + late, self.now + SECOND)
        self.log("schedule", name=name, rate=self.scheduled.rate)
        if self.temp and self.temp.rate is None:
            self.log("temp_rate", rate=self.running().rate)
        self._split |= not self.automated

    def split(self, *, cut_short: bool = True) -> None:
        """Begin a new segment now, even if the same is delivered."""
        self._split = True
        if self._open and not cut_short:
            self._open = self._open._replace(planned_end=None)

    def running(self) -> Delivery:
        """What is delivered, or would be but for a suspend."""
        if not (temp := self.temp):
            return self.automated or self.scheduled
        if temp.rate is not None:
            return Delivery("temp", temp.rate, suppressed=self.scheduled)
        rate = self.pump.percent_of(self.scheduled.rate, temp.percent or 0)
        return Delivery("temp", rate, temp.percent, suppressed=self.scheduled)

    def _settle(self) -> int:
        delivery = self.running()
        if self.suspend:
            shown = self.pump["records_suppressed_on_suspend"]
            delivery = Delivery("suspend", 0, suppressed=delivery if shown else None)
        open = self._open
        if not open or self._split or open.delivery != delivery or self.now == open.end:
            self._close()
            open = Segment(self.now, self.now + LONGEST_BASAL, delivery, self._planned_end())
            self._open, self._split = open, False
        return open.start

    def _planned_end(self) -> int | None:
        if self.suspend:
            if self.suspend.programmed is None:
                return None
            until = self.suspend.start + self.suspend.programmed
        elif self.automated:
            return None
        else:
            until = self.temp.until if self.temp else _NEVER
        until = min(until, self._boundary)
        return until if until <= self.now + LONGEST_BASAL else None

    def _close(self) -> None:
        if self._open:
            start, _, delivery, planned = self._open
            cut = planned if planned and planned > self.now else None
            self.timeline.segments.append(Segment(start, self.now, delivery, cut))
