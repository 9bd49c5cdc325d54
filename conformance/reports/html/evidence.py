"""A record as lines of JSON, with the field at fault marked."""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from conformance.verdict.results import Evidence
from conformance.verdict.secrets import hide_secrets

_LONGEST_VALUE = 300
_MOST_MEMBERS = 60


class Line(NamedTuple):
    text: str
    is_marked: bool = False


def lines_of(evidence: Evidence) -> list[Line]:
    """Only what leads to the field is unfolded."""
    path = [step for step in re.split(r"[.\[\]]", evidence.field) if step]
    if isinstance(evidence.record, dict) and evidence.field in evidence.record:
        path = [evidence.field]
    if not isinstance(evidence.record, dict | list):
        return [Line(_text(evidence.record), is_marked=True)]
    return list(_unfolded("", evidence.record, path, ""))


def _unfolded(key: str, value: Any, path: Sequence[str], indent: str) -> Iterator[Line]:
    is_object = isinstance(value, dict)
    members = {str(name): each for name, each in (value.items() if is_object else enumerate(value))}
    wanted, inner = path[0] if path else None, indent + "  "
    yield Line(f"{indent}{key}{'{' if is_object else '['}")
    shown = [name for n, name in enumerate(members) if n < _MOST_MEMBERS or name == wanted]
    for name in shown:
        member, prefix = members[name], f"{_text(name)}: " if is_object else ""
        if name == wanted and path[1:] and isinstance(member, dict | list):
            yield from _unfolded(prefix, member, path[1:], inner)
        else:
            yield Line(f"{inner}{prefix}{_text(member)}", name == wanted)
    if more := len(members) - len(shown):
        yield Line(f"{inner}… and {more:,} more")
    if wanted is not None and wanted not in members:
        yield Line(f"{inner}{_text('.'.join(path))} is absent", is_marked=True)
    yield Line(f"{indent}{'}' if is_object else ']'}")


def _text(value: Any) -> str:
    try:
        text = hide_secrets(json.dumps(value, ensure_ascii=False, default=str))
    except (RecursionError, TypeError, ValueError):
        return "(cannot be shown)"
    return text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}…"
