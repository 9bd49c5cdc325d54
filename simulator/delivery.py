"""The pump's basal machinery: a schedule, under a temp or auto mode, under a suspend."""

import heapq
from bisect import bisect_right
from collections.abc import Callable
from functools import lru_cache
from itertools import count
from random import Random

from msgspec import Struct

from scenarios.units import DAY, SECOND
from simulator.pump import Pump
from simulator.settings import Settings
from simulator.timeline import Delivery, LogEntry, Record, Segment, Suspend, Timeline

LONGEST_BASAL = 5 * DAY  # what every service must take
MOST_LOG_ENTRIES = 3_000_000

_NEVER = 2**62

Progress = Callable[[float], None]  # told the share that is done


class Refused(Exception):
    """The pump is in no state to do this."""


class Temp(Struct):
    until: int
    rate: float | None
    percent: float | None  # a ratio


@lru_cache(maxsize=1024, typed=True)
def _scheduled(name: str, rate: float) -> tuple[Delivery, Record]:
    """A slot and its log entry, shared among all the days on which it comes round."""
    return Delivery("scheduled", rate, None, name), {"name": name, "rate": rate}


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
        self._shows_suppressed = pump["records_suppressed_on_suspend"]
        self._order = count()
        self._boundary = self._nominal_boundary = _NEVER
        self._open: Segment | None = None
        self._split = False

    def log(self, event: str, details: Record) -> None:
        self.timeline.log.append(LogEntry(self.now, self.skew, event, details))

    def at(self, time: int, task: Callable[[], None], *, scripted: bool = False) -> None:
        """At one instant, the pump's own timers go off before the wearer acts."""
        heapq.heappush(self._timers, (time, scripted, next(self._order), task))

    def run(self, progress: Progress | None = None) -> None:
        """A month at a time: the heap is quick only while it is small."""
        start, end = self.timeline.start, self.timeline.end
        planned, self._timers = sorted(self._timers, reverse=True), []
        self.follow_schedule()
        while self.now < end:
            until = min(self.now + 30 * DAY, end)
            while planned and planned[-1][0] < until:
                heapq.heappush(self._timers, planned.pop())
            self._run_until(until)
            if len(self.timeline.log) > MOST_LOG_ENTRIES:
                raise OverflowError
            if progress:
                progress((until - start) / (end - start))
        self.split(cut_short=False)
        self._close()

    def _run_until(self, until: int) -> None:
        timers, now = self._timers, self.now
        while now < until:
            if now == self._boundary:
                self.follow_schedule(self._nominal_boundary)
            while timers and timers[0][0] <= now:
                heapq.heappop(timers)[3]()
            next_timer = timers[0][0] if timers else until
            now = self.now = min(self._settle(), self._boundary, next_timer, until)

    def program(self, settings: Settings) -> None:
        self.settings = settings
        self.timeline.basal_settings.append((self.now, settings.basal_fields()))

    def follow_schedule(self, due: int | None = None) -> None:
        """Take up the rate for the pump's time of day, or for the boundary that was `due`."""
        name, starts, rates = self.settings.schedules[self.settings.active]
        time = self.now if due is None else due
        of_day = (time + self.skew) % DAY
        slot = bisect_right(starts, of_day)
        self.scheduled, logged = _scheduled(name, rates[slot - 1])
        if len(starts) == 1 and not self.pump["splits_at_midnight"]:
            self._boundary = _NEVER
        else:
            following = starts[slot] if slot < len(starts) else DAY
            self._nominal_boundary = time - of_day + following
            late = self.chance.randint(0, self._jitter) * SECOND if self._jitter else 0
            self._boundary = max(self._nominal_boundary + late, self.now + SECOND)
        self.log("schedule", logged)
        if self.temp and self.temp.rate is None:
            self.log("temp_rate", {"rate": self.running().rate})
        self._split |= not self.automated

    def split(self, *, cut_short: bool = True) -> None:
        """Begin a new segment now, even if the same is delivered."""
        self._split = True
        if self._open and not cut_short:
            self._open.planned_end = None

    def running(self) -> Delivery:
        """What is delivered, or would be but for a suspend."""
        if not (temp := self.temp):
            return self.automated or self.scheduled
        if temp.rate is not None:
            return Delivery("temp", temp.rate, suppressed=self.scheduled)
        rate = self.pump.percent_of(self.scheduled.rate, temp.percent or 0)
        return Delivery("temp", rate, temp.percent, suppressed=self.scheduled)

    def _settle(self) -> int:
        """Begin a new segment if need be, and say when the open one must end at the latest."""
        delivery = self.running() if self.temp else self.automated or self.scheduled
        if self.suspend:
            delivery = Delivery(
                "suspend", 0, None, None, delivery if self._shows_suppressed else None
            )
        now, open = self.now, self._open
        if not open or self._split or now == open.end or open.delivery != delivery:
            self._close()
            open = self._open = Segment(now, now + LONGEST_BASAL, delivery, self._planned_end())
            self._split = False
        return open.end

    def _planned_end(self) -> int | None:
        until = self._boundary
        if self.suspend:
            if self.suspend.programmed is None:
                return None
            until = min(until, self.suspend.start + self.suspend.programmed)
        elif self.automated:
            return None
        elif self.temp:
            until = min(until, self.temp.until)
        return until if until <= self.now + LONGEST_BASAL else None

    def _close(self) -> None:
        if open := self._open:
            open.end = self.now
            if open.planned_end and open.planned_end <= self.now:
                open.planned_end = None
            self.timeline.segments.append(open)
