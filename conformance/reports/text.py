"""The wording that all renderers share."""

import platform
import re
from importlib.metadata import version

from conformance.verdict.requirements import requirements
from conformance.verdict.results import Difference, Report, Result, Verdict

HEADLINES: dict[Verdict, str] = {
    "pass": "PASS: conforms",
    "fail": "FAIL: does not conform",
    "error": "ERROR: could not judge",
}
_SHOWN_DIFFERENCES = 12
_SHOWN_REPEATS = 5
_LONGEST_CURL = 4000
_LONGEST_DIFFERENCE = 500
# Controls that drive a terminal or reorder text, and what XML and UTF-8 cannot hold.
_UNPRINTABLE = re.compile(
    "[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"
)


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def versions() -> dict[str, str]:
    return {"tidecheck": version("tidepool-conformance"), "python": platform.python_version()}


def tally(report: Report) -> str:
    counts = ", ".join(f"{count} {outcome}" for outcome, count in report.counts.items())
    return counts or "nothing was judged"


def cite(id: str) -> str:
    requirement = requirements()[id]
    return f"{id} ({requirement.level}): {requirement.text}"


def detail(result: Result) -> list[str]:
    """The lines under a result's id: symptom, requirement, detail, response, how to reproduce."""
    lines = [result.message] if result.message else []
    if result.location and not result.message.startswith(result.location.file):
        lines.append(f"at: {result.location}")
    if result.repeats:
        places = ", ".join(each.beside(result.location) for each in result.repeats[:_SHOWN_REPEATS])
        more = len(result.repeats) - _SHOWN_REPEATS
        lines.append(f"also at: {places}" + (f" and {more} more" if more > 0 else ""))
    lines += [f"requirement: {cite(id)}" for id in result.requirements]
    lines += _differences(result.differences)
    labelled = {
        "change": result.advice,
        "response": result.response,
        "reproduce": result.reproduce,
        "curl": result.curl
        if len(result.curl) <= _LONGEST_CURL
        else "in the JSON report (--report)",
    }
    lines += [f"{label}: {text}" for label, text in labelled.items() if text]
    return printable("\n".join(lines)).split("\n") if lines else []


def _differences(differences: tuple[Difference, ...]) -> list[str]:
    lines, heading = [], None
    for difference in differences[:_SHOWN_DIFFERENCES]:
        if difference.record != heading:
            heading = difference.record
            lines.append(heading)
        if difference.field:
            expected, stored = difference.expected or "nothing", difference.stored or "nothing"
            lines.append(f"  {difference.field}: expected {expected}, stored {stored}")
        elif difference.stored is None:
            lines.append(f"  missing record: {difference.expected}")
        else:
            lines.append(f"  extra record: {difference.stored}")
    if (more := len(differences) - _SHOWN_DIFFERENCES) > 0:
        lines.append(f"and {more} more differences; a JSON or HTML report has them all")
    return [
        line[:_LONGEST_DIFFERENCE] + "..." * (len(line) > _LONGEST_DIFFERENCE) for line in lines
    ]
