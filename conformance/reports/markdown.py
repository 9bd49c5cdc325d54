"""The Markdown report, for a job summary or a pull request."""

import re

from conformance.reports.text import HEADLINES, detail, printable, tally, versions
from conformance.verdict.results import Outcome, Report

_SECTIONS: dict[Outcome, str] = {
    "fail": "Failures",
    "error": "Errors",
    "warn": "Warnings",
    "known": "Known failures",
}


def render(report: Report) -> str:
    lines = [
        f"# tidecheck {report.command}",
        "",
        f"**{HEADLINES[report.verdict]}** ({tally(report)})",
    ]
    lines.append("")
    lines += [f"- {name}: {_code(value)}" for name, value in (report.about | versions()).items()]
    lines += [f"- note: {_code(note)}" for note in report.notes]
    for outcome, heading in _SECTIONS.items():
        if results := [result for result in report.results if result.outcome == outcome]:
            lines += ["", f"## {heading}"]
            for result in results:
                text = "\n".join(detail(result))
                fence = _ticks(text, 3)
                lines += ["", f"### {_code(result.id)}", "", f"{fence}text", text, fence]
    return "\n".join(lines) + "\n"


def _ticks(text: str, least: int) -> str:
    """More backticks than the text has in a row, so that it cannot break out."""
    return "`" * max([least, *(len(run) + 1 for run in re.findall("`+", text))])


def _code(text: str) -> str:
    text = " ".join(printable(text).split())
    ticks, space = _ticks(text, 1), " " * ("`" in text)
    return f"{ticks}{space}{text}{space}{ticks}"
