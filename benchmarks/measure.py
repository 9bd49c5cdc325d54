"""What the benchmarks share. Each `bench_*.py` has `ratios(scratch) -> Iterator[Ratio]`."""

import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

TIDECHECK = [sys.executable, "-m", "conformance"]

# A child's peak memory starts at its parent's, so the parent has to be a small process.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL, check=True)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024)
"""


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


@dataclass(frozen=True)
class Ratio:
    """Work against its baseline, measured side by side. It holds if work / baseline <= bar."""

    name: str
    unit: str
    work: float
    baseline: float
    bar: float


def process_cost(command: list[str | Path], repeats: int = 3) -> Cost:
    """The least wall time and peak memory of a whole process, which must succeed."""
    costs = []
    for _ in range(repeats):
        measured = subprocess.check_output([sys.executable, "-S", "-c", _LAUNCHER, *command])
        costs.append(Cost(*map(float, measured.split())))
    return Cost(min(cost.seconds for cost in costs), min(cost.megabytes for cost in costs))


def json_load_cost(path: Path) -> Cost:
    script = "import json, sys; json.load(open(sys.argv[1], encoding='utf-8'))"
    return process_cost([sys.executable, "-c", script, path])


def simulated(path: Path, length: str, form: str = "platform") -> Path:
    command = [*TIDECHECK, "simulate", "everyday-530g", "--length", length, "--form", form]
    subprocess.run([*command, "-o", path], check=True)
    return path


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


@contextmanager
def server(command: list[str]) -> Iterator[str]:
    """Yield the URL that a server prints on starting."""
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout
            yield next(word for word in process.stdout.readline().split() if "://" in word)
        finally:
            process.kill()
