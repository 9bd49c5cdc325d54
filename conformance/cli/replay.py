"""`tidecheck replay`"""

from pathlib import Path
from typing import Any

import click

from conformance.cli.options import report_option, wants_timelines
from conformance.cli.target_options import api_option, connection_from, target_options
from conformance.records import RULES, Api, Rules


@click.command("replay")
@click.argument("file")
@target_options
@api_option
@click.option("--rules", type=click.Choice(RULES), help="Default: those in the file.")
@report_option
def command(
    file: str, api: Api | None, rules: Rules | None, reports: list[Path], **options: Any
) -> None:
    """Send the requests that `fuzz` saved, and judge them again."""
    from conformance.cli.verdict import judging
    from conformance.fuzz.recording import Recording
    from conformance.results import CannotJudge
    from conformance.suite.runner import Runner

    with judging("replay", reports, inputs=[file]) as report:
        recording = Recording.read(file, rules)
        if api not in (None, recording.api):
            raise CannotJudge(f"{file} holds requests for {recording.api}, not {api}")
        connection = connection_from(recording.rules, options)
        report.about |= {"target": str(connection), "api": recording.api, "rules": recording.rules}
        report.about["seed"] = str(recording.seed)
        with connection.open(recording.api, report.notes) as (endpoint, settle):
            timelines = report.timelines if wants_timelines(reports) else None
            runner = Runner(
                endpoint, settle, timelines, lambda _: connection.command("replay", file)
            )
            report.results += runner.run([recording.case()])
