"""`tidecheck examples`"""

from pathlib import Path

import click

from conformance.cli.options import report_option


@click.command("examples")
@click.argument("paths", nargs=-1, required=True, metavar="PATH...")
@report_option
def command(paths: tuple[str, ...], reports: list[Path]) -> None:
    """Verify the JSON examples in pages, or folders of them.

    To correct a guess, put a comment before the example: <!-- tidecheck: sent jellyfish -->
    """
    from conformance.cli.verdict import judging
    from conformance.examples import check_pages

    with judging("examples", reports, inputs=paths) as report:
        report.about["rules"] = "documented"
        check_pages(paths, report)
