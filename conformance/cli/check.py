"""`tidecheck check`"""

import sys
from pathlib import Path
from typing import Any

import click

from conformance.cli.options import rules_option, verdict_options, wants_charts
from conformance.records import Rules


@click.command("check")
@click.argument("files", nargs=-1, metavar="FILE...")
@click.option(
    "--form",
    type=click.Choice(["jellyfish", "platform", "stored"]),
    help="What is sent to either API, or what a service returns. Default: detected.",
)
@rules_option
@verdict_options
def command(files: tuple[str, ...], form: Any, rules: Rules, reports: list[Path]) -> None:
    """Check files of records: each record, then each device's stream.

    Reads JSON, JSON Lines, gzip, CSV and Tidepool's web export. `-` is standard input.
    """
    if not files and sys.stdin.isatty():
        raise click.UsageError("name a FILE, or pipe records in")

    from conformance.cli.verdict import judging
    from conformance.uploaders.checks import check_files

    with judging("check", reports, inputs=files) as report:
        found = check_files(files or ["-"], form=form, rules=rules, timelines=wants_charts(reports))
        vars(report).update(vars(found), strict=report.strict)
