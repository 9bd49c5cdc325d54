"""Charts of what a service holds."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from conformance.verdict.chart import Chart, time_of
from conformance.verdict.results import Result

MOST_DEVICES = 12  # drawn for one file


def chart_of(
    title: str,
    records: Iterable[Any],
    truth: Iterable[Any] | None = None,
    explains: Iterable[str] = (),
) -> Chart:
    """Stored records, over those that should be there. `explains` holds the ids of results."""
    chart = Chart(title, records)
    chart.truth = None if truth is None else Chart(title, truth)
    chart.explains = frozenset(explains)
    return chart


def charts_of(name: str, records: Sequence[Any], results: Iterable[Result]) -> list[Chart]:
    """One for each device that has basals, those with findings first."""
    by_device: dict[str, Chart] = defaultdict(lambda: Chart(""))
    for record in records:
        if isinstance(record, dict):
            by_device[str(record.get("deviceId", "no deviceId"))].add(record)
    pinned = set()
    for result in results:
        for place in (result.location, *result.repeats):
            record = None if not place or place.record is None else records[place.record]
            if (time := time_of(record)) is not None and record:
                pinned.add(device := str(record.get("deviceId", "no deviceId")))
                by_device[device].pin(time, result.outcome, result.id)
    for device, timeline in by_device.items():
        timeline.title = f"{name}: {device}"
    ordered = sorted(by_device, key=lambda device: device not in pinned)
    return [by_device[device] for device in ordered if by_device[device].steps][:MOST_DEVICES]
