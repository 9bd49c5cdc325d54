"""The HTML report: one file, which asks nothing of the network."""

import base64
import hashlib
from collections import Counter, defaultdict
from functools import cache
from importlib.resources import files
from typing import Any

import jinja2
from markupsafe import Markup

from conformance.reports.findings import findings, worst_first
from conformance.reports.html.picture import pictures
from conformance.reports.text import (
    headline,
    misstated,
    moment,
    not_covered,
    printable,
    tally,
    versions,
)
from conformance.verdict.chart import Chart
from conformance.verdict.requirements import requirements
from conformance.verdict.results import OUTCOMES, Outcome, Report

MOST_TIMELINES = 100

# A shape and a word beside every colour.
_SIGNS = {"pass": "✓", "fail": "✕", "error": "?", "warn": "!", "known": "≈", "skip": "-"}


def _asset(name: str) -> str:
    return (files(__name__) / name).read_text(encoding="utf-8")


@cache
def _environment() -> jinja2.Environment:
    def as_text(value: Any) -> Any:
        return printable(value) if type(value) is str else value

    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_asset),
        autoescape=True,
        finalize=as_text,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
    )
    script = _asset("filter.js")
    environment.globals |= {
        "signs": _SIGNS,
        "style": Markup(_asset("report.css")),
        "script": Markup(script),
        "script_hash": base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        "pictures": pictures,
        "misstated": misstated,
        "moment": moment,
    }
    return environment


def render(report: Report) -> str:
    by_requirement: dict[str, Counter[Outcome]] = defaultdict(Counter)
    for result in report.results:
        for id in result.requirements:
            by_requirement[id][result.outcome] += 1
    rows = [
        (requirement, [(outcome, seen[outcome]) for outcome in OUTCOMES if seen[outcome]])
        for id, requirement in requirements().items()
        if (seen := by_requirement.get(id))
    ]
    results = worst_first(report.results)
    return (
        _environment()
        .get_template("report.html.j2")
        .render(
            report=report,
            headline=headline(report),
            tally=tally(report),
            about=report.about
            | versions()
            | {"started": f"{report.started:%Y-%m-%d %H:%M:%S} UTC"},
            requirement_rows=sorted(rows, key=lambda row: OUTCOMES.index(row[1][0][0])),
            requirements=requirements(),
            findings=findings(results),
            not_covered=not_covered(report),
            others=[result for result in results if result.outcome in ("pass", "skip")],
            timelines=[timeline for timeline in report.charts if timeline.steps][:MOST_TIMELINES],
        )
    )


def plot_page(timeline: Chart, ending: str) -> str:
    """The picture alone, as `.svg` or `.html`."""
    template = _environment().get_template("picture.svg.j2" if ending == ".svg" else "plot.html.j2")
    return template.render(picture=pictures(timeline)[0]) + "\n"
