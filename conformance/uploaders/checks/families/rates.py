"""A basal's rate against other witnesses: the pump's settings, and its own payload."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from conformance.uploaders.checks.check import Check, Finding
from conformance.uploaders.checks.harm import RATE_TOLERANCE, SLIP_TIME, SLIP_UNITS, harm_at
from conformance.uploaders.checks.wording import length
from conformance.uploaders.ledger import Stream
from conformance.uploaders.ledger.entries import Basal, Entry
from conformance.uploaders.ledger.fields import NUMBERS, amount, annotated, member
from conformance.verdict.results import Harm
from scenarios.units import DAY, HOUR, MINUTE

SCHEDULE = Check(
    "rate/schedule",
    "upload.follows-schedule",
    "Split a basal where the scheduled rate changes, and send the settings each time they change.",
    may_heal=True,
)
PAYLOAD = Check(
    "rate/payload",
    "upload.rate-fits-payload",
    "Send the rate in units per hour: the units delivered, divided by the hours that they took.",
    excused_by=("unknown-duration",),
)

_NEVER = 2**63
_PULSE = 0.0501  # units; a short basal may catch one more, or one less


class _Schedule:
    def __init__(self, segments: list[Any]) -> None:
        pairs = ((amount(member(s, "start")), amount(member(s, "rate"))) for s in segments)
        ordered = sorted((at, rate) for at, rate in pairs if at is not None and rate is not None)
        self.starts = [start for start, _ in ordered if start < DAY]
        self.ends = [*self.starts[1:], DAY]
        self.rates = [rate for _, rate in ordered]

    def against(self, rate: float, start: float, end: float) -> tuple[Harm, float, float] | None:
        """The harm, and the first pump time and scheduled rate at which the two differ."""
        harm, first, time = Harm(), None, start
        while time < min(end, start + 7 * DAY):
            index = bisect_right(self.starts, time % DAY) - 1
            until = min(time - time % DAY + self.ends[index], end)
            if abs(error := self.rates[index] - rate) > RATE_TOLERANCE:
                harm += harm_at(error, until - time)
                first = first or (time, self.rates[index])
            time = until
        return first and (harm, *first)


@SCHEDULE.on_streams(when=lambda stream: stream.settings and stream.basals)
def against_the_schedule(stream: Stream) -> Iterator[Finding]:
    """Settings speak only for their own upload, and from their own time on.

    Many pumps keep no history of them, so that they are known only as they were when read.
    """
    overrides = _scaling_overrides(stream)
    starts = [settings.start for settings in stream.settings] + [_NEVER]
    for settings, (start, end) in zip(stream.settings, pairwise(starts), strict=True):
        record = stream.sent.record(settings.at)
        schedules = _schedules(record)
        for basal in stream.basals_during(start, end) if schedules else ():
            if basal.scheduled_rate is None or basal.stamp.upload != settings.stamp.upload:
                continue
            # A change of rate may come as late as the next pulse.
            span = max(basal.start, start) + SLIP_TIME, min(basal.end, end) - SLIP_TIME
            finding = span[0] < span[1] and _compared(
                stream, basal, span, settings, record, schedules
            )
            if finding and not _is_explained(stream, basal, overrides):
                yield finding


def _schedules(settings: Any) -> dict[str, _Schedule]:
    given = settings.get("basalSchedules")
    given = given if isinstance(given, dict) else {"": settings.get("basalSchedule")}
    found = {name: _Schedule(each) for name, each in given.items() if isinstance(each, list)}
    return {name: schedule for name, schedule in found.items() if schedule.starts[:1] == [0]}


def _compared(
    stream: Stream,
    basal: Basal,
    span: tuple[float, float],
    settings: Entry,
    record: Any,
    schedules: dict[str, _Schedule],
) -> Finding | None:
    skew, rate = basal.stamp.skew, basal.scheduled_rate or 0
    if basal.stamp.timezone is None:  # a phone app keeps the zone in its settings
        zone = record.get("scheduleTimeZoneOffset", settings.stamp.timezone)
        if type(zone) not in NUMBERS or abs(zone) > DAY / MINUTE:
            return None
        skew += zone * MINUTE
    # A switch of schedule leaves no record on some pumps, so with no name any may be in force.
    active = str(record.get("activeSchedule"))
    names = sorted(schedules, key=lambda name: name != active)
    misfits = []
    for name in [basal.schedule_name] if basal.schedule_name in schedules else names:
        misfit = schedules[str(name)].against(rate, span[0] + skew, span[1] + skew)
        if not misfit:
            return None
        misfits.append(misfit)
    harm, time, scheduled = misfits[0]
    is_own = basal.kind == "scheduled"
    return Finding(
        basal.at,
        f"{'its rate is' if is_own else 'it suppresses'} {rate:g} U/h, but the schedule "
        f"in {stream.sent.name(settings.at)} has {scheduled:g}",
        "rate" if is_own else "suppressed",
        settings.at,
        harm if is_own else Harm(harm.units * basal.rate / (rate or 1), harm.milliseconds),
        after=0 if time == span[0] + skew else time - skew - basal.start,
        variant=str(is_own),
    )


def _scaling_overrides(stream: Stream) -> list[tuple[float, float]]:
    """The times in which the scheduled rates may be scaled, in order and apart."""
    spans: list[tuple[float, float]] = []
    for event in (each for each in stream.events if each.kind == "pumpSettingsOverride"):
        override = stream.sent.record(event.at)
        if override.get("basalRateScaleFactor", 1) != 1:
            start, end = (
                float(event.start),
                event.start + (amount(override.get("duration")) or _NEVER),
            )
            if spans and spans[-1][1] >= start:
                start, end = spans[-1][0], max(spans.pop()[1], end)
            spans.append((start, end))
    return spans


def _is_explained(stream: Stream, basal: Basal, overrides: list[tuple[float, float]]) -> bool:
    position = bisect_left(overrides, (basal.end,)) - 1
    return bool(
        (position >= 0 and overrides[position][1] > basal.start)
        or stream.clock_changes_during(basal.start + 1, basal.end - 1)
        or annotated(
            stream.sent.record(basal.at), "off-schedule", "final-basal", "unknown-duration"
        )
    )


@PAYLOAD.on_streams(when=lambda stream: stream.basals)
def against_the_payload(stream: Stream) -> Iterator[Finding]:
    doses = [(b, b.delivered) for b in stream.basals if b.delivered is not None and b.duration]
    # Within a pulse, one such record is chance. Most of them are a mistake of units.
    as_units = {b.at for b, units in doses if 0 < units == b.rate and b.end - b.start < HOUR / 2}
    if 2 * len(as_units) <= max(sum(units > 0 for _, units in doses), 2):
        as_units = set()
    for basal, units in doses:
        shown = basal.rate * (time := basal.end - basal.start) / HOUR
        error = abs(shown - units)
        if error > 2 * _PULSE + max(shown, units) / 20 or basal.at in as_units:
            yield Finding(
                basal.at,
                f"{basal.rate:g} U/h for {length(time)} is {shown:.3g} U, "
                f"but its payload says {units:.3g} U",
                "rate",
                harm=Harm(error, round(time)),
                slip_on=basal.day if error < SLIP_UNITS else None,
            )
