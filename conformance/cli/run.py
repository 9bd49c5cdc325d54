"""`tidecheck run`"""

from pathlib import Path
from typing import Any

import click

from conformance.cli.options import rules_option, verdict_options, wants_charts
from conformance.cli.target_options import api_option, apis_for, connection_from, target_options
from conformance.records import Api, Rules

# Even a store that looks prompt gets this long to show a record that it should not have kept.
LEAST_SETTLE_SECONDS = 2.0


@click.command("run")
@target_options
@api_option
@rules_option
@click.option("--select", multiple=True, metavar="GLOB", help="Run the cases whose ids match.")
@click.option("--requirement", multiple=True, metavar="GLOB", help="Run the cases that cite it.")
@click.option("--cases", "own", multiple=True, metavar="PATH", help="Add your own case files.")
@click.option("--jobs", type=click.IntRange(1, 64), default=1, help="Cases to run at once.")
@click.option("--baseline", metavar="FILE", help="Known failures; 'deployed' names Tidepool's.")
@click.option("--update-baseline", is_flag=True, help="Make --baseline list today's failures.")
@verdict_options
def command(
    api: Api | None,
    rules: Rules,
    select: tuple[str, ...],
    requirement: tuple[str, ...],
    own: tuple[str, ...],
    jobs: int,
    baseline: str | None,
    update_baseline: bool,
    reports: list[Path],
    **options: Any,
) -> None:
    """Run the conformance suite against a service.

    Credentials come from TIDECHECK_TOKEN with TIDECHECK_USER_ID, or from TIDECHECK_USERNAME
    with TIDECHECK_PASSWORD.
    """
    from conformance.backends.runner.baseline import Baseline
    from conformance.backends.runner.runner import Runner
    from conformance.backends.suite.catalogue import all_cases, choose
    from conformance.cli.verdict import judging
    from conformance.reports.terminal import print_result, progress

    apis = apis_for(options["url"], api)
    if update_baseline and not baseline:
        raise click.UsageError("--update-baseline needs --baseline FILE")
    with judging("run", reports, shown=True, inputs=[*own, *filter(None, [baseline])]) as report:
        connection = connection_from(rules, options)
        report.about |= {"target": str(connection), "api": ", ".join(apis), "rules": rules}
        known = Baseline(baseline, updating=update_baseline)
        catalogue = all_cases(own)
        cases = {case.id: case for case in choose(catalogue, apis, rules, select, requirement)}
        if select or requirement:
            report.about["selection"] = " ".join(select + requirement)
        if baseline:
            report.about["baseline"] = baseline
        report.notes += known.notes_on({case.id for case in catalogue})
        timelines = report.charts if wants_charts(reports) else None
        try:
            with progress(len(cases), "cases") as advance:
                for each_api in sorted({case.api for case in cases.values()}):
                    opened = connection.open(each_api, report.notes, LEAST_SETTLE_SECONDS, jobs)
                    with opened as (endpoint, settle):
                        runner = Runner(endpoint, settle, timelines, connection.reproduce)
                        for result in runner.run(
                            [case for case in cases.values() if case.api == each_api], jobs
                        ):
                            report.results.append(known.apply(result))
                            print_result(report.results[-1])
                            if result.id in cases:
                                advance()
        finally:
            order = {id: position for position, id in enumerate(cases)}
            report.results.sort(key=lambda result: order.get(result.id, len(order)))
        report.notes += known.save()
