"""Offsets against the time changes."""

from bisect import bisect_left, bisect_right
from itertools import pairwise
from typing import NamedTuple

from conformance.uploaders.checks.findings import Findings
from conformance.uploaders.checks.stream import Basal, Stream, length, milliseconds
from scenarios.units import HOUR, MINUTE, SECOND

_ZONE_STEP = 30 * MINUTE
_DAYLIGHT_SAVING = (HOUR, _ZONE_STEP)


class Change(NamedTuple):
    time: int
    at: int
    moved: int | None  # forward


def check_offsets(findings: Findings, stream: Stream) -> None:
    """Also notes in the stream where drift was corrected."""
    changes = [
        _change(findings, start, at) for start, at, kind in stream.events if kind == "timeChange"
    ]
    times = [change.time for change in changes]
    jumps = {
        change.time: abs((change.moved + _ZONE_STEP // 2) % _ZONE_STEP - _ZONE_STEP // 2)
        for change in changes
        if change.moved
    }
    explained: set[Change] = set()
    for before, after in pairwise(stream.basals):
        if before.offsets is after.offsets or None in (before.offsets[0], after.offsets[0]):
            continue
        between = changes[
            bisect_right(times, before.start) : bisect_right(times, after.start + SECOND)
        ]
        if drift := abs(after.offsets[2] - before.offsets[2]):
            jumps[between[-1].time if between else after.start] = drift
        explained.update(between)
        _compare(findings, before, after, between, bool(changes))
    stream.jumps = sorted((time, size) for time, size in jumps.items() if size)

    for change in changes:
        position = bisect_left(stream.basals, (change.time,))
        is_inside = (
            0 < position < len(stream.basals) and stream.basals[position].offsets[0] is not None
        )
        if is_inside and change not in explained and abs(change.moved or 0) >= MINUTE:
            _check_undone(findings, stream, changes, change, position)
    if len(stream.basals) > 1:
        findings.ran.add("time/offsets")


def _change(findings: Findings, time: int, at: int) -> Change:
    change = findings.record(at).get("change")
    clocks = (
        [milliseconds(change.get(key)) for key in ("from", "to")]
        if isinstance(change, dict)
        else []
    )
    match clocks:
        case [int(before), int(after)]:
            return Change(time, at, after - before)
    return Change(time, at, None)


def _compare(
    findings: Findings, before: Basal, after: Basal, between: list[Change], has_changes: bool
) -> None:
    shifted = after.skew - before.skew
    if findings.record(before.at).get("uploadId") != findings.record(after.at).get("uploadId"):
        return  # each upload works its offsets out afresh
    if not between:
        # With no time changes, an uploader applies the named zone, daylight saving and all.
        if shifted and (has_changes or abs(shifted) not in _DAYLIGHT_SAVING):
            message = f"the offsets change by {length(shifted)} here, with no timeChange"
            findings.add("time/offsets", after.at, message, variant="no change")
    elif all(change.moved is not None for change in between):
        moved = sum(change.moved or 0 for change in between)
        if abs(moved - shifted) >= SECOND:
            message = f"the clock moves by {_signed(moved)}, but the offsets by {_signed(shifted)}"
            findings.add("time/offsets", between[0].at, message)


def _check_undone(
    findings: Findings, stream: Stream, changes: list[Change], change: Change, position: int
) -> None:
    """The offsets stay as they were. That is right only if another change undid this one."""
    low, high = stream.basals[position - 1].start, stream.basals[position].start
    near = changes[bisect_left(changes, (low,)) : bisect_left(changes, (high + SECOND,))]
    if abs(sum(each.moved or 0 for each in near)) >= MINUTE:
        message = f"the clock moves by {_signed(change.moved or 0)}, but the offsets do not"
        findings.add("time/offsets", change.at, message)


def _signed(milliseconds: float) -> str:
    return f"{'-' if milliseconds < 0 else '+'}{length(milliseconds)}"
