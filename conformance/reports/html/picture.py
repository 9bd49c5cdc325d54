"""The geometry of a still timeline: for an SVG file, and for a browser that runs no scripts.

However long the history, the picture has a bounded size.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from conformance.reports.html.chart_data import label, pin_as_span
from conformance.reports.html.views import View
from conformance.verdict.chart import Chart, Span
from scenarios.units import DAY, HOUR, MINUTE, clock_text

LEFT, RIGHT, TOP = 48, 948, 84

_WIDTH = RIGHT - LEFT
_MARK_WIDTH = 10
_BETWEEN_LANES = 28
_LANES = {  # title, height, and the least that its scale reaches
    "glucose": ("glucose, mmol/L", 80, 10.0),
    "boluses": ("bolus, U", 50, 1.0),
    "basals": ("basal, U/h", 160, 0.5),
}
_TICKS = (
    *(minutes * MINUTE for minutes in (1, 5, 15, 30)),
    *(hours * HOUR for hours in (1, 3, 6, 12)),
    *(days * DAY for days in (1, 2, 7, 14, 30, 61, 183, 365, 1826, 7305, 36525, 365250)),
)
_ROWS = {"fail": 38, "warn": 38, "event": 54, "timeChange": 54}
_DATED = range(-719_162 * DAY, 2_932_896 * DAY)  # the years 1 to 9999


class Lane(NamedTuple):
    title: str
    top: int
    bottom: int
    step: float  # between the lines of its grid
    most: float

    def y(self, value: float) -> float:
        return round(self.bottom - value / self.most * (self.bottom - self.top), 1)

    @property
    def ticks(self) -> list[tuple[float, str]]:
        values = (n * self.step for n in range(round(self.most / self.step) + 1))
        return [(self.y(value), f"{value:g}") for value in values]


class Picture:
    def __init__(self, view: View) -> None:
        self.view, self.title = view, label(view.chart.title)
        self._stored = self._in_view(view.chart)
        self._truth = self._in_view(view.chart.truth or Chart(""))
        self.lanes = dict(self._lanes())
        self.bottom = self.lanes["basals"].bottom

    @property
    def summary(self) -> str:
        counts = ((len(self._stored[name]), name) for name in ("basals", "boluses", "events"))
        start, end = (_text(time, MINUTE) for time in (self.view.start, self.view.end))
        what = ", ".join(f"{count:,} {name}" for count, name in counts if count) or "Nothing"
        return f"{what} from {start} to {end} UTC."

    @property
    def time_ticks(self) -> list[tuple[float, str]]:
        _, start, end, _ = self.view
        tick = next((tick for tick in _TICKS if (end - start) / tick <= 8), end - start)
        times = range(-(-start // tick) * tick, end + 1, tick)
        return [(self.x(time), _text(time, tick)) for time in times]

    def paths(self) -> Iterator[tuple[str, str]]:
        """The class and the data of each, from the back to the front."""
        yield "suspends", self._bands(self._stored["suspends"])
        yield "differing", self._bands(self._clipped(self.view.chart.differing))
        for side, series in (("truth ", self._truth), ("", self._stored)):
            yield f"{side}suppressed", self._levels(series["suppressed"], may_be_dense=False)
            yield f"{side}basals", self._levels(series["basals"], may_be_dense=True)
            yield f"{side}boluses", self._stems(series["boluses"])
            yield f"{side}glucose", self._ranges(series["glucose"], "glucose")

    def marks(self) -> Iterator[tuple[float, int, str, str]]:
        """The x, y, kind and label of each. Those that would overlap are one."""
        groups: dict[tuple[str, float], list[Span]] = defaultdict(list)
        for span in self._stored["events"]:
            kind = "timeChange" if span.kind == "timeChange" else "event"
            groups[kind, self.x(span.start) // _MARK_WIDTH].append(span)
        for pin in sorted(self.view.chart.pins, key=lambda pin: pin.outcome == "fail"):
            if self.view.start <= pin.time <= self.view.end:
                groups[pin.outcome, self.x(pin.time) // _MARK_WIDTH].append(pin_as_span(pin))
        for (kind, _), (first, *more) in groups.items():
            text = f"{_text(first.start, MINUTE)} {label(first.kind)}"
            yield (
                self.x(first.start),
                _ROWS[kind],
                kind,
                text + f", and {len(more)} more" * bool(more),
            )

    def x(self, time: int) -> float:
        _, start, end, _ = self.view
        return round(LEFT + (min(max(time, start), end) - start) / (end - start) * _WIDTH, 1)

    def _in_view(self, chart: Chart) -> dict[str, list[Span]]:
        return {name: self._clipped(spans) for name, spans in chart.series.items()}

    def _clipped(self, spans: list[Span]) -> list[Span]:
        _, start, end, _ = self.view
        return [span for span in spans if span.end >= start and span.start <= end]

    def _lanes(self) -> Iterator[tuple[str, Lane]]:
        top = TOP
        for name, (title, height, least) in _LANES.items():
            names = (name, "suppressed") if name == "basals" else (name,)
            sides = self._stored, self._truth
            values = [span.value for side in sides for each in names for span in side[each]]
            if values or name == "basals":
                highest, lines = max([least, *values]), max(2, height // 40)
                unit = 10 ** math.floor(math.log10(highest / lines))
                step = next(unit * n for n in (1, 2, 2.5, 5, 10, 20) if unit * n * lines >= highest)
                most = step * math.ceil(highest / step + 0.01)
                yield name, Lane(title, top, top + height, step, most)
                top += height + _BETWEEN_LANES

    def _levels(self, spans: list[Span], *, may_be_dense: bool) -> str:
        """The line breaks where there is a gap or an overlap."""
        if len(spans) > _WIDTH:
            return self._ranges(spans, "basals") if may_be_dense else ""
        parts, reached = [], None
        for span in spans:
            x, y = self.x(span.start), self.lanes["basals"].y(span.value)
            parts.append(f"V{y}" if x == reached else f"M{x},{y}")
            parts.append(f"H{(reached := self.x(span.end))}")
        return "".join(parts)

    def _columns(self, spans: list[Span]) -> dict[int, list[float]]:
        values = defaultdict(list)
        for span in spans:
            left = int(self.x(span.start))
            for x in range(left, int(self.x(span.end)) + 1) if span.end > span.start else (left,):
                values[x].append(span.value)
        return values

    def _ranges(self, spans: list[Span], lane: str) -> str:
        """From the least to the most in each column of pixels."""
        return "".join(
            f"M{x},{self.lanes[lane].y(min(values))}V{self.lanes[lane].y(max(values))}"
            for x, values in self._columns(spans).items()
        )

    def _stems(self, spans: list[Span]) -> str:
        return "".join(
            f"M{x},{self.lanes['boluses'].bottom}V{self.lanes['boluses'].y(max(values))}"
            for x, values in self._columns(spans).items()
        )

    def _bands(self, spans: list[Span]) -> str:
        """At least a pixel wide, and joined where they touch."""
        bands: list[list[float]] = []
        for span in spans:
            left = self.x(span.start)
            right = max(self.x(span.end), round(left + 1, 1))
            if bands and left <= bands[-1][1]:
                bands[-1][1] = max(bands[-1][1], right)
            else:
                bands.append([left, right])
        return "".join(f"M{left},{TOP}H{right}V{self.bottom}H{left}z" for left, right in bands)


def _text(time: int, tick: int) -> str:
    if time not in _DATED:
        return ""
    return clock_text(time)[: 16 if tick < DAY else 10].replace("T", " ")
