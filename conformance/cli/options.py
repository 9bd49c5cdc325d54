"""Options that several commands share."""

from pathlib import Path

import click

from conformance.records import RULES
from conformance.reports import FORMATS


def _known_endings(_: click.Context, __: click.Parameter, paths: tuple[Path, ...]) -> list[Path]:
    for path in paths:
        if path.suffix.lower() not in FORMATS:
            raise click.BadParameter(f"{path}: the name must end in {', '.join(FORMATS)}")
    return list(paths)


report_option = click.option(
    "--report",
    "reports",
    multiple=True,
    metavar="FILE",
    type=click.Path(dir_okay=False, path_type=Path),
    callback=_known_endings,
    help="Write a report: .json, .xml (JUnit), .html or .md. May be repeated.",
)

rules_option = click.option(
    "--rules",
    type=click.Choice(RULES),
    default="documented",
    show_default=True,
    help="What the pages promise, or what Tidepool's code does.",
)


def wants_timelines(reports: list[Path]) -> bool:
    """Only the HTML report draws histories, and keeping them costs memory."""
    return any(path.suffix.lower() == ".html" for path in reports)
