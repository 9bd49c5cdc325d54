"""Known failures: they still run, and fail the gate once they pass."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from importlib.resources import files
from itertools import takewhile
from os import PathLike
from pathlib import Path

import yaml

from conformance.outfile import write_text
from conformance.records import APIS
from conformance.results import Result
from simulator.textfile import read_text
from simulator.yamlfile import Document, parse_yaml, read_yaml
from simulator.yamlschema import check_format, check_schema

FORMAT = 1
BUNDLED = {"deployed": APIS} | {f"deployed-{api}": (api,) for api in APIS}

_SCHEMA = {
    "type": "object",
    "additionalProperties": False,
    "required": ["known"],
    "properties": {
        "format": True,
        "known": {
            "type": ["array", "null"],
            "items": {
                "type": "object",
                "additionalProperties": False,
                "required": ["reason", "cases"],
                "properties": {
                    "reason": {"type": "string", "pattern": r"\S"},
                    "cases": {"type": ["array", "null"], "items": {"type": "string"}},
                },
            },
        },
    },
}


def read_baseline(path: str | PathLike[str]) -> dict[str, str]:
    """The reason for each known failure, by result id. `path` may be a name in `BUNDLED`."""
    if str(path) in BUNDLED and not Path(path).is_file():
        return bundled_baseline(str(path))
    return _reasons(read_yaml(path))


def bundled_baseline(name: str = "deployed") -> dict[str, str]:
    reasons: dict[str, str] = {}
    for api in BUNDLED[name]:
        file = files("scenarios") / "baselines" / f"deployed-{api}.yaml"
        reasons |= _reasons(parse_yaml(file.read_text(encoding="utf-8"), file.name))
    return reasons


def apply_baseline(result: Result, known: Mapping[str, str]) -> Result:
    """An `error` is never excused: it says nothing about the service's conduct."""
    if result.id not in known:
        return result
    reason = known[result.id]
    if result.outcome in ("fail", "warn"):
        return replace(result, outcome="known", message=f"{result.message} [known: {reason}]")
    if result.outcome == "pass":
        message = f"this case now passes, but the baseline lists it: {reason}"
        advice = "remove it from the baseline, or run with --update-baseline"
        return replace(result, outcome="fail", message=message, advice=advice)
    return result


def updated(known: Mapping[str, str], results: Iterable[Result]) -> dict[str, str]:
    """New failures in, passes out. Reasons, and cases that did not run, stay as they are."""
    reasons = dict(known)
    for result in results:
        if result.outcome == "fail":
            reasons.setdefault(result.id, "breaks " + (", ".join(result.requirements) or "a case"))
        elif result.outcome == "pass":
            reasons.pop(result.id, None)
    return reasons


def write_baseline(path: Path, reasons: Mapping[str, str]) -> None:
    groups = defaultdict(list)
    for id, reason in reasons.items():
        groups[reason].append(id)
    known = [{"reason": reason, "cases": sorted(ids)} for reason, ids in groups.items()]
    if path.suffix.lower() == ".json":
        text = json.dumps({"format": FORMAT, "known": known}, indent=2, ensure_ascii=False) + "\n"
    else:
        text = _with_comments(path, _yaml_lines(groups))
    write_text(path, text)


def _yaml_lines(groups: Mapping[str, list[str]]) -> list[str]:
    def quoted(text: str) -> str:
        return yaml.safe_dump(text, default_style='"', allow_unicode=True, width=2**30).strip()

    lines = [f"format: {FORMAT}", "known:" if groups else "known: []"]
    for reason, ids in groups.items():
        lines += [f"  - reason: {quoted(reason)}", "    cases:"]
        lines += [f"      - {quoted(id)}" for id in sorted(ids)]
    return lines


def _with_comments(path: Path, lines: list[str]) -> str:
    """Comments cannot keep their places in a rewritten file, so they gather at its head."""
    old = read_text(path) if path.exists() else ""
    scalars = [
        range(token.start_mark.index, token.end_mark.index)
        for token in yaml.scan(old)
        if isinstance(token, yaml.ScalarToken)
    ]
    comments, end = [], 0
    for index, character in enumerate(old):
        if character == "#" and index >= end and not any(index in span for span in scalars):
            comments.append("".join(takewhile("\n".__ne__, old[index:])))
            end = index + len(comments[-1])
    return "\n".join([*comments, *lines, ""])


def _reasons(document: Document) -> dict[str, str]:
    check_format(document, FORMAT)
    check_schema(document, _SCHEMA)
    reasons: dict[str, str] = {}
    for group, entry in enumerate(document.data["known"] or []):
        for index, id in enumerate(entry["cases"] or []):
            if id in reasons:
                raise document.error(["known", group, "cases", index], f"{id} is listed twice")
            reasons[id] = entry["reason"]
    return reasons
