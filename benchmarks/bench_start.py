"""`--help`."""

import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import TIDECHECK, Ratio, process_cost


def ratios(_: Path) -> Iterator[Ratio]:
    bare = process_cost([sys.executable, "-c", ""], 10).seconds
    cost = process_cost([*TIDECHECK, "--help"], 10).seconds
    yield Ratio("`--help`; a bare Python start plus 0.15 s", "s", cost, bare + 0.15, 1)
