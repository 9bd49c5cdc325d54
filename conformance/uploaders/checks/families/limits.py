"""Doses against the most that the pump's own settings allow."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import TypeVar

from conformance.uploaders.checks.check import Check, Finding
from conformance.uploaders.checks.harm import SLIP_UNITS, harm_at
from conformance.uploaders.ledger import Stream
from conformance.uploaders.ledger.entries import START, Entry
from conformance.uploaders.ledger.fields import amount, member
from conformance.verdict.results import Harm

E = TypeVar("E", bound=Entry)

ABOVE_MAXIMUM = Check(
    "settings/maximum",
    "upload.within-maximum",
    "Check the scale of the dose and of the limit, and send the settings each time they change.",
)


def _limited(stream: Stream, doses: Sequence[E], *path: str) -> Iterator[tuple[E, float, Entry]]:
    """Each dose with the limit in force, and the settings that give it."""
    firsts = [bisect_left(doses, each.start, key=START) for each in stream.settings]
    for settings, first, last in zip(stream.settings, firsts, [*firsts[1:], None], strict=True):
        if most := amount(member(stream.sent.record(settings.at), *path, "value")):
            own = (dose for dose in doses[first:last] if dose.stamp.upload == settings.stamp.upload)
            yield from ((dose, most, settings) for dose in own)


@ABOVE_MAXIMUM.on_streams(when=lambda stream: stream.settings and stream.boluses)
def boluses(stream: Stream) -> Iterator[Finding]:
    for bolus, most, settings in _limited(stream, stream.boluses, "bolus", "amountMaximum"):
        if (over := max(bolus.normal, bolus.extended) - most) >= SLIP_UNITS:
            message = (
                f"this bolus of {bolus.units:g} U is above the maximum of {most:g} U "
                f"in {stream.sent.name(settings.at)}"
            )
            yield Finding(bolus.at, message, other=settings.at, harm=Harm(over), variant="bolus")


@ABOVE_MAXIMUM.on_streams(when=lambda stream: stream.settings and stream.basals)
def basals(stream: Stream) -> Iterator[Finding]:
    for basal, most, settings in _limited(stream, stream.basals, "basal", "rateMaximum"):
        # An app may work a rate out from the pulses, and a pump's own algorithm has other limits.
        if basal.rate <= most or (basal.kind == "automated" and stream.has_device_id):
            continue
        if (harm := harm_at(basal.rate - most, basal.end - basal.start)).units >= SLIP_UNITS:
            message = (
                f"its rate of {basal.rate:g} U/h is above the maximum of {most:g} "
                f"in {stream.sent.name(settings.at)}"
            )
            yield Finding(basal.at, message, "rate", settings.at, harm)
