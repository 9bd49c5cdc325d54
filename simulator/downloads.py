"""The part of a timeline that one download of the pump's memory shows."""

from bisect import bisect_left
from dataclasses import replace
from itertools import pairwise

from simulator.timeline import Event, LogEntry, Segment, Timeline

_OF_THE_BASAL = ("schedule", "temp_start", "temp_rate", "temp_end", "auto_rate", "auto_end")


def until(timeline: Timeline, end: int) -> Timeline:
    """As if the pump were read at `end`: what has not ended by then is open, or is left out."""
    segments = [segment for segment in timeline.segments if segment.start < end]
    segments[-1] = Segment(segments[-1].start, end, segments[-1].delivery, None)
    suspends = {
        each: each if each.end is not None and each.end < end else replace(each, end=None)
        for each in timeline.suspends
        if each.start < end
    }
    events = [
        Event(event.time, event.subtype, event.details, event.starts and suspends[event.starts])
        for event in timeline.events
        if event.time < end
    ]
    return Timeline(
        timeline.start,
        end,
        [zone for zone in timeline.zones if zone[0] < end],
        [clock for clock in timeline.clocks if clock[0] < end],
        segments,
        list(suspends.values()),
        events,
        [entry for entry in timeline.log if entry.time < end],
        [item for item in timeline.items if item.end < end],
        [reading for reading in timeline.readings if reading[0] < end],
        [settings for settings in timeline.basal_settings if settings[0] < end],
    )


def since(timeline: Timeline, wanted: int) -> Timeline:
    """As if the memory had wrapped, and began at the last change of rate at or before `wanted`.

    Anywhere else, no uploader could tell its first basal or suspend from one that it has sent.
    """
    clock_changes = {time for time, _ in timeline.clocks}
    starts = [
        two.start
        for one, two in pairwise(timeline.segments)
        if two.start <= wanted
        and two.start not in clock_changes
        and one.delivery != two.delivery
        and "suspend" not in (one.delivery.kind, two.delivery.kind)
    ]
    if not starts:
        return timeline
    start = starts[-1]
    kept = [
        entry
        for entry in timeline.log
        if entry.time > start or (entry.time == start and entry.event not in _OF_THE_BASAL)
    ]
    settings = timeline.basal_settings
    return Timeline(
        start,
        timeline.end,
        timeline.zones,
        [(start, timeline.skew_at(start)), *(c for c in timeline.clocks if c[0] > start)],
        [segment for segment in timeline.segments if segment.start >= start],
        [suspend for suspend in timeline.suspends if suspend.start >= start],
        [event for event in timeline.events if event.time >= start],
        _running_at(timeline, start) + kept,
        [item for item in timeline.items if item.time >= start],
        [reading for reading in timeline.readings if reading[0] >= start],
        settings[bisect_left([time for time, _ in settings], start + 1) - 1 :],
    )


def _running_at(timeline: Timeline, time: int) -> list[LogEntry]:
    """Entries that say again what is being delivered."""
    latest = {entry.event: entry for entry in timeline.log if entry.time <= time}
    delivery = next(each.delivery for each in timeline.segments if each.start == time)
    said = {"schedule": latest["schedule"].details}
    if delivery.kind == "temp":
        began, temp = latest["temp_start"].time, latest["temp_start"].details
        left = temp["programmed"] - (time - began)
        said["temp_start"] = temp | {"rate": delivery.rate, "programmed": left}
    elif delivery.kind == "automated":
        said["auto_rate"] = latest["auto_rate"].details
    return [LogEntry(time, timeline.skew_at(time), *each) for each in said.items()]
