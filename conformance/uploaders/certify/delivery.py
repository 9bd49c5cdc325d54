"""Stored basals against true ones. How they are cut into records is the uploader's affair."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from conformance.records import Record
from conformance.uploaders.checks.harm import SUSPEND_TOLERANCE
from conformance.uploaders.checks.wording import length
from conformance.uploaders.ledger import ledger_of
from conformance.uploaders.ledger.fields import codes_of, milliseconds
from conformance.verdict.results import Difference
from scenarios.units import DAY, HOUR, day_text, utc_text

RATE_TOLERANCE = 0.0005  # the log gives each rate exactly
INSULIN_TOLERANCE = 0.01  # units a day


def true_time(record: Record) -> int:
    return int((milliseconds(record["time"]) or 0) - record.get("clockDriftOffset", 0))


class Span(NamedTuple):
    start: int
    end: int
    true: Record | None
    stored: list[Record]


@dataclass
class Truth:
    """The stored form of a history."""

    records: list[Record]

    def __post_init__(self) -> None:
        self.basals = [record for record in self.records if record["type"] == "basal"]
        self.end = true_time(self.basals[-1]) + self.basals[-1]["duration"]
        self._stream = ledger_of(self.basals).streams[0]

    def drift_corrected(self, start: int, end: int) -> float:
        return self._stream.slack(start, end)


def _spans(truth: Truth, stored: Sequence[Record]) -> Iterator[Span]:
    """The stretches of time in which neither side changes."""
    changes: dict[int, list[tuple[int, Record, bool]]] = defaultdict(list)
    for side, basals in enumerate([truth.basals, [r for r in stored if r["type"] == "basal"]]):
        for basal in basals:
            start = true_time(basal)
            end = start + int(basal.get("duration", 0))
            # The last basal may own up that its end is a guess, or unknown.
            if any("final-basal" in code or "unknown-duration" in code for code in codes_of(basal)):
                end = truth.end if start >= true_time(truth.basals[-1]) else end
            if end > start:
                changes[start].append((side, basal, True))
                changes[end].append((side, basal, False))
    active: list[dict[int, Record]] = [{}, {}]
    for start, end in pairwise(sorted(changes)):
        for side, basal, begins in changes[start]:
            active[side].update({id(basal): basal}) if begins else active[side].pop(id(basal))
        yield Span(start, end, next(iter(active[0].values()), None), list(active[1].values()))


def _describe(basal: Record) -> str:
    words = basal["deliveryType"] + (f" {basal['rate']:g} U/h" if "rate" in basal else "")
    words += f" (percent {basal['percent']:g})" if "percent" in basal else ""
    return f"{words} over {_describe(basal['suppressed'])}" if "suppressed" in basal else str(words)


def _agree(true: Record, stored: Record) -> bool:
    """What is optional must be right if it is there."""
    if true["deliveryType"] != stored["deliveryType"]:
        return False
    if abs(true.get("rate", 0) - stored.get("rate", 0)) > RATE_TOLERANCE:
        return False
    if "percent" in true and abs(true["percent"] - stored.get("percent", true["percent"])) > 1e-6:
        return False
    has_both = "suppressed" in true and "suppressed" in stored
    return not has_both or _agree(true["suppressed"], stored["suppressed"])


def compare_delivery(truth: Truth, stored: Sequence[Record]) -> list[Difference]:
    """Insulin by day, in UTC, and then each stretch in which the store shows something else."""
    days: dict[int, list[float]] = defaultdict(lambda: [0, 0, INSULIN_TOLERANCE])
    stretches = []
    for start, end, true, found in _spans(truth, stored):
        rates = true.get("rate", 0) if true else 0, sum(basal.get("rate", 0) for basal in found)
        is_right = len(found) == 1 and _agree(true, found[0]) if true else not found
        is_drift = not is_right and end - start <= truth.drift_corrected(start, end)
        for day in range(start // DAY, min((end - 1) // DAY, start // DAY + 400) + 1):
            hours = (min(end, (day + 1) * DAY) - max(start, day * DAY)) / HOUR
            days[day][0] += rates[0] * hours
            days[day][1] += rates[1] * hours
            days[day][2] += abs(rates[0] - rates[1]) * hours * is_drift
        if not is_right and not is_drift and end - start > SUSPEND_TOLERANCE:
            shown = " and ".join(map(_describe, found)) or None
            place = f"{length(end - start)} from {utc_text(start)}"
            stretches.append(Difference(place, "basal", _describe(true) if true else None, shown))
    totals = [
        Difference("insulin per day", day_text(day), f"{given:.3f} U", f"{shown:.3f} U")
        for day, (given, shown, allowed) in sorted(days.items())
        if abs(given - shown) > allowed
    ]
    return totals + stretches
