"""Statuses against suspend basals, both ways, and insulin at times when there can be none."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from itertools import pairwise

from conformance.records import Form
from conformance.uploaders.checks.findings import Findings
from conformance.uploaders.checks.links import STOPPING_ALARMS
from conformance.uploaders.checks.stream import (
    SUSPEND_TOLERANCE,
    Basal,
    Stream,
    Suspend,
    length,
    unit_hint,
)
from scenarios.units import MINUTE

ALARM_GRACE = 2 * MINUTE  # a suspend that begins this soon after an alarm is taken to be its own


def check_suspends(findings: Findings, form: Form, stream: Stream, suspends: list[Suspend]) -> None:
    for suspend, following in pairwise(suspends):
        over = (suspend.end or suspend.start) - following.start
        if over > SUSPEND_TOLERANCE and over > stream.slack(suspend.start, following.start):
            message = f"this suspend runs {length(over)} into the next, record {following.at}"
            findings.add(
                "stream/overlap", suspend.at, message, variant="status", other=following.at
            )
    limits = [suspend.start for suspend in suspends[1:]] + [2**63]
    for suspend, limit in zip(suspends, limits, strict=False):
        _check_delivery(findings, form, stream, suspend, limit)
    starts = [suspend.start for suspend in suspends]
    for run in _runs(stream.basals):
        findings.ran.update(("suspend/disagreement", "suspend/no-status"))
        first = max(bisect_right(starts, run[0].start) - 1, 0)
        near = suspends[first : bisect_right(starts, run[-1].end + SUSPEND_TOLERANCE)]
        _check_covered(findings, stream, run, near)


def _check_delivery(
    findings: Findings, form: Form, stream: Stream, suspend: Suspend, limit: int
) -> None:
    if (
        suspend.end is None
        and form == "platform"
        and "annotations" not in findings.record(suspend.at)
    ):
        return  # its duration is at fault, and has a finding of its own
    start, end = suspend.start, limit if suspend.end is None else min(suspend.end, limit)
    margin = SUSPEND_TOLERANCE + (stream.slack(start, end) if stream.jumps else 0)
    if stream.basals or stream.boluses:
        findings.ran.add("suspend/delivery")
    for basal in stream.basals_during(start, end):
        if (
            basal.kind == "suspend"
            or (shared := min(basal.end, end) - max(basal.start, start)) <= margin
        ):
            continue
        if suspend.end is None:
            message = f"this suspend never ends, yet record {basal.at} delivers insulin"
            findings.add("suspend/delivery", suspend.at, message, variant="open")
        elif basal.rate:
            message = (
                f"{length(shared)} of this basal lie within the suspend of record {suspend.at}"
            )
            findings.add("suspend/delivery", basal.at, message, other=suspend.at)
        else:
            message = f"a {basal.kind} basal stands for the suspend of record {suspend.at}"
            findings.add("suspend/disagreement", basal.at, message, lenient="its rate is zero")
        break
    if stream.boluses and suspend.end is not None:
        low, high = (
            bisect_left(stream.boluses, (time,)) for time in (start + margin, end - margin)
        )
        for bolus in stream.boluses[low:high]:
            message = f"this bolus lies within the suspend of record {suspend.at}"
            findings.add("suspend/delivery", bolus.at, message, other=suspend.at, variant="bolus")


def _runs(basals: list[Basal]) -> Iterator[list[Basal]]:
    """Suspend basals that follow each other without a break."""
    run: list[Basal] = []
    for basal in basals:
        if basal.kind == "suspend" and basal.duration:
            if run and basal.start - run[-1].end > SUSPEND_TOLERANCE:
                yield run
                run = []
            run.append(basal)
    if run:
        yield run


def _check_covered(
    findings: Findings, stream: Stream, run: list[Basal], near: list[Suspend]
) -> None:
    start, end = run[0].start, run[-1].end
    margin = SUSPEND_TOLERANCE + (stream.slack(start, end) if stream.jumps else 0)
    near = [s for s in near if s.end is None or s.end > start + margin or s.start >= start - margin]
    if not near:
        findings.add("suspend/no-status", run[0].at, "no status says why the pump is suspended")
        return
    covered = sum(
        max(min(end if s.end is None else s.end, end) - max(s.start, start), 0) for s in near
    )
    if end - start - covered > 2 * margin:
        status = near[0]
        findings.add(
            "suspend/disagreement",
            status.at,
            f"the status covers {length(covered)} of the {length(end - start)} "
            f"of suspend basal from record {run[0].at}",
            other=run[-1].at,
            advice=unit_hint(covered, end - start),
            lenient="the file begins in this suspend"
            if status.start > start + margin and run[0] is stream.basals[0]
            else "",
        )


def check_alarms(findings: Findings, stream: Stream) -> None:
    for time, index, kind in stream.events:
        if kind not in STOPPING_ALARMS or not stream.basals:
            continue
        findings.ran.add("suspend/alarm")
        until = time + ALARM_GRACE
        basals = stream.basals_during(time - SUSPEND_TOLERANCE, until)
        runs_on = basals and basals[0].start <= time and basals[-1].end >= until
        if runs_on and all(basal.rate for basal in basals):
            message = f"record {basals[-1].at} goes on delivering after this {kind} alarm"
            findings.add("suspend/alarm", index, message, other=basals[-1].at)
