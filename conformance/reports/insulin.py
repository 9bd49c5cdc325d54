"""Insulin per day, as the rows of a table."""

from collections import defaultdict
from collections.abc import Iterable
from statistics import fmean

from conformance.reports.text import time_span
from conformance.verdict.results import DailyInsulin
from scenarios.units import SECOND

HEADINGS = ("day", "basal U", "bolus U", "total U", "suspended")
_MOST_DAYS_IN_BRIEF = 7

Row = tuple[str, ...]


def by_source(insulin: Iterable[DailyInsulin]) -> dict[str, list[DailyInsulin]]:
    days = defaultdict(list)
    for day in sorted(insulin, key=lambda day: day.day):
        days[day.source].append(day)
    return days


def every_day(days: list[DailyInsulin]) -> list[Row]:
    return [_row(day.day, day.basal, day.bolus, day.suspended) for day in days]


def in_brief(days: list[DailyInsulin]) -> list[Row]:
    """Of a long history, the mean and the two extremes, which is where a wrong dose shows.

    The first and the last day are seldom whole, so they count only towards the most.
    """
    if len(days) <= _MOST_DAYS_IN_BRIEF:
        return every_day(days)
    whole = days[1:-1]
    least, most = min(whole, key=_total), max(days, key=_total)
    means = map(fmean, zip(*((day.basal, day.bolus, day.suspended) for day in whole), strict=True))
    return [
        _row(f"mean of {len(whole):,} days", *means),
        _row(f"least, {least.day}", least.basal, least.bolus, least.suspended),
        _row(f"most, {most.day}", most.basal, most.bolus, most.suspended),
    ]


def _total(day: DailyInsulin) -> float:
    return day.basal + day.bolus


def _row(label: str, basal: float, bolus: float, suspended: float) -> Row:
    units = (f"{each:,.2f}" for each in (basal, bolus, basal + bolus))
    return label, *units, time_span(round(suspended / SECOND) * SECOND)
