"""The same event twice, and the same pump twice."""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import TypeVar

from conformance.records import Form, Record, is_bookkeeping
from conformance.uploaders.checks.findings import Findings
from conformance.uploaders.checks.stream import Basal, Event, Stream

Item = TypeVar("Item", Basal, Event)

_SERIAL = re.compile(r"\d{6,}")


def _content(record: Record) -> Record:
    return {k: v for k, v in record.items() if k != "previous" and not is_bookkeeping(k)}


def without_repeats(findings: Findings, form: Form, items: list[Item]) -> list[Item]:
    """Of sorted items. Repeats are reported and left out, so that they cause no further finding."""
    findings.ran.update(("stream/duplicate", "stream/conflict"))
    kept: list[Item] = []
    start, at_once = None, dict[str, Item]()
    for item in items:
        if item.start != start:
            start, at_once = item.start, {}
        first = at_once.setdefault(item.kind, item)
        if first is item or not _is_reported(findings, form, first, item):
            kept.append(item)
    return kept


def _is_reported(findings: Findings, form: Form, first: Item, again: Item) -> bool:
    one, two = _content(findings.record(first.at)), _content(findings.record(again.at))
    if one == two:
        lenient = "jellyfish stores it once" if form == "jellyfish" else ""
        findings.add(
            "stream/duplicate", again.at, f"this is record {first.at} again", lenient=lenient
        )
        return True
    fields = sorted(key for key in one.keys() | two.keys() if one.get(key) != two.get(key))
    if one["type"] == "deviceEvent" and one["subType"] == "alarm":  # two can go off together
        return False
    if (
        one["type"] == "basal"
        and 0 in (one.get("duration"), two.get("duration"))
        and form != "jellyfish"
    ):
        return False
    message = f"record {first.at} is the same event, but differs in {', '.join(fields)}"
    findings.add("stream/conflict", again.at, message, other=first.at)
    return True


def check_device_ids(findings: Findings, streams: Mapping[str | None, Stream]) -> None:
    findings.ran.add("stream/two-device-ids")
    by_letters, by_serial = dict[str, str](), defaultdict[str, list[str]](list)
    for device, stream in streams.items():
        if device is None or not (stream.basals or stream.events):
            continue
        index = min(index for _, index in stream.starts())
        other = by_letters.setdefault(re.sub(r"[\W_]", "", device).casefold(), device)
        serial = "".join(_SERIAL.findall(device)[-1:]) if re.search(r"\d{6}\D?$", device) else ""
        if other != device:
            findings.add("stream/two-device-ids", index, f"{device!r} is {other!r} spelt otherwise")
        elif serial and by_serial[serial]:
            message = f"{device!r} has the serial number of {by_serial[serial][0]!r}"
            findings.add("stream/two-device-ids", index, message, lenient="they may be two pumps")
        by_serial[serial].append(device)
