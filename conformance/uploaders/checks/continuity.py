"""The basal stream: no gaps, no overlaps, and `suppressed` in keeping with its neighbours."""

from itertools import pairwise

from conformance.uploaders.checks.findings import Findings
from conformance.uploaders.checks.single import RATE_TOLERANCE
from conformance.uploaders.checks.stream import JOIN_TOLERANCE, Basal, Stream, length, unit_hint
from scenarios.units import MINUTE

_SCHEDULE_STEP = 30 * MINUTE  # a pump's schedule changes only on the half hour
_PULSE_DELAY = 3 * MINUTE


def as_jellyfish_ends_them(basals: list[Basal]) -> list[Basal]:
    """Each is cut where the next begins, and one with no duration lasts until then."""
    ended = [
        basal._replace(duration=following.start - basal.start)
        if basal.duration is None or basal.end > following.start
        else basal
        for basal, following in pairwise(basals)
    ]
    return ended + basals[-1:]


def check_joins(findings: Findings, stream: Stream) -> None:
    if len(stream.basals) < 2:
        return
    findings.ran.update(("stream/gap", "stream/overlap"))
    before = stream.basals[0]
    for basal in stream.basals[1:]:
        start, duration = basal.start, basal.duration
        if before.duration is not None:  # else its own finding says enough
            apart = start - before.start - before.duration
            if duration == 0 and apart < 0:
                continue
            if abs(apart) >= JOIN_TOLERANCE:
                _report(findings, stream, before, basal, apart)
        before = basal


def _report(
    findings: Findings, stream: Stream, basal: Basal, following: Basal, apart: float
) -> None:
    if abs(apart) < JOIN_TOLERANCE + stream.slack(basal.start, following.start):
        return
    advice = unit_hint(basal.duration, following.start - basal.start)
    moved = following.shift - basal.shift
    if moved and abs(abs(apart) - abs(moved)) < MINUTE:
        advice = "The clock change was counted into the duration. Measure durations in UTC."
    if apart < 0:
        message = f"this basal runs {length(apart)} into the next, record {following.at}"
        findings.add("stream/overlap", basal.at, message, other=following.at, advice=advice)
        return
    one, two = (findings.record(each.at).get("uploadId") for each in (basal, following))
    findings.add(
        "stream/gap",
        basal.at,
        f"no basal covers the {length(apart)} between this one and record {following.at}",
        advice=advice,
        lenient="it lies between two uploads" if one != two else "",
    )


def _is_near_a_boundary(basal: Basal) -> bool:
    shown = basal.start + basal.skew
    return bool((shown + _PULSE_DELAY) % _SCHEDULE_STEP <= 2 * _PULSE_DELAY)


def check_neighbours(findings: Findings, stream: Stream) -> None:
    basals = stream.basals
    for before, basal, after in zip(basals, basals[1:], basals[2:], strict=False):
        if basal.kind == "scheduled" or (rate := basal.scheduled_rate) is None:
            continue
        findings.ran.add("suppressed/neighbours")
        if abs(before.end - basal.start) >= JOIN_TOLERANCE or before.offsets != after.offsets:
            continue
        if (
            basal.kind == "suspend"
            and before.kind == after.kind == "temp"
            and before.rate == after.rate
        ):
            _check_interrupted_temp(findings, before, basal, after)
        sides = (before.scheduled_rate, basal), (after.scheduled_rate, after)
        differing = [
            later for side, later in sides if side is not None and abs(side - rate) > RATE_TOLERANCE
        ]
        # With one side in agreement, the difference is a change of schedule.
        if len(differing) == 2 and not all(map(_is_near_a_boundary, differing)):
            names = {_schedule_name(findings, each) for each in (before, basal, after)} - {None}
            if len(names) <= 1:
                message = (
                    f"it suppresses a scheduled rate of {rate:g}, between "
                    f"{before.scheduled_rate:g} and {after.scheduled_rate:g}"
                )
                findings.add("suppressed/neighbours", basal.at, message)


def _schedule_name(findings: Findings, basal: Basal) -> str | None:
    layer = findings.record(basal.at)
    while isinstance(layer.get("suppressed"), dict):
        layer = layer["suppressed"]
    return str(layer["scheduleName"]) if "scheduleName" in layer else None


def _check_interrupted_temp(
    findings: Findings, before: Basal, suspend: Basal, after: Basal
) -> None:
    under = findings.record(suspend.at)["suppressed"]
    rate = under.get("rate")
    is_temp = under.get("deliveryType") == "temp"
    if not is_temp or (before.scheduled_rate == suspend.scheduled_rate and rate != before.rate):
        message = f"it interrupts a temp of {after.rate:g}, but suppresses something else"
        findings.add("suppressed/neighbours", suspend.at, message, variant="temp")
