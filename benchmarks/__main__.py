"""python -m benchmarks [NAME...]: prints a Markdown table, and exits 1 if a bar is missed."""

import sys
import tempfile
from importlib import import_module
from pathlib import Path

NAMES = ("check", "simulate", "serve", "run", "start", "growth", "inputs")


def main() -> int:
    print("| Work against its baseline | Work | Baseline | Ratio | Bar |\n|---|---|---|---|---|")
    missed = False
    for name in sys.argv[1:] or NAMES:
        with tempfile.TemporaryDirectory() as scratch:
            for each in import_module(f"benchmarks.bench_{name}").ratios(Path(scratch)):
                ratio = each.work / each.baseline
                missed |= ratio > each.bar
                rounded = (float(f"{amount:.3g}") for amount in (each.work, each.baseline))
                amounts = " | ".join(f"{amount:g} {each.unit}" for amount in rounded)
                verdict = "" if ratio <= each.bar else " (missed)"
                print(
                    f"| {each.name} | {amounts} | {ratio:.2f}{verdict} | {each.bar:.3g} |",
                    flush=True,
                )
    return int(missed)


sys.exit(main())
