"""`tidecheck simulate`"""

from pathlib import Path

import click

from conformance.cli.options import scope_option

_PICTURES = (".svg", ".html")
MOST_IN_A_COHORT = 10_000


@click.command("simulate")
@click.argument("scenario")
@click.option(
    "--form",
    type=click.Choice(["jellyfish", "platform", "stored", "log"]),
    default="platform",
    show_default=True,
    help="What is sent to either API, what a service returns, or the pump's raw log.",
)
@click.option("--seed", type=int, help="Default: the scenario's, or 0.")
@click.option("--length", metavar="DURATION", help="Such as 90d. Default: the scenario's.")
@click.option(
    "--count",
    type=click.IntRange(1, MOST_IN_A_COHORT),
    default=1,
    help="A cohort of this many pumps, with consecutive seeds.",
)
@scope_option
@click.option("--uploads", is_flag=True, help="Write an array for each upload, mishaps included.")
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="A .jsonl file gets JSON Lines. Default: standard output.",
)
@click.option(
    "--plot", type=click.Path(dir_okay=False, path_type=Path), help="Draw it, as .svg or .html."
)
def command(
    scenario: str,
    form: str,
    seed: int | None,
    length: str | None,
    count: int,
    scope: str,
    uploads: bool,
    output: Path | None,
    plot: Path | None,
) -> None:
    """Write the history of a simulated pump.

    SCENARIO is a YAML file, or a name from `tidecheck list scenarios`.
    """
    if uploads and form not in ("jellyfish", "platform"):
        raise click.UsageError("--uploads goes with --form jellyfish or --form platform")
    if plot and (count > 1 or plot.suffix.lower() not in _PICTURES):
        raise click.UsageError(
            f"--plot draws one pump, to a name ending in {' or '.join(_PICTURES)}"
        )

    import sys
    from contextlib import nullcontext
    from itertools import chain

    from conformance.memory import no_garbage_collection
    from conformance.output_files import whole_file, write_json_items, write_text
    from simulator import load_scenario
    from simulator.run import cohort

    if count == 1:
        click.get_current_context().with_resource(no_garbage_collection())
    histories = cohort(load_scenario(scenario), count, seed=seed, length=length, scope=scope)
    first = next(histories)
    if plot:
        from conformance.reports.html import plot_page
        from conformance.uploaders.charts import chart_of

        timeline = chart_of(f"{scenario}: {first.device_id}", first.stream("stored"))
        write_text(plot, plot_page(timeline, plot.suffix.lower()))
    if output or not plot:
        items = chain.from_iterable(
            [upload.records for upload in history.uploads(form)]
            if uploads
            else history.stream(form)
            for history in chain([first], histories)
        )
        path = output or Path("-")
        with nullcontext(sys.stdout.buffer) if str(path) == "-" else whole_file(path) as stream:
            write_json_items(stream, items, lines=path.suffix.lower() == ".jsonl")
