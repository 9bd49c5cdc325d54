"""python -m benchmarks.mutants.uploader: the share of faults in an uploader that `certify` finds.

A mutant makes a visible difference if it leaves other records in the store than the example does,
in a scenario of the certificate or in a probe: a history that the certificate does not have.
"""

import os
import signal
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import partial
from itertools import chain
from pathlib import Path
from types import FrameType
from typing import Any

import click

from benchmarks.mutants.code import code_mutants
from benchmarks.mutants.engine import Mutant, Outcome, sample, score, table, try_all
from benchmarks.mutants.in_process import in_process
from benchmarks.mutants.replaying import Recording, recorded
from benchmarks.mutants.visible import stored_by
from conformance.records import APIS, SCOPES, Api, Scope
from conformance.uploaders.certify.process import Ending
from conformance.uploaders.certify.session import Certifier
from conformance.uploaders.certify.stage import Uploader
from conformance.uploaders.certify.trials import Download, Planner
from simulator.pump import load_pump
from simulator.run import Incapable

BAR = 0.95
EXAMPLE = Path(__file__).parents[2] / "docs/example_uploader/uploader.py"

_CPU_SECONDS = 120
_CPU_SECONDS_A_RUN = 2  # many times what the longest log takes
_PROBES = {"omnipod": 1, "tandem-tslim": 2}  # other pumps, each with another seed
_PROBED = (
    "everyday-530g",
    "clock-",
    "travel-",
    "bolus-",
    "overrides-",
    "series-mid",
    "series-wrap",
)


@dataclass
class Baseline:
    """What the example did with some downloads."""

    name: str
    api: Api
    downloads: list[Download]
    recordings: list[Recording]
    stored: list[Counter[str]]
    lines: set[int] = field(default_factory=set)  # of the example, that ran

    def reaches(self, mutant: Mutant) -> bool:
        return not mutant.lines or not self.lines.isdisjoint(mutant.lines)


def baselines(planner: Planner, prefixes: tuple[str, ...] = ("",)) -> Iterator[Baseline]:
    example = in_process(EXAMPLE.read_text(encoding="utf-8"))
    for name, plan in planner.trials().items():
        try:
            downloads = plan() if name.startswith(prefixes) else []
        except Incapable:
            continue
        if downloads and downloads[0].log.scope != planner.scope:
            continue  # a long history, which the core scope has tried
        for api in APIS if downloads else ():
            # The last one comes twice, as it does in a certificate that has no mishap.
            again = [] if any(each.mishap for each in downloads) else downloads[-1:]
            with recorded(example) as (uploader, recordings):
                stored = stored_by(uploader, api, downloads + again)
            yield Baseline(name, api, downloads, recordings, stored[: len(downloads)])


def _within_limit(uploader: Uploader, settings: Mapping[str, str]) -> Ending:
    """The engine's limit is for a whole trial, and a mutant that loops would use it all."""

    def stop(*_: object) -> None:
        raise RuntimeError("it hangs")

    signal.signal(signal.SIGVTALRM, stop)
    signal.setitimer(signal.ITIMER_VIRTUAL, _CPU_SECONDS_A_RUN)
    try:
        return uploader(settings)
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)


def note_lines(baseline: Baseline, folder: Path) -> None:
    """Replaying also shows that the example repeats itself, or every mutant would seem changed."""
    example = in_process(EXAMPLE.read_text(encoding="utf-8"))

    def trace(frame: FrameType, *_: object) -> Any:
        if frame.f_code.co_filename != "uploader.py":
            return None
        baseline.lines.add(frame.f_lineno)
        return trace

    sys.settrace(trace)
    try:
        if not all(run.is_repeated_by(example, folder) for run in baseline.recordings):
            raise RuntimeError("the example does not repeat its own requests")
    finally:
        sys.settrace(None)


def trial(trials: list[Baseline], probes: list[Baseline], folder: Path, mutant: Mutant) -> Outcome:
    try:
        uploader = partial(_within_limit, in_process(mutant.text()))
    except Exception:
        return Outcome("void")

    def changed(candidates: list[Baseline]) -> Iterator[Baseline]:
        for each in candidates:
            runs = each.recordings if each.reaches(mutant) else []
            if not all(run.is_repeated_by(uploader, folder) for run in runs):
                yield each

    passed, warning = [], ""
    for each in changed(trials):
        for result in Certifier(uploader, each.api).certify(each.name, each.downloads).results:
            if result.outcome == "fail":
                return Outcome("caught", result.id)
            warning = warning or (result.id if result.outcome == "warn" else "")
        if warning:
            return Outcome("caught", f"warning: {warning}")
        passed.append(each)
    for each in chain(passed, changed(probes)):
        for was, now in zip(
            each.stored, stored_by(uploader, each.api, each.downloads), strict=True
        ):
            if was != now:
                return Outcome("missed", f"{each.api}/{each.name}: {next(iter(now - was), 'less')}")
    return Outcome("unseen")


def _bench(scope: Scope) -> tuple[list[Baseline], list[Baseline]]:
    """The smallest trials come first, as most mutants fail on any."""
    trials = sorted(baselines(Planner(scope)), key=lambda each: each.stored[-1].total())
    example, first = in_process(EXAMPLE.read_text(encoding="utf-8")), trials[0]
    Certifier(example, first.api).certify(first.name, first.downloads)  # so that each fork is warm
    planners = (Planner(scope, seed, load_pump(pump)) for pump, seed in _PROBES.items())
    return trials, [each for planner in planners for each in baselines(planner, _PROBED)]


@click.command()
@click.option("--sample", "size", type=click.IntRange(1), help="Try only this many mutants.")
@click.option("--seed", default=0, help="Chooses the sample.")
@click.option("--jobs", default=os.cpu_count() or 1, type=click.IntRange(1))
@click.option("--unseen", is_flag=True, help="Also list those for which no difference was seen.")
def main(size: int | None, seed: int, jobs: int, unseen: bool) -> None:
    """Mutate the example uploader, and count what `certify --strict` catches."""
    mutants = code_mutants(EXAMPLE)
    chosen = sample(mutants, size, seed)
    click.echo(f"{len(chosen)} of {len(mutants)} mutants")
    outcomes, scores = dict.fromkeys(chosen, Outcome("unseen")), []
    with tempfile.TemporaryDirectory() as folder:
        for scope in SCOPES:
            alive = [each for each in chosen if outcomes[each].fate in ("missed", "unseen")]
            trials, probes = _bench(scope)
            for baseline in trials + probes:
                note_lines(baseline, Path(folder))
            tried = try_all(alive, partial(trial, trials, probes, Path(folder)), jobs, _CPU_SECONDS)
            with click.progressbar(tried, len(alive), scope, file=sys.stderr) as progress:
                outcomes |= {each: new for each, new in progress if new.fate != "unseen"}
            warned = sum(each.evidence.startswith("warning") for each in outcomes.values())
            click.echo(f"\n## certify --scope {scope}\n")
            click.echo(table(("the example uploader", each) for each in outcomes.values()))
            click.echo(f"\nOf those caught, {warned} were stopped at their first warning.\n")
            for each in sorted(outcomes, key=str):
                if (fate := outcomes[each].fate) == "missed" or (unseen and fate == "unseen"):
                    click.echo(f"- {fate}: {each}  {outcomes[each].evidence}")
            scores.append(score(Counter(outcome.fate for outcome in outcomes.values())))
    sys.exit(min(scores) < BAR)


if __name__ == "__main__":
    main()
