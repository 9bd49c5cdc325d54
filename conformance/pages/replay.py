"""What a story's uploads leave in the reference, against what its page prints."""

import json
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import Any, NamedTuple

from conformance.backends.comparison.patterns import ABSENT, Mismatch, instant, match
from conformance.backends.endpoints.in_process import InProcessEndpoint
from conformance.pages.faults import COMMON_FIELDS
from conformance.records import Api, Record, is_bookkeeping
from reference_impl import Service
from reference_impl.model.annotations import MISMATCHED_SERIES
from reference_impl.model.problems import Path

_FILLED = {"deviceId": "example", "deviceTime": "2000-01-01T00:00:00", "uploadId": "example"}
_GLUCOSE_ROUNDING = 0.005
_MOST_TRIED = 20  # stored records, as the one that a printed record stands for


class Discrepancy(NamedTuple):
    record: int | None  # among those printed; None for one that the page leaves out
    path: Path
    message: str


def _filled(record: Any) -> Any:
    if not isinstance(record, dict) or "type" not in record:
        return record
    return (
        _FILLED
        | record
        | {key: _filled(record[key]) for key in record.keys() & {"previous", "status", "bolus"}}
    )


def stored_after(batches: Sequence[Sequence[Record]], api: Api) -> list[Record] | str:
    """The store, or else why the reference refused."""
    endpoint = InProcessEndpoint(Service(), api)
    for batch in batches:
        records = [_filled(record) for record in batch]
        for record in records:
            # A page's ids are placeholders, so one in `previous` stands for the latest of its kind.
            if isinstance(record.get("previous"), str):
                earlier = [r for r in [*endpoint.read(None), *records] if _precedes(r, record)]
                if earlier and not any(r.get("id") == record["previous"] for r in earlier):
                    record["previous"] = max(earlier, key=lambda each: str(each["time"]))
        if (reply := endpoint.send(records, "example")).answer != "accepted":
            return reply.detail
    return [record for record in endpoint.read(None) if record["type"] != "upload"]


def _precedes(earlier: Record, record: Record) -> bool:
    is_alike = all(earlier.get(key) == record.get(key) for key in ("type", "subType"))
    return is_alike and str(earlier.get("time")) < str(record.get("time"))


def with_chains_merged(stored: list[Record]) -> list[Record]:
    """The pages allow one suspend where the reference keeps a tuple's middle events apart."""
    merged: list[Record] = []
    link: Record | None = None
    for record in sorted(stored, key=lambda each: str(each["time"])):
        if record.get("status") != "suspended":
            merged.append(record)
            continue
        if link:
            link["duration"] += record.get("duration", 0)
            link["reason"] = record["reason"] | {"suspended": link["reason"]["suspended"]}
            link |= {"annotations": record["annotations"]} if "annotations" in record else {}
        else:
            merged.append(link := dict(record))
        if "resumed" in record["reason"] or "annotations" in record or "duration" not in link:
            link = None
    return merged


def discrepancies(
    printed: Sequence[Record], stored: list[Record], is_all: bool
) -> list[Discrepancy]:
    """`is_all` if the page prints the whole store, not just one record of it."""
    left: dict[str, dict[object, list[Record]]] = {}  # by kind and time
    for each in stored:
        left.setdefault(_kind(each), {}).setdefault(instant(each["time"]), []).append(each)
    found = []
    for number, record in enumerate(printed):
        if not (by_time := left.get(_kind(record))):
            found.append(Discrepancy(number, (), "the reference stores no such record"))
            continue
        alike = by_time.get(instant(record.get("time"))) or chain.from_iterable(by_time.values())
        nearest = min(islice(alike, _MOST_TRIED), key=lambda each: len(list(_fields(record, each))))
        by_time[time := instant(nearest["time"])].remove(nearest)
        if not by_time[time]:
            del by_time[time]
        found += (Discrepancy(number, path, message) for path, message in _fields(record, nearest))
    unprinted = (r for by_time in left.values() for each in by_time.values() for r in each)
    missing = (
        f"the reference also stores a {_kind(r)} at {r['time']}" for r in unprinted if is_all
    )
    return found + [Discrepancy(None, (), message) for message in missing]


def _kind(record: Record) -> str:
    return " ".join(
        str(record[key]) for key in ("subType", "deliveryType", "type") if key in record
    )


def _fields(printed: Record, stored: Record) -> Iterator[tuple[Path, str]]:
    def is_compared(key: str) -> bool:
        is_link = key in ("status", "bolus") and stored["type"] != "pumpSettings"
        if is_bookkeeping(key) or (is_link and stored.get("subType") != "status"):
            return False
        return key not in COMMON_FIELDS or (
            key in printed and stored.get(key, _FILLED.get(key)) != _FILLED.get(key)
        )

    ours, theirs = ({k: v for k, v in side.items() if is_compared(k)} for side in (stored, printed))
    for side in (ours, theirs):
        if isinstance(side.get("annotations"), list):
            codes = [
                note.get("code") if isinstance(note, dict) else note
                for note in side.pop("annotations")
            ]
            # Ids are opaque, and the five pages do not ask for the mark on a broken series.
            if kept := [code for code in codes if code != MISMATCHED_SERIES]:
                side["annotations"] = kept
    for item in match(_with_rounding_allowed(ours), theirs):
        if isinstance(item, Mismatch):
            field = ".".join(map(str, item.path))
            wanted = item.expected
            if isinstance(wanted, dict) and "$near" in wanted:
                wanted = wanted["$near"][0]
            said = f"{field} is printed as {_shown(item.stored)}"
            yield item.path, f"{said}; the reference stores {_shown(wanted)}"


def _with_rounding_allowed(value: Any) -> Any:
    """Only converted glucose has so many decimals."""
    if isinstance(value, dict):
        return {key: _with_rounding_allowed(member) for key, member in value.items()}
    if isinstance(value, list):
        return list(map(_with_rounding_allowed, value))
    is_converted = isinstance(value, float) and round(value, 4) != value
    return {"$near": [value, _GLUCOSE_ROUNDING]} if is_converted else value


def _shown(value: Any) -> str:
    return "nothing" if value is ABSENT else json.dumps(value, ensure_ascii=False)[:200]
