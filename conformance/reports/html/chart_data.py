"""A chart as the columns of small numbers that timeline/series.js reads."""

from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise
from typing import Any

from conformance.reports.text import printable
from conformance.verdict.chart import Chart, Pin, Span
from conformance.verdict.secrets import hide_secrets

_LONGEST_NAME = 80


def chart_data(chart: Chart) -> dict[str, Any]:
    return _series(chart) | {
        "truth": chart.truth and _series(chart.truth),
        "differing": _columns(chart.differing),
        "pins": _columns([pin_as_span(pin) for pin in chart.pins]),
        "clock": chart.clock,
        "days": [(day, round(basal, 3), round(bolus, 3)) for day, basal, bolus in chart.days],
        "sources": [(first, label(name)) for first, name in chart.sources],
    }


def pin_as_span(pin: Pin) -> Span:
    return Span(pin.time, pin.time, f"{pin.outcome}: {pin.id}")


def label(text: str) -> str:
    """An uploader may put anything into a record, even its password."""
    text = printable(hide_secrets(text))
    return text if len(text) <= _LONGEST_NAME else f"…{text[-_LONGEST_NAME:]}"


def _series(chart: Chart) -> dict[str, Any]:
    return {name: _columns(spans) for name, spans in chart.series.items()}


def _columns(spans: Sequence[Span]) -> dict[str, Any]:
    kinds = {kind: number for number, kind in enumerate(dict.fromkeys(s.kind for s in spans))}
    return {
        "starts": _runs(_steps(span.start for span in spans)),
        "lengths": _runs(span.end - span.start for span in spans),
        "values": _runs(round(span.value * 1000) for span in spans),
        "kinds": _runs(kinds[span.kind] for span in spans),
        "records": _runs(_steps(span.record or 0 for span in spans)),
        "names": [label(kind) for kind in kinds],
    }


def _steps(numbers: Iterable[int]) -> Iterable[int]:
    return (two - one for one, two in pairwise([0, *numbers]))


def _runs(numbers: Iterable[int]) -> list[int | tuple[int, int]]:
    """A number that comes several times in a row is given once, with how often."""
    runs = ((number, len(list(run))) for number, run in groupby(numbers))
    return [number if count == 1 else (number, count) for number, count in runs]
