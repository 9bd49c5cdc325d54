"""Holds the cases to mutants of the reference.

Each case and probe is first played once on a sound copy. A mutant is asked only what reached the
mutated line or schema, and a case is judged only if the mutant answers it otherwise.
"""

import compileall
import gc
import importlib
import json
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from itertools import chain
from pathlib import Path
from typing import Any

import reference_impl
from benchmarks.mutants.code import code_mutants
from benchmarks.mutants.engine import Mutant, Outcome
from benchmarks.mutants.probes import probes
from benchmarks.mutants.schemas import schema_mutants
from benchmarks.mutants.transcripts import (
    COPY,
    Line,
    Recorder,
    Subject,
    Transcript,
    first_difference,
    remove_chance,
    traced,
)
from conformance.backends.cases.case import Case
from conformance.backends.endpoints.in_process import InProcessEndpoint
from conformance.backends.runner.runner import Runner
from conformance.backends.suite.catalogue import all_cases, choose
from conformance.records import APIS, Rules, Scope

PACKAGE = Path(reference_impl.__file__).parent
RULES: tuple[Rules, ...] = ("deployed", "documented")


def all_mutants() -> list[Mutant]:
    """Of all but `server/`: the cases run in process here, with no HTTP."""
    code = [file for file in PACKAGE.rglob("*.py") if PACKAGE / "server" not in file.parents]
    return [
        *(mutant for file in sorted(code) for mutant in code_mutants(file)),
        *(each for file in sorted(PACKAGE.glob("model/*/*.yaml")) for each in schema_mutants(file)),
    ]


def chosen_cases(select: Iterable[str] = ()) -> dict[tuple[str, str], Case]:
    """By rules and id."""
    return {
        (rules, case.id): case
        for rules in RULES
        for case in choose(all_cases(), APIS, rules, list(select), scope="full")
    }


def _passes(case: Case, service: Any) -> bool:
    return Runner(InProcessEndpoint(service, case.api)).run_one(case).outcome not in (
        "fail",
        "error",
    )


@dataclass
class Baseline:
    """How the sound copy answers."""

    cases: list[Transcript] = field(default_factory=list)
    probes: list[Transcript] = field(default_factory=list)
    reached: set[Line] = field(default_factory=set)
    run_once: set[Line] = field(default_factory=set)  # their result is kept for later requests

    def record(self, transcript: Transcript, play: Callable[[Any], object]) -> object:
        result = play(Recorder(transcript).as_a_service())
        if new := transcript.lines - self.reached:
            again = Transcript("", transcript.rules, "")
            recorder = Recorder(again)
            for call in transcript.calls:
                recorder.ask(call.part, call.method, *call.arguments, **call.options)
            self.reached |= new
            self.run_once |= new - again.lines
        return result


def record_baseline(cases: dict[tuple[str, str], Case]) -> Baseline:
    baseline = Baseline()
    gc.set_threshold(100_000)  # nearly all that is made here is kept
    for (rules, id), case in cases.items():
        baseline.cases.append(Transcript(id, rules, case.scope))
        if not baseline.record(baseline.cases[-1], partial(_passes, case)):
            raise SystemExit(f"{id} fails under the {rules} rules with no mutant")
    for name, scope, play in probes():
        for rules in RULES:
            baseline.probes.append(Transcript(name, rules, scope))
            baseline.record(baseline.probes[-1], play)
    return baseline


class Bench:
    """A copy of the reference in `folder`, and the trial of one mutant of it."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._sound = folder, folder / "sound"
        shutil.copytree(PACKAGE, self._sound / COPY, ignore=shutil.ignore_patterns("__pycache__"))
        for file in self._sound.rglob("*.py"):
            file.write_text(_renamed(file.read_text(encoding="utf-8")), encoding="utf-8")
        compileall.compile_dir(self._sound, quiet=1)
        self._start = Transcript("start", "", "")
        with traced(self._start):
            _import_from(self._sound, keep_models=False)
            self._schemas = _served_schemas()

    def trial(
        self, cases: dict[tuple[str, str], Case], baseline: Baseline, scope: Scope, mutant: Mutant
    ) -> Outcome:
        """With the cases and probes of this scope alone. Call it in a process of its own."""
        with tempfile.TemporaryDirectory(dir=self._folder) as folder:
            try:
                is_relevant = self._install(mutant, Path(folder), baseline)
            except Exception as error:
                return Outcome("void", f"it cannot start: {type(error).__name__}")
            if is_relevant is None:
                return Outcome("void", "every schema that is served comes out the same")

            def relevant(transcripts: list[Transcript]) -> list[Transcript]:
                return [each for each in transcripts if each.scope == scope and is_relevant(each)]

            witnesses = []
            for each in sorted(relevant(baseline.cases), key=_likeliest_first(mutant)):
                if difference := first_difference(each):
                    witnesses.append(difference)
                    if not _passes(
                        cases[each.rules, each.name], Subject(each.rules).as_a_service()
                    ):
                        return Outcome("caught", f"{each.name} ({each.rules})")
            # One under the deployed rules says more: the documented ones leave much open.
            for rules in RULES:
                asked = (each for each in relevant(baseline.probes) if each.rules == rules)
                seen = (each for each in witnesses if f"({rules})" in each)
                if witness := next(filter(None, chain(seen, map(first_difference, asked))), None):
                    return Outcome("missed", witness)
            return Outcome("unseen")

    def _install(
        self, mutant: Mutant, folder: Path, baseline: Baseline
    ) -> Callable[[Transcript], bool] | None:
        """Returns which transcripts the mutant could change; None if provably none."""
        path = mutant.file.relative_to(PACKAGE)
        shutil.copytree(self._sound, folder, copy_function=os.link, dirs_exist_ok=True)
        target = folder / COPY / path
        for linked in (target, *target.parent.glob(f"__pycache__/{target.stem}.*")):
            linked.unlink()
        target.write_text(_renamed(mutant.text()), encoding="utf-8")
        _import_from(folder, keep_models=path.parts[0] not in ("model", "rules.py"))
        if path.suffix == ".yaml":
            changed = {key[1:] for key in dict(_served_schemas().items() ^ self._schemas.items())}
            if not changed:
                return None
            return lambda each: any((each.rules, kind) in changed for kind in each.kinds)
        lines = {(str(path), number) for number in mutant.lines}
        if not lines or lines & (baseline.run_once | self._start.lines):
            return lambda _: True
        return lambda each: not lines.isdisjoint(each.lines)


def _likeliest_first(mutant: Mutant) -> Callable[[Transcript], tuple[bool, int]]:
    """A schema's fault is mostly found by a `limits` case; otherwise the short cases go first."""
    is_schema = mutant.file.suffix == ".yaml"
    return lambda each: (("/limits/" in each.name) != is_schema, len(each.lines))


def _renamed(text: str) -> str:
    return text.replace(PACKAGE.name, COPY)


def _import_from(folder: Path, *, keep_models: bool) -> None:
    """Compiling schemas outlasts most trials, so a mutant elsewhere keeps the sound ones."""
    model_for = sys.modules[f"{COPY}.rules"].model_for if keep_models else None
    for name in [name for name in sys.modules if name.partition(".")[0] == COPY]:
        if not (keep_models and name.startswith(f"{COPY}.model")):
            del sys.modules[name]
    sys.path.insert(0, str(folder))
    importlib.import_module(COPY)
    if model_for:
        vars(sys.modules[f"{COPY}.service"])["model_for"] = model_for
    remove_chance()


def _served_schemas() -> dict[tuple[str, str, str], str]:
    """By API, rules and kind."""
    found: dict[tuple[str, str, str], str] = {}
    for api in APIS:
        for rules in RULES:
            model = sys.modules[f"{COPY}.rules"].model_for(api, rules)
            names = {"common", *model.kind_names, *(n.partition(".")[0] for n in model.kind_names)}
            for kind in (*map(model.named, names), *[model.data_set] * (api == "platform")):
                found[api, rules, kind.name] = json.dumps(kind.schema)
    return found
