"""`tidecheck certify`"""

import shlex
from dataclasses import replace
from pathlib import Path

import click

from conformance.cli.options import verdict_options, wants_charts
from conformance.cli.target_options import Seconds
from conformance.records import APIS, Api

_FAILURES_TO_START = 3  # in a row; then the rest would only say the same


@click.command("certify", context_settings={"allow_interspersed_args": False})
@click.option("--api", type=click.Choice(APIS), required=True, help="The API that it uploads to.")
@click.option(
    "--select", multiple=True, metavar="GLOB", help="Only the scenarios whose names match."
)
@click.option(
    "--scenario", "own", multiple=True, metavar="FILE", help="Add a scenario of your own."
)
@click.option("--seed", type=int, help="For the scenarios that use chance.")
@click.option("--timeout", type=Seconds(), default=30.0, show_default=True, help="For each run.")
@verdict_options
@click.argument("words", nargs=-1, required=True, metavar="-- COMMAND...")
def command(
    api: Api,
    select: tuple[str, ...],
    own: tuple[str, ...],
    seed: int | None,
    timeout: float,
    reports: list[Path],
    words: tuple[str, ...],
) -> None:
    """Hold what an uploader stores to what a pump really did.

    COMMAND gets each scenario's log on standard input and at the path in TIDECHECK_LOG. It
    uploads to TIDECHECK_URL as TIDECHECK_USERNAME with TIDECHECK_PASSWORD, or as
    TIDECHECK_USER_ID with TIDECHECK_TOKEN. In its arguments, {log} and {url} are filled in.
    """
    from conformance.backends.suite.catalogue import matching
    from conformance.cli.verdict import judging
    from conformance.reports.terminal import print_result, progress
    from conformance.uploaders.certify.session import Certifier
    from simulator import bundled_scenarios, load_scenario, simulate
    from simulator.scenario import bundled_scenario

    with judging("certify", reports, shown=True, inputs=own) as report:
        report.about |= {"uploader": shlex.join(words), "api": api, "rules": "documented"}
        report.about |= {"seed": str(seed or 0)} | (
            {"selection": " ".join(select)} if select else {}
        )
        # The mishaps of an upload are no part of a pump's log.
        names = [name for name in bundled_scenarios() if not name.startswith("upload-")]
        scenarios = {name: bundled_scenario(name) for name in names}
        scenarios |= {path: load_scenario(path) for path in own}
        names = matching(list(scenarios), select, lambda name: [name], "scenario")
        certifier = Certifier(words, api, timeout, report.charts if wants_charts(reports) else None)
        options = [
            "--timeout",
            f"{timeout:g}",
            *(["--seed", str(seed)] if seed is not None else []),
        ]
        stalled = 0
        with progress(len(names), "scenarios") as advance:
            for done, name in enumerate(names, 1):
                alone = ["--select", name, *(["--scenario", name] if name in own else [])]
                again = shlex.join(
                    ["tidecheck", "certify", "--api", api, *alone, *options, "--", *words]
                )
                results = certifier.certify(name, simulate(scenarios[name], seed=seed))
                for result in results:
                    report.results.append(replace(result, reproduce=again))
                    print_result(report.results[-1])
                advance()
                stalled = stalled + 1 if results[-1].requirements == ("upload.runs",) else 0
                if stalled == _FAILURES_TO_START and done < len(names):
                    report.notes.append(
                        f"{len(names) - done} scenario(s) not run: the command keeps failing"
                    )
                    break
