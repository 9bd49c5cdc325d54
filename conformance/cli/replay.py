"""`tidecheck replay`"""

from pathlib import Path
from typing import Any

import click

from conformance.cli.options import verdict_options, wants_charts
from conformance.cli.target_options import api_option, connection_from, target_options
from conformance.records import RULES, Api, Rules


@click.command("replay")
@click.argument("file")
@target_options
@api_option
@click.option("--rules", type=click.Choice(RULES), help="Default: those in the file.")
@verdict_options
def command(
    file: str, api: Api | None, rules: Rules | None, reports: list[Path], **options: Any
) -> None:
    """Send the requests that `fuzz` saved, and judge them again."""
    from conformance.backends.fuzz.recording import Recording
    from conformance.backends.runner.runner import Runner
    from conformance.cli.verdict import judging
    from conformance.verdict.results import CannotJudge

    with judging("replay", reports, inputs=[file]) as report:
        recording = Recording.read(file, rules)
        if api not in (None, recording.api):
            raise CannotJudge(f"{file} holds requests for {recording.api}, not {api}")
        connection = connection_from(recording.rules, options)
        report.about |= {"target": str(connection), "api": recording.api, "rules": recording.rules}
        report.about["seed"] = str(recording.seed)
        with connection.open(recording.api, report.notes) as (endpoint, settle):
            timelines = report.charts if wants_charts(reports) else None
            runner = Runner(
                endpoint, settle, timelines, lambda _: connection.command("replay", file)
            )
            report.results += runner.run([recording.case()])
