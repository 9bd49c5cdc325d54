"""What any mutation run needs: a sample, a trial of each mutant in its own process, a score."""

import gc
import multiprocessing
import os
import random
import resource
import signal
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Literal

Fate = Literal[
    "caught",  # the suite failed, or the mutant hung or died under it
    "missed",  # the suite passed, though the mutant was shown to behave otherwise
    "unseen",  # the suite passed, and no difference was found; there may still be one
    "void",  # it cannot start, or is provably the same program: it says nothing of the suite
]

_MOST_MEMORY = 8 * 2**30


@dataclass(frozen=True)
class Mutant:
    file: Path
    place: str  # a line number, or a path into a data file
    change: str
    text: Callable[[], str] = field(compare=False)  # of the whole mutated file
    lines: range = range(0)  # of the statement, if it is one inside a function

    def __str__(self) -> str:
        return f"{os.path.relpath(self.file)}:{self.place}: {self.change}"


@dataclass(frozen=True)
class Outcome:
    fate: Fate
    evidence: str = ""  # the case that caught it, or the input that shows its difference


def sample(mutants: Sequence[Mutant], size: int | None, seed: int) -> list[Mutant]:
    """Each mutant draws its own lot, so a sample stays much the same as the code changes."""
    return sorted(mutants, key=lambda each: random.Random(f"{seed} {each}").random())[:size]


def try_all(
    mutants: Iterable[Mutant], trial: Callable[[Mutant], Outcome], jobs: int, cpu_seconds: int
) -> Iterator[tuple[Mutant, Outcome]]:
    """Each trial is a fork, so it starts warm and leaves nothing behind.

    A trial that raises is the harness's own fault and ends the run, so that it cannot pass for a
    catch. The limit is on processor time, so that a busy machine cannot either.
    """
    gc.freeze()  # or each fork's collector would walk, and so copy, all that is in memory
    context = multiprocessing.get_context("fork")
    waiting = list(mutants)[::-1]
    running: dict[Connection, tuple[Mutant, BaseProcess]] = {}
    while waiting or running:
        while waiting and len(running) < jobs:
            mutant, (receiver, sender) = waiting.pop(), context.Pipe(duplex=False)
            process: BaseProcess = context.Process(
                target=_try, args=(trial, mutant, cpu_seconds, sender), daemon=True
            )
            process.start()
            sender.close()
            running[receiver] = mutant, process
        ready = wait(list(running))
        for receiver in [each for each in running if each in ready]:
            mutant, process = running.pop(receiver)
            try:
                outcome = receiver.recv()
            except EOFError:
                outcome = None
            process.join()
            if outcome is None and process.exitcode != -signal.SIGXCPU:
                raise RuntimeError(f"the trial of {mutant} failed")
            yield mutant, outcome or Outcome("caught", "it hangs")


def _try(
    trial: Callable[[Mutant], Outcome], mutant: Mutant, cpu_seconds: int, sender: Connection
) -> None:
    limit = int(time.process_time()) + cpu_seconds
    resource.setrlimit(resource.RLIMIT_CPU, (limit, limit + 5))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    resource.setrlimit(resource.RLIMIT_AS, (_MOST_MEMORY, _MOST_MEMORY))
    sender.send(trial(mutant))


def score(fates: Counter[Fate]) -> float:
    """The share that is caught, of those known to make a visible difference."""
    return fates["caught"] / (fates["caught"] + fates["missed"] or 1)


def table(outcomes: Iterable[tuple[str, Outcome]]) -> str:
    """In Markdown, a row for each group. The worst case takes every unseen mutant as missed."""
    groups: dict[str, Counter[Fate]] = defaultdict(Counter)
    for group, outcome in outcomes:
        groups[group][outcome.fate] += 1
    rows = ["| Mutants of | Caught | Missed | No difference seen | Void | Score | Worst case |"]
    rows.append("|---" * 7 + "|")
    for name, fates in [*sorted(groups.items()), ("All", sum(groups.values(), Counter[Fate]()))]:
        counts = [fates["caught"], fates["missed"], fates["unseen"], fates["void"]]
        worst = fates["caught"] / (sum(counts[:3]) or 1)
        cells = [name, *map(str, counts), f"{score(fates):.1%}", f"{worst:.1%}"]
        rows.append(f"| {' | '.join(cells)} |")
    return "\n".join(rows)
