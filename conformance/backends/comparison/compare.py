"""Expected records against stored ones."""

import json
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import permutations
from typing import Any

from conformance.backends.comparison.patterns import (
    ABSENT,
    Link,
    Mismatch,
    Path,
    fits,
    instant,
    match,
    pattern_of,
)
from conformance.records import MEANINGFUL, Record, is_bookkeeping
from conformance.verdict.results import Difference

_LINKS_IN_ANNOTATIONS = ("id", "nextId")
_LINKS = {"alarm": "status", "reservoirChange": "status", "wizard": "bolus", "note": "reference"}
_MOST_TO_PERMUTE = 5
_MOST_PAIRS_TO_TRY = 10_000


@dataclass(frozen=True)
class Comparison:
    differences: tuple[Difference, ...]
    ids: Mapping[str, str]  # what each `$id` name stood for
    added_fields: frozenset[str]  # top-level names that neither the upload nor the model has


@dataclass(frozen=True)
class _Pair:
    expected: Record
    stored: Record
    mismatches: list[Mismatch]
    links: list[Link]
    added: set[str]


_Pairing = Callable[[Record, Record], _Pair]


def compare(
    expected: Iterable[Record],
    stored: Iterable[Record],
    sent_fields: Collection[str] = (),
    *,
    exact: bool = False,
) -> Comparison:
    """Every missing, extra or changed record or field. A field that was sent is never `added`.

    If `exact`, an added field is a difference too, and so is the order of annotations.
    """
    pair_of = partial(_pair, sent_fields=sent_fields, exact=exact)
    actual = [record for record in stored if record.get("type") != "upload"]
    groups: dict[object, tuple[list[Record], list[Record]]] = defaultdict(lambda: ([], []))
    for side, records in enumerate([expected, actual]):
        for record in records:
            if record.get("type") != "upload":
                groups[identity_of(record)][side].append(record)

    pairs: list[_Pair] = []
    missing: list[Record] = []
    extra: list[Record] = []
    for wanted, found in groups.values():
        if len(wanted) == len(found) <= _MOST_TO_PERMUTE:
            pairs += _best_order(wanted, found, pair_of)
        else:
            pairs += _pair_off(wanted, found, pair_of)
            missing += wanted
            extra += found
    # What is left may be one record whose time or kind was changed.
    pairs += _pair_off(missing, extra, pair_of)

    differences = [
        _difference(pair.expected, mismatch.path, _show(mismatch.expected), _show(mismatch.stored))
        for pair in pairs
        for mismatch in pair.mismatches
    ]
    differences += [_difference(record, (), _show(record), None) for record in missing]
    differences += [_difference(record, (), None, _show(record)) for record in extra]
    ids, broken_links = _resolve(pairs)
    foreseen = {id(pair.stored) for pair in pairs if isinstance(pair.expected.get("id"), str)}
    differences += broken_links + _without_own_id([r for r in actual if id(r) not in foreseen])
    added = frozenset(name for pair in pairs for name in pair.added)
    return Comparison(tuple(differences), ids, added)


def as_expected(
    records: Iterable[Record],
    keep: Collection[str] = (),
    names: Mapping[str, str] | None = None,
    is_foreseeable: Callable[[str], bool] = lambda _: False,
) -> tuple[Record, ...]:
    """Stored records as an expectation: bookkeeping gone but for `keep`, and ids made opaque."""

    def opaque(id: Any) -> Any:
        if not isinstance(id, str) or is_foreseeable(id):
            return id
        return {"$id": (names or {}).get(id, id)}

    def expectation(record: Record) -> Record:
        result = {k: v for k, v in record.items() if k in keep or not is_bookkeeping(k)}
        if "id" in record:
            result["id"] = opaque(record["id"])
        if (link := _LINKS.get(str(record.get("subType") or record.get("type")))) in record:
            result[link] = opaque(record[link])
        if isinstance(record.get("annotations"), list):
            result["annotations"] = [
                {k: opaque(v) if k in _LINKS_IN_ANNOTATIONS else v for k, v in note.items()}
                if isinstance(note, dict)
                else note
                for note in record["annotations"]
            ]
        return result

    return tuple(expectation(record) for record in records if record.get("type") != "upload")


def kind_of(record: Record) -> str:
    parts = (record.get(name) for name in ("type", "subType", "deliveryType"))
    return "/".join(part for part in parts if isinstance(part, str)) or "record"


def identity_of(record: Record) -> object:
    return kind_of(record), instant(record.get("time")), str(record.get("deviceId"))


def _pair(expected: Record, stored: Record, sent_fields: Collection[str], exact: bool) -> _Pair:
    unasked = stored.keys() - expected.keys()
    ignored = {name for name in unasked if is_bookkeeping(name)}
    added = {
        name for name in unasked - ignored - MEANINGFUL if not exact and name not in sent_fields
    }
    judged = {k: v for k, v in stored.items() if k not in ignored and k not in added}
    found = list(match(expected, judged))
    if exact and fits(found):
        notes = [record.get("annotations", ABSENT) for record in (expected, stored)]
        found += (
            [] if fits(list(match(notes[0], notes[1]))) else [Mismatch(("annotations",), *notes)]
        )
    mismatches = [item for item in found if isinstance(item, Mismatch)]
    links = [item for item in found if isinstance(item, Link)]
    return _Pair(expected, stored, mismatches, links, added)


def _best_order(expected: list[Record], stored: list[Record], pair_of: _Pairing) -> Sequence[_Pair]:
    if len(stored) == 1:
        return [pair_of(expected[0], stored[0])]
    table = [[pair_of(wanted, found) for found in stored] for wanted in expected]
    orders = (
        [row[column] for row, column in zip(table, order, strict=True)]
        for order in permutations(range(len(stored)))
    )
    return min(orders, key=lambda pairs: sum(len(pair.mismatches) for pair in pairs))


def _pair_off(expected: list[Record], stored: list[Record], pair_of: _Pairing) -> list[_Pair]:
    """Take the closest pairs out of both lists, while they are more alike than not."""
    if len(expected) * len(stored) > _MOST_PAIRS_TO_TRY:
        return []
    candidates = {
        (row, column): pair_of(wanted, found)
        for row, wanted in enumerate(expected)
        for column, found in enumerate(stored)
    }
    rows: set[int] = set()
    columns: set[int] = set()
    pairs = []
    for (row, column), pair in sorted(candidates.items(), key=lambda item: len(item[1].mismatches)):
        alike = 3 * len(pair.mismatches) <= len(pair.expected)
        if alike and row not in rows and column not in columns:
            rows.add(row)
            columns.add(column)
            pairs.append(pair)
    expected[:] = [record for row, record in enumerate(expected) if row not in rows]
    stored[:] = [record for column, record in enumerate(stored) if column not in columns]
    return pairs


def _resolve(pairs: list[_Pair]) -> tuple[dict[str, str], list[Difference]]:
    """Names and ids must go one to one. Records' own ids come first, so a link gets the blame."""
    ids: dict[str, str] = {}
    names: dict[str, str] = {}
    owners: dict[str, Record] = {}
    differences = []
    links = [(link, pair.expected) for pair in pairs for link in pair.links]
    for link, record in sorted(links, key=lambda item: item[0].path != ("id",)):
        if ids.get(link.name, link.id) != link.id:
            wanted = f"{_show(ids[link.name])}, the id of {label_of(owners[link.name])}"
        elif names.get(link.id, link.name) != link.name:
            wanted = f"an id other than that of {label_of(owners[names[link.id]])}"
        else:
            ids[link.name], names[link.id] = link.id, link.name
            owners.setdefault(link.name, record)
            continue
        differences.append(_difference(record, link.path, wanted, _show(link.id)))
    return ids, differences


def _without_own_id(stored: list[Record]) -> list[Difference]:
    seen: set[str] = set()
    differences = []
    for record in stored:
        id = record.get("id", ABSENT)
        if isinstance(id, str) and id and id not in seen:
            seen.add(id)
        else:
            differences.append(_difference(record, ("id",), "an id of its own", _show(id)))
    return differences


def label_of(record: Record) -> str:
    return f"{kind_of(record)} at {record.get('time', 'no time')}"


def _difference(record: Record, path: Path, expected: str | None, stored: str | None) -> Difference:
    return Difference(label_of(record), ".".join(map(str, path)), expected, stored)


def _show(value: Any) -> str | None:
    if value is ABSENT:
        return None
    match pattern_of(value):
        case "$id", _:
            return "an id"
        case "$any", _:
            return "any value"
        case "$optional", choice:
            return f"{_show(choice)} or nothing"
        case "$one_of", list() as choices:
            return " or ".join(str(_show(choice)) for choice in choices)
        case "$near", [centre, distance]:
            return f"{centre} ± {distance}"
    return json.dumps(value, ensure_ascii=False)
