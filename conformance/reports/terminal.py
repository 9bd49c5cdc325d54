"""Results as a person reads them in a terminal or a CI log."""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

import click

from conformance.reports.text import HEADLINES, detail, printable, tally
from conformance.verdict.results import Report, Result

_COLOURS = {"pass": "green", "fail": "red", "error": "magenta", "warn": "yellow"}


def print_result(result: Result) -> None:
    """Print a result that needs a look; the others are only counted."""
    if result.outcome in ("pass", "known", "skip"):
        return
    label = click.style(result.outcome.upper(), fg=_COLOURS[result.outcome], bold=True)
    body = "".join(f"  {line}\n" for line in detail(result))
    click.echo(f"{label} {printable(result.id)}\n{body}", file=sys.stdout)


def print_report(report: Report, results: Iterable[Result]) -> None:
    for result in results:
        print_result(result)
    for key, value in report.about.items():
        click.echo(printable(f"{key}: {value}"))
    for note in report.notes:
        click.echo(printable(f"note: {note}"))
    headline = click.style(HEADLINES[report.verdict], fg=_COLOURS[report.verdict], bold=True)
    click.echo(f"{headline} ({tally(report)})")


@contextmanager
def progress(total: int, noun: str) -> Iterator[Callable[[], None]]:
    """Yield a function to call after each item: a bar on a terminal, a line a quarter in a log."""
    if sys.stdout.isatty():
        from rich.progress import MofNCompleteColumn, Progress

        columns = *Progress.get_default_columns(), MofNCompleteColumn()
        with Progress(*columns, transient=True) as bar:
            task = bar.add_task(noun, total=total)
            yield lambda: bar.advance(task)
        return
    done = 0

    def advance() -> None:
        nonlocal done
        done += 1
        if done * 4 // total > (done - 1) * 4 // total:
            click.echo(f"{done}/{total} {noun}", err=True)

    yield advance
