"""The JSON report."""

import json
from dataclasses import asdict
from typing import Any

from conformance.reports.text import versions
from conformance.verdict.results import Location, Report, Result

FORMAT = 1


def render(report: Report) -> str:
    document = {
        "format": FORMAT,
        "verdict": report.verdict,
        "command": report.command,
        "started": report.started.isoformat(timespec="seconds"),
        "versions": versions(),
        "about": report.about,
        "counts": report.counts,
        "notes": report.notes,
        "results": [_result(result) for result in report.results],
    }
    return json.dumps(document, indent=1) + "\n"


def _location(location: Location) -> dict[str, Any]:
    members = {"file": location.file, "line": location.line, "record": location.record}
    return {key: value for key, value in members.items() if value is not None}


def _result(result: Result) -> dict[str, Any]:
    optional = {
        "location": result.location and _location(result.location),
        "repeats": [_location(location) for location in result.repeats],
        "advice": result.advice,
        "differences": [asdict(difference) for difference in result.differences],
        "response": result.response,
        "reproduce": result.reproduce,
        "curl": result.curl,
        "seconds": round(result.seconds, 3),
    }
    return {
        "id": result.id,
        "outcome": result.outcome,
        "requirements": result.requirements,
        "message": result.message,
    } | {key: value for key, value in optional.items() if value}
