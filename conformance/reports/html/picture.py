"""The geometry of a timeline. However long the history, the picture has a bounded size."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC
from itertools import pairwise

from conformance.verdict.chart import Chart, Mark
from scenarios.units import DAY, HOUR, MINUTE, local

LEFT, RIGHT, TOP, BOTTOM = 48, 948, 84, 244
MOST_CLOSE_UPS = 4

_WIDTH = RIGHT - LEFT
_MARK_WIDTH = 10
_TICKS = (
    *(minutes * MINUTE for minutes in (1, 5, 15, 30)),
    *(hours * HOUR for hours in (1, 3, 6, 12)),
    *(days * DAY for days in (1, 2, 7, 14, 30, 61, 183, 365, 1826, 7305, 36525, 365250)),
)
_ROWS = {"fail": 42, "warn": 42, "alarm": 60, "timeChange": 74}

Span = tuple[int, int, float]  # start, end, rate


@dataclass(frozen=True)
class Picture:
    title: str
    summary: str
    rate: str  # SVG path data, as are the next two
    suppressed: str
    suspends: str
    is_dense: bool  # then each column shows the least and the most rate in it
    marks: list[tuple[float, int, str, str]]  # x, y, kind, label
    time_ticks: list[tuple[float, str]]
    rate_ticks: list[tuple[float, str]]


def pictures(timeline: Chart) -> list[Picture]:
    """The whole history, and if that is long, the day around each of its first findings."""
    steps = sorted(timeline.steps, key=lambda step: step.start)
    # What is on its way to jellyfish may have no duration, or one that the next basal cuts.
    ends = [
        after.start
        if step.duration is None
        else min(step.start + step.duration, after.start if after.chained else 2**63)
        for step, after in pairwise(steps)
    ] + [steps[-1].start + (steps[-1].duration or 0)]
    rates = [(step.start, end, step.rate) for step, end in zip(steps, ends, strict=True)]
    under = [
        (s.start, end, s.suppressed)
        for s, end in zip(steps, ends, strict=True)
        if s.suppressed is not None
    ]
    stopped = [
        (s.start, end, 0.0) for s, end in zip(steps, ends, strict=True) if s.kind == "suspend"
    ]
    stopped += [(start, start + duration, 0.0) for start, duration in timeline.suspends]

    first = min([steps[0].start, *(mark.time for mark in timeline.marks)])
    last = max([*ends, first + MINUTE, *(mark.time for mark in timeline.marks)])
    windows = [(timeline.title, first, last)]
    for mark in sorted(
        m for m in timeline.marks if m.kind in ("fail", "warn") and last - first > 4 * DAY
    ):
        if len(windows) <= MOST_CLOSE_UPS and (len(windows) == 1 or mark.time > windows[-1][2]):
            windows.append(
                (f"The day around {mark.label}", mark.time - DAY // 2, mark.time + DAY // 2)
            )
    return [
        _Frame(start, end).draw(title, rates, under, stopped, timeline.marks)
        for title, start, end in windows
    ]


class _Frame:
    def __init__(self, start: int, end: int) -> None:
        self.start, self.end = start, end
        self.top = 1.0

    def x(self, time: int) -> float:
        return round(LEFT + (time - self.start) / (self.end - self.start) * _WIDTH, 1)

    def y(self, rate: float) -> float:
        return round(BOTTOM - rate / self.top * (BOTTOM - TOP), 1)

    def clipped(self, spans: Iterable[Span]) -> list[Span]:
        return [
            (max(a, self.start), min(b, self.end), rate)
            for a, b, rate in spans
            if b > self.start and a < self.end
        ]

    def draw(
        self,
        title: str,
        rates: list[Span],
        under: list[Span],
        stopped: list[Span],
        marks: list[Mark],
    ) -> Picture:
        rates, under, stopped = map(self.clipped, (rates, under, stopped))
        marks = [mark for mark in marks if self.start <= mark.time <= self.end]
        highest = max([0.5, *(rate for _, _, rate in rates + under)])
        unit = 10 ** math.floor(math.log10(highest / 4))
        step = next(unit * factor for factor in (1, 2, 2.5, 5, 10) if unit * factor * 4 >= highest)
        self.top = step * math.ceil(highest / step + 0.01)
        is_dense = len(rates) > _WIDTH
        counts = {kind: sum(mark.kind == kind for mark in marks) for kind in _ROWS}
        summary = (
            f"{len(rates):,} basals from {self.text(self.start, MINUTE)} "
            f"to {self.text(self.end, MINUTE)} UTC, "
            f"with {counts['alarm']:,} alarm(s), {counts['timeChange']:,} time change(s) "
            f"and {counts['fail'] + counts['warn']:,} finding(s)."
        )
        tick = next(tick for tick in _TICKS if (self.end - self.start) / tick <= 8)
        times = range(-(-self.start // tick) * tick, self.end + 1, tick)
        return Picture(
            title,
            summary,
            self.columns(rates) if is_dense else self.steps(rates),
            "" if is_dense else self.steps(under),
            "".join(f"M{a},{TOP}H{b}V{BOTTOM}H{a}z" for a, b in self.bands(stopped)),
            is_dense,
            list(self.merged(marks)),
            [(self.x(time), self.text(time, tick)) for time in times],
            [(self.y(n * step), f"{n * step:g}") for n in range(round(self.top / step) + 1)],
        )

    @staticmethod
    def text(time: int, tick: int) -> str:
        return f"{local(time, UTC):%Y-%m-%d}" + (f" {local(time, UTC):%H:%M}" if tick < DAY else "")

    def steps(self, spans: list[Span]) -> str:
        """The line breaks where there is a gap or an overlap."""
        parts, reached = [], None
        for start, end, rate in spans:
            x, y = self.x(start), self.y(rate)
            parts.append(f"{f'V{y}' if x == reached else f'M{x},{y}'}H{(reached := self.x(end))}")
        return "".join(parts)

    def columns(self, spans: list[Span]) -> str:
        low, high = dict[int, float](), dict[int, float]()
        for start, end, rate in spans:
            for x in range(int(self.x(start)), int(self.x(end)) + 1):
                low[x], high[x] = min(rate, low.get(x, rate)), max(rate, high.get(x, rate))
        return "".join(f"M{x},{self.y(low[x]) + 0.5}V{self.y(high[x]) - 0.5}" for x in low)

    def bands(self, spans: list[Span]) -> list[list[float]]:
        """At least a pixel wide, and joined where they touch."""
        bands: list[list[float]] = []
        for start, end, _ in sorted(spans):
            left = self.x(start)
            right = max(self.x(end), round(left + 1, 1))
            if bands and left <= bands[-1][1]:
                bands[-1][1] = max(bands[-1][1], right)
            else:
                bands.append([left, right])
        return bands

    def merged(self, marks: list[Mark]) -> Iterator[tuple[float, int, str, str]]:
        groups: dict[tuple[str, float], list[Mark]] = defaultdict(list)
        for mark in marks:
            groups[mark.kind, self.x(mark.time) // _MARK_WIDTH].append(mark)
        # Failures last, so that they lie on top.
        for (kind, _), (first, *more) in sorted(
            groups.items(), key=lambda item: item[0][0] == "fail"
        ):
            label = f"{self.text(first.time, MINUTE)} {first.label}"
            yield (
                self.x(first.time),
                _ROWS[kind],
                kind,
                label + (f", and {len(more)} more" if more else ""),
            )
