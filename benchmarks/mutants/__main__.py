"""python -m benchmarks.mutants: prints a table for each scope, and exits 1 below the bar."""

import os
import sys
import tempfile
from collections import Counter
from fnmatch import fnmatchcase
from functools import partial
from pathlib import Path

import click

from benchmarks.mutants.engine import Mutant, Outcome, sample, score, table, try_all
from benchmarks.mutants.reference import PACKAGE, Bench, all_mutants, chosen_cases, record_baseline

BAR = 0.95
_CPU_SECONDS = 120  # several times what all the cases and probes take


@click.command()
@click.option("--sample", "size", type=click.IntRange(1), help="Try only this many mutants.")
@click.option("--seed", default=0, help="Chooses the sample.")
@click.option("--select", default="*", metavar="GLOB", help="Such as 'platform/*' or '*.yaml'.")
@click.option("--jobs", default=os.cpu_count() or 1, type=click.IntRange(1))
@click.option("--unseen", is_flag=True, help="Also list those for which no difference was seen.")
def main(size: int | None, seed: int, select: str, jobs: int, unseen: bool) -> None:
    """Mutate the reference's logic and schemas, and count what the cases alone catch."""
    mutants = [each for each in all_mutants() if fnmatchcase(_path(each), select)]
    if not mutants:
        raise click.UsageError(f"no file of the reference matches {select}")
    chosen = sample(mutants, size, seed)
    click.echo(f"{len(chosen)} of {len(mutants)} mutants")
    outcomes, scores = dict.fromkeys(chosen, Outcome("unseen")), []
    with tempfile.TemporaryDirectory() as folder:
        bench, cases = Bench(Path(folder)), chosen_cases()
        baseline = record_baseline(cases)
        for scope in ("core", "full"):  # the second adds its own cases and probes to the first's
            alive = [each for each in chosen if outcomes[each].fate in ("missed", "unseen")]
            trials = try_all(
                alive, partial(bench.trial, cases, baseline, scope), jobs, _CPU_SECONDS
            )
            with click.progressbar(trials, len(alive), scope, file=sys.stderr) as progress:
                outcomes |= {each: new for each, new in progress if new.fate != "unseen"}
            click.echo(f"\n## --scope {scope}\n")
            click.echo(table((_group(each), outcome) for each, outcome in outcomes.items()) + "\n")
            for each in sorted(outcomes, key=str):
                if (fate := outcomes[each].fate) == "missed" or (unseen and fate == "unseen"):
                    click.echo(f"- {fate}: {each}  {outcomes[each].evidence}")
            scores.append(score(Counter(outcome.fate for outcome in outcomes.values())))
    sys.exit(min(scores) < BAR)


def _path(mutant: Mutant) -> str:
    return str(mutant.file.relative_to(PACKAGE))


def _group(mutant: Mutant) -> str:
    folder = _path(mutant).partition("/")[0]
    if mutant.file.suffix == ".yaml":
        return "schemas"
    return f"{folder} code" if folder in ("jellyfish", "model") else "platform and read code"


main()
