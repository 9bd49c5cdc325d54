"""Copies of the example uploader with something changed, run in this process."""

from functools import cache

from benchmarks.mutants.in_process import in_process
from conformance.uploaders.certify.session import Certifier
from conformance.uploaders.certify.trials import Planner
from tests.helpers import ROOT

UPLOADER = ROOT / "docs/example_uploader/uploader.py"
SEND = "    for start in range(0, len(records), BATCH):\n"


def changed(*edits, file=UPLOADER):
    source = file.read_text()
    for old, new in zip(edits[::2], edits[1::2], strict=True):
        assert old in source
        source = source.replace(old, new)
    return source


def with_records(statement):
    """The statement is run on each record `r`, just before they are sent."""
    return changed(SEND, f"    for r in list(records):\n        {statement}\n{SEND}")


@cache
def downloads(trial):
    return Planner("full" if trial.endswith("+") else "core").trials()[trial.rstrip("+")]()


def findings(source, api, trial, rules="documented"):
    """What did not pass, by the last part of its id. A trial ending in + has the full scope."""
    results = Certifier(in_process(source), api, rules).certify("t", downloads(trial)).results
    return {r.id.removeprefix(f"{api}/t/"): r for r in results if r.outcome != "pass"}


def outcomes(*arguments):
    return {id: result.outcome for id, result in findings(*arguments).items()}
