"""Two sources for one person: a pump under two names, or a pump and an app that mirrors it."""

import re
from collections import defaultdict, deque
from collections.abc import Iterator
from dataclasses import dataclass
from heapq import merge
from itertools import repeat

from conformance.uploaders.checks.check import Check, Finding
from conformance.uploaders.checks.harm import COARSE_RATE_TOLERANCE, SLIP_TIME, harm_at
from conformance.uploaders.checks.wording import length
from conformance.uploaders.ledger import Ledger, Stream
from conformance.uploaders.ledger.entries import Basal, Bolus
from conformance.verdict.results import Harm
from scenarios.units import MINUTE

TWO_DEVICE_IDS = Check(
    "stream/two-device-ids",
    "upload.one-device-id",
    "Build the deviceId in one way. A service cannot tell that these are one pump, and counts "
    "its insulin twice.",
)
TWO_SOURCES = Check(
    "stream/two-sources",
    "upload.one-source",
    "Upload each dose from one source only. A service adds up all that an account holds.",
)

_SERIAL = re.compile(r"\d{6,}")
_SAME_BOLUS_TIME = 5 * MINUTE  # an app may date a bolus by its end, and by its own clock
_SAME_BOLUS_UNITS = 0.0251
_MOST_COMPARED = 8  # with one entry, so that a file of many pumps stays quick


@TWO_DEVICE_IDS.on_ledger
def one_pump_under_two_names(ledger: Ledger) -> Iterator[Finding]:
    by_letters, by_serial = dict[str, str](), dict[str, str]()
    for stream in ledger.streams:
        if not stream.has_device_id or not (stream.basals or stream.events or stream.boluses):
            continue
        device, at = stream.name, stream.first.at
        other = by_letters.setdefault(re.sub(r"[\W_]", "", device).casefold(), device)
        serial = "".join(_SERIAL.findall(device)[-1:]) if re.search(r"\d{6}\D?$", device) else ""
        if other != device:
            yield Finding(at, f"{device!r} is {other!r} spelt otherwise", "deviceId")
        elif serial and (other := by_serial.setdefault(serial, device)) != device:
            message = f"{device!r} has the serial number of {other!r}"
            yield Finding(at, message, "deviceId", lenient="they may be two pumps")


def _people(ledger: Ledger, doses: str) -> list[list[Stream]]:
    """The streams that have such doses, for each account that has more than one."""
    accounts = defaultdict(list)
    for stream in ledger.streams:
        if getattr(stream, doses):
            accounts[str(ledger.sent.record(stream.first.at).get("_userId", ""))].append(stream)
    unowned = accounts.pop("", [])
    people = [*accounts.values(), unowned]
    if len(accounts) == 1:
        people = [people[0] + unowned]
    return [streams for streams in people if len(streams) > 1]


def _why_both_may_be_true(one: Stream, two: Stream) -> str:
    if one.name == two.name and one.is_chained != two.is_chained:
        return "it was sent to both APIs"
    models = {re.sub(r"[-_: ]*[A-Za-z]{0,3}\d[\dA-Za-z]*$", "", each.name) for each in (one, two)}
    if one.has_device_id and two.has_device_id and len(models) == 1:
        return "two pumps of one model may be two people's"
    return ""


@dataclass
class _Shared:
    first: Basal
    other: Basal
    harm: Harm
    alike: float = 0  # milliseconds at the same rate


@TWO_SOURCES.on_ledger
def basals_counted_twice(ledger: Ledger) -> Iterator[Finding]:
    for streams in _people(ledger, "basals"):
        for (one, two), shared in _shared_time(streams).items():
            if shared.harm.milliseconds <= SLIP_TIME:
                continue
            is_mirrored = 2 * shared.alike > shared.harm.milliseconds
            are_devices = streams[one].has_device_id and streams[two].has_device_id
            lenient = "the rates differ, so they may be two pumps" * (
                are_devices and not is_mirrored
            )
            yield Finding(
                shared.first.at,
                f"basals of {streams[one].name!r} and {streams[two].name!r} cover the same "
                f"{length(shared.harm.milliseconds)}, so that insulin is counted twice",
                other=shared.other.at,
                harm=shared.harm,
                lenient=_why_both_may_be_true(streams[one], streams[two]) or lenient,
            )


def _shared_time(streams: list[Stream]) -> dict[tuple[int, int], _Shared]:
    found: dict[tuple[int, int], _Shared] = {}
    running: list[tuple[Basal, int]] = []
    numbered = (zip(stream.basals, repeat(number)) for number, stream in enumerate(streams))
    for basal, own in merge(*numbered, key=lambda item: item[0].start):
        if not basal.rate:
            continue
        running = [item for item in running[-_MOST_COMPARED:] if item[0].end > basal.start]
        for other, theirs in running:
            if theirs != own:
                time = min(basal.end, other.end) - basal.start
                pair = min(own, theirs), max(own, theirs)
                shared = found.setdefault(pair, _Shared(basal, other, Harm()))
                shared.harm += harm_at(min(basal.rate, other.rate), time)
                slack = COARSE_RATE_TOLERANCE + basal.rate / 10  # an app may work rates out
                shared.alike += time * (abs(basal.rate - other.rate) <= slack)
        running.append((basal, own))
    return found


@TWO_SOURCES.on_ledger
def boluses_counted_twice(ledger: Ledger) -> Iterator[Finding]:
    for streams in _people(ledger, "boluses"):
        recent = deque[tuple[Bolus, Stream]](maxlen=_MOST_COMPARED)
        labelled = (zip(stream.boluses, repeat(stream)) for stream in streams)
        for bolus, own in merge(*labelled, key=lambda item: item[0].start):
            twins = (
                (other, theirs)
                for other, theirs in reversed(recent)
                if theirs is not own
                and bolus.start - other.start <= _SAME_BOLUS_TIME
                and abs(bolus.units - other.units) <= _SAME_BOLUS_UNITS < bolus.units
            )
            if (twin := next(twins, None)) is None:
                recent.append((bolus, own))
                continue
            recent.remove(twin)
            other, theirs = twin
            apart = bolus.start - other.start
            yield Finding(
                bolus.at,
                f"{theirs.name!r} has this bolus of {bolus.units:g} U too, "
                f"as {ledger.sent.name(other.at)}",
                other=other.at,
                harm=Harm(bolus.units),
                variant="bolus",
                lenient=_why_both_may_be_true(own, theirs)
                or (f"they are {length(apart)} apart" if apart > MINUTE else ""),
            )
