"""A timeline as the pump's own log, which is all that an uploader has to work from."""

from collections.abc import Iterator
from heapq import merge
from itertools import chain
from operator import attrgetter

from scenarios.units import clock_text, utc_text
from simulator.pump import Pump
from simulator.timeline import LogEntry, Record, Timeline

LOG_FORMAT = 1


def entries(timeline: Timeline, pump: Pump, device_id: str, wearer: str) -> Iterator[Record]:
    start, end = timeline.start, timeline.end
    device = {
        "format": LOG_FORMAT,
        "deviceId": device_id,
        "manufacturer": pump["manufacturer"],
        "model": str(pump["model"]),
        "wearer": wearer,
        **timeline.basal_settings[0][1],
    }
    download = {"utc": utc_text(end), "timezone": timeline.zone, **timeline.basal_settings[-1][1]}
    readings = (
        LogEntry(time, timeline.skew_at(time), "cbg", fields) for time, fields in timeline.readings
    )
    logged = chain(
        [LogEntry(start, timeline.clocks[0][1], "device", device)],
        merge(timeline.log, readings, key=attrgetter("time")),
        [LogEntry(end, timeline.clocks[-1][1], "download", download)],
    )
    for index, entry in enumerate(logged):
        clock = clock_text(entry.time + entry.skew)
        yield {"index": index, "deviceTime": clock, "event": entry.event, **entry.details}
