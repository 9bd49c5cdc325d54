"""A family is one record with one field varied. Each value becomes a case of one step."""

from collections.abc import Iterator
from typing import Any

from conformance.backends.cases.filling import ABSENT
from conformance.records import Record

_SHARED = {"apis", "requirements", "errata", "scope", "rules"}


def members(family: Record) -> Iterator[Record]:
    """The cases of a family, as they would be written out."""
    path = family["field"].split(".")
    for label, value in family["values"].items():
        record = _with(family["record"], path, value)
        changes = family.get("stored_with", {})
        endings: dict[str, Record] = {
            "stored": {"stored": [record | changes]},
            "dropped": {"stored": [_with(record, path, ABSENT) | changes]},
            "refused": {"answer": "rejected"},
            "any": {"answer": ["accepted", "rejected"], "stored": "any"},
        }
        first, *others = (endings[outcome] for outcome in family["allow"])
        yield {key: family[key] for key in family.keys() & _SHARED} | {
            "name": f"{family['name']}/{label}",
            "title": f"{family['title']} ({family['field']}: {label})",
            "steps": [{"send": [record], **first, "or": others}],
            "if_only_advised": endings["stored"] if family["allow"] == ["refused"] else None,
        }


def _with(record: Any, path: list[str], value: Any) -> Record:
    members = record if isinstance(record, dict) else {}
    return members | {path[0]: _with(members.get(path[0]), path[1:], value) if path[1:] else value}
