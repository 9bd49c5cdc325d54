"""What changed between two JSON reports."""

import json
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from conformance.verdict.requirements import requirements
from conformance.verdict.results import OUTCOMES, Outcome, Report, Result
from scenarios.textfile import InputError, read_text
from scenarios.yamlfile import Document
from scenarios.yamlschema import check_format, check_schema

FORMAT = 1

_LARGEST_REPORT = 2**30
_MOST_NAMED = 10
_TEXT = {"type": "string"}
_RESULT = {
    "type": "object",
    "required": ["id", "outcome"],
    "properties": {
        "id": _TEXT,
        "outcome": {"enum": list(OUTCOMES)},
        "requirements": {"type": "array", "items": _TEXT},
        "repeats": {"type": "array"},
        "message": _TEXT,
        "cause": _TEXT,
        "reproduce": _TEXT,
    },
}
_SCHEMA = {
    "type": "object",
    "required": ["results"],
    "properties": {"about": {"type": "object"}, "results": {"type": "array", "items": _RESULT}},
}
_BROKEN = ("fail", "known")
_WORDS: dict[Outcome, str] = {
    "fail": "fails",
    "error": "could not be judged",
    "warn": "warns",
    "known": "is a known failure",
    "skip": "is not run",
    "pass": "passes",
}


@dataclass(frozen=True)
class _Standing:
    """The results of one id. `check` gives one for each file, each with its further places."""

    outcome: Outcome = "skip"
    places: int = 0
    worst: Any = None


def report_changes(old_file: str, new_file: str, report: Report) -> None:
    """What got worse becomes a failure or a warning, and what got better a note."""
    old, new = _read(old_file), _read(new_file)
    if len(commands := {str(each["command"]) for each in (old, new) if "command" in each}) > 1:
        raise InputError(new_file, f"reports of {' and '.join(sorted(commands))} do not compare")
    report.about |= {"old": old_file, "new": new_file}
    for key in ("api", "rules", "scope", "selection", "excluded", "baseline"):
        was, now = (each.get("about", {}).get(key, "none") for each in (old, new))
        report.notes += [f"{key} was {was}, and is now {now}"] if was != now else []
    before, after = _standings(old), _standings(new)
    mended = []
    for id in before | after:
        was, now = before.get(id, _Standing()), after.get(id, _Standing())
        if was.outcome in (*_BROKEN, "warn", "error") and now.outcome == "pass":
            mended.append(id)
        # These have a result only when something is wrong, so their absence loses nothing.
        if now.outcome != "skip" or not (was.outcome == "error" or id.endswith("/added-fields")):
            report.results.append(_change(id, was, now))
    if mended:
        more = f" and {len(mended) - _MOST_NAMED} more" if len(mended) > _MOST_NAMED else ""
        report.notes.append(f"{len(mended)} now pass: {', '.join(mended[:_MOST_NAMED])}{more}")
    if still := sum(
        now.outcome == before.get(id, _Standing()).outcome == "fail" for id, now in after.items()
    ):
        report.notes.append(f"{still} fail in both reports")


def _change(id: str, was: _Standing, now: _Standing) -> Result:
    details = now.worst or {}
    outcome, change = _verdict_on(was, now)
    message, cause = details.get("message", ""), details.get("cause", "")
    return Result(
        id,
        outcome,
        tuple(each for each in details.get("requirements", []) if each in requirements()),
        f"{change}: {message}" if message and now.outcome != "skip" else change,
        reproduce=details.get("reproduce", ""),
        cause=f"{change}: {cause}".removesuffix(": ") if cause or now.outcome == "skip" else "",
    )


def _verdict_on(was: _Standing, now: _Standing) -> tuple[Outcome, str]:
    if now.outcome == "error":
        return "error", "it could not be judged in the new report"
    if was.outcome != now.outcome:
        change = f"it now {_WORDS[now.outcome]} (was: {was.outcome if was.worst else 'absent'})"
        is_excused = was.outcome == "fail" and now.outcome in ("known", "warn")
        if now.outcome == "pass" or is_excused:
            return "pass", change
        return "fail" if now.outcome == "fail" else "warn", change
    if now.outcome in ("pass", "skip"):
        return now.outcome, "unchanged"
    if now.places > was.places:
        change = f"it now {_WORDS[now.outcome]} in {now.places} places, not {was.places}"
        return "fail" if now.outcome == "fail" else "warn", change
    causes = {each.worst.get("cause") for each in (was, now)}
    if len(causes) > 1 and all(causes):
        return "warn", f"it still {_WORDS[now.outcome]}, but for another cause"
    return "known" if now.outcome in _BROKEN else "pass", "unchanged"


def _standings(report: dict[str, Any]) -> dict[str, _Standing]:
    by_id = defaultdict(list)
    for result in report["results"]:
        by_id[result["id"]].append(result)
    standings = {}
    for id, results in by_id.items():
        worst = min(results, key=lambda r: (r["outcome"] == "skip", OUTCOMES.index(r["outcome"])))
        alike = (result for result in results if result["outcome"] == worst["outcome"])
        places = sum(1 + len(result.get("repeats", [])) for result in alike)
        standings[id] = _Standing(worst["outcome"], places, worst)
    return standings


def _read(file: str) -> dict[str, Any]:
    try:
        document = Document(file, json.loads(read_text(file, _LARGEST_REPORT)))
    except (ValueError, RecursionError) as error:
        cause = f"not a JSON report of tidecheck's: {getattr(error, 'msg', 'it cannot be parsed')}"
        raise InputError(file, cause, getattr(error, "lineno", None)) from None
    if not isinstance(document.data, dict) or "results" not in document.data:
        raise InputError(file, "not a JSON report of tidecheck's: it has no results")
    check_format(document, FORMAT)
    check_schema(document, _SCHEMA)
    return document.data
