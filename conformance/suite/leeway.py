"""Loosens an exact expectation wherever the pages allow a service more than one answer."""

from collections.abc import Iterable, Sequence
from typing import Any

from conformance.records import Api, Record


def with_leeway(expected: Iterable[Record], api: Api, sent: Sequence[Any]) -> tuple[Record, ...]:
    if api == "platform":
        return tuple(expected)
    embedded = {
        record["time"]: record["status"]
        for record in sent
        if record.get("subType") == "alarm" and isinstance(record.get("status"), dict)
    }
    return tuple(_alarm(record, embedded) for record in expected)


def _alarm(record: Record, embedded: dict[str, Record]) -> Record:
    """One page keeps the status inside an alarm; a later one reduces it to its id."""
    if record.get("subType") != "alarm" or record["time"] not in embedded:
        return record
    return record | {"status": {"$one_of": [record["status"], embedded[record["time"]]]}}
