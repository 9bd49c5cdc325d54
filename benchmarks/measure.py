"""What the benchmarks share. Each `bench_*.py` has `ratios(scratch) -> Iterator[Ratio]`."""

import re
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

TIDECHECK = [sys.executable, "-m", "conformance"]

# A child's peak memory starts at its parent's, so the parent has to be a small process.
_LAUNCHER = """
import resource, subprocess, sys, time
start = time.perf_counter()
code = subprocess.call(sys.argv[2:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
assert code == int(sys.argv[1]), f"{sys.argv[2:]} ended with {code}"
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


def process_cost(command: list[str | Path], repeats: int = 3, exit_code: int = 0) -> Cost:
    """The least wall time and peak memory of a whole process."""
    launcher = [sys.executable, "-S", "-c", _LAUNCHER, str(exit_code)]
    costs = [
        Cost(*map(float, subprocess.check_output([*launcher, *command]).split()))
        for _ in range(repeats)
    ]
    return Cost(min(cost.seconds for cost in costs), min(cost.megabytes for cost in costs))


def megabytes_with_forks(command: list[str | Path]) -> float:
    """The peak of a process and its children, with shared pages counted once. Linux only."""
    peak = 0
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        while process.poll() is None:
            with suppress(OSError):  # one of them has just ended
                children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text()
                peak = max(peak, sum(map(_kilobytes, [process.pid, *children.split()])))
            time.sleep(0.02)
    return peak / 1024


def _kilobytes(process: object) -> int:
    found = re.search(r"^Pss: +(\d+)", Path(f"/proc/{process}/smaps_rollup").read_text(), re.M)
    return int(found[1]) if found else 0


def json_load_cost(path: Path) -> Cost:
    script = "import json, sys; json.load(open(sys.argv[1], encoding='utf-8'))"
    return process_cost([sys.executable, "-c", script, path])


def simulated(path: Path, length: str, form: str = "platform", scope: str = "core") -> Path:
    command = [*TIDECHECK, "simulate", "everyday-530g", "--length", length, "--form", form]
    subprocess.run([*command, "--scope", scope, "-o", path], check=True)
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
