"""Writes a case as a file that `run --cases` reads back."""

import json
import re
from typing import Any

from conformance.backends.cases.case import Case, Ending
from conformance.backends.cases.load import FORMAT

_NOT_IN_YAML = re.compile("[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]")


def dump_case(case: Case) -> str:
    lines = [
        f"format: {FORMAT}",
        "cases:",
        f"  - name: {_flow(case.name)}",
        f"    title: {_flow(case.title)}",
        f"    apis: [{case.api}]",
        f"    requirements: {_flow(case.requirements)}",
        "    steps:",
    ]
    for step in case.steps:
        first, *others = step.endings
        members = _records("send", step.send) + _ending(first)
        if step.requirements:
            members.append(f"requirements: {_flow(step.requirements)}")
        if others:
            members += ["or:", *(f"  {line}" for other in others for line in _item(_ending(other)))]
        lines += [f"      {line}" for line in _item(members)]
    return "\n".join(lines) + "\n"


def _flow(value: Any) -> str:
    """JSON is YAML, and leaves no doubt about what is text."""
    text = json.dumps(value, ensure_ascii=False)
    return _NOT_IN_YAML.sub(lambda match: f"\\u{ord(match[0]):04x}", text)


def _item(members: list[str]) -> list[str]:
    return [f"{'  ' if index else '- '}{line}" for index, line in enumerate(members)]


def _records(key: str, records: tuple[Any, ...]) -> list[str]:
    return (
        [f"{key}:", *(f"  - {_flow(record)}" for record in records)] if records else [f"{key}: []"]
    )


def _ending(ending: Ending) -> list[str]:
    more = {
        "pointer": ending.pointer,
        "duplicates": ending.duplicates,
        "warns": ending.warns or None,
    }
    return [
        f"answer: {ending.answer}",
        *([] if ending.stored is None else _records("stored", ending.stored)),
        *(f"{key}: {_flow(value)}" for key, value in more.items() if value is not None),
    ]
