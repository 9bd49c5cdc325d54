"""Runs the state machine within a time budget, and makes a result of what it finds."""

import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import hypothesis
from hypothesis.configuration import set_hypothesis_home_dir
from hypothesis.errors import Flaky
from hypothesis.stateful import run_state_machine_as_test

from conformance.backends.cases import dump_case
from conformance.backends.fuzz.machine import Uploader
from conformance.backends.fuzz.recording import Batches, Expectations, Recording
from conformance.backends.fuzz.shrink import smallest
from conformance.backends.runner.attempt import Attempt
from conformance.backends.runner.connection import Connection
from conformance.backends.runner.runner import Runner, await_store
from conformance.backends.runner.scheduler import finish
from conformance.output_files import write_text
from conformance.records import Record, Rules
from conformance.verdict.results import CannotJudge, Result

_STEPS = 10
_LEAST_SHRINKING_SECONDS = 5.0
_SHARE_FOR_HYPOTHESIS = 0.2  # of the time for shrinking; the rest goes to single records
_REQUIREMENTS = ("service.matches-reference",)


class _Differs(Exception):
    pass


class _Stop(BaseException):
    """Not an Exception, or hypothesis would take it for a finding and shrink it."""


class Fuzzer:
    def __init__(self, runner: Runner, rules: Rules, seed: int) -> None:
        self._runner, self._rules, self._seed = runner, rules, seed
        self._api = runner.endpoint.api
        self._histories = self._uploads = 0
        self._deadline = self._shrinking = 0.0
        self._found: tuple[Batches, str] | None = None
        self._obstacle: CannotJudge | None = None

    def search(self, budget: float, histories: int) -> None:
        """Shrinking may take as long again as the budget."""
        self._deadline = time.monotonic() + budget
        self._shrinking = max(budget, _LEAST_SHRINKING_SECONDS)
        settings = hypothesis.settings(
            max_examples=histories,
            stateful_step_count=_STEPS,
            database=None,
            deadline=None,
            derandomize=False,
            phases=[hypothesis.Phase.generate, hypothesis.Phase.shrink],
            report_multiple_bugs=False,
            suppress_health_check=list(hypothesis.HealthCheck),
            verbosity=hypothesis.Verbosity.quiet,
        )

        @hypothesis.seed(self._seed)
        def machine() -> Uploader:
            if not self._found:
                if self._histories == histories:  # hypothesis does not count those it discards
                    raise _Stop
                self._histories += 1
            return Uploader(self._api, self._comparing_upload())

        with tempfile.TemporaryDirectory() as home, suppress(_Differs, _Stop, Flaky):
            set_hypothesis_home_dir(home)  # or it leaves a folder wherever the user is
            try:
                run_state_machine_as_test(machine, settings=settings)  # type: ignore[arg-type]
            finally:
                set_hypothesis_home_dir(None)
        if self._obstacle and not self._found:
            raise self._obstacle

    def _comparing_upload(self) -> Callable[[list[Record]], None]:
        attempt, expectations = Attempt(self._runner.endpoint), Expectations(self._api, self._rules)
        batches: Batches = []

        def upload(batch: list[Record]) -> None:
            if self._uploads and time.monotonic() > self._deadline:
                raise _Stop
            batches.append(batch)
            step = expectations.step(batch)
            try:
                attempt.send(step)
                stored, judgement = finish(await_store(attempt, step, self._runner.settle, False))
            except CannotJudge as error:
                self._obstacle = error
                raise _Stop from None
            self._uploads += 1
            self._runner.added_fields |= judgement.comparison.added_fields
            if judgement.symptom:
                self._note(batches, judgement.symptom)
                raise _Differs
            attempt.settle_on(stored, judgement.comparison)

        return upload

    def _note(self, batches: Batches, symptom: str) -> None:
        if not self._found:
            self._deadline = time.monotonic() + self._shrinking * _SHARE_FOR_HYPOTHESIS
        if not self._found or sum(map(len, batches)) <= sum(map(len, self._found[0])):
            self._found = batches, symptom

    def _recording(self, batches: Batches) -> Recording:
        return Recording(self._api, self._rules, self._seed, batches)

    def conclude(self, folder: Path, connection: Connection, notes: list[str]) -> Result:
        id = f"{self._api}/fuzz/{self._seed}"
        notes.append(f"{self._api}: {self._histories} histories were tried")
        if not self._found:
            return Result(id, "pass", _REQUIREMENTS, f"no difference in {self._uploads} uploads")
        deadline, quiet = (
            time.monotonic() + self._shrinking * (1 - _SHARE_FOR_HYPOTHESIS),
            replace(self._runner, timelines=None),
        )

        def still_fails(batches: Batches) -> bool:
            in_time = time.monotonic() < deadline
            return in_time and quiet.run_one(self._recording(batches).case()).outcome == "fail"

        recording = self._recording(smallest(self._found[0], still_fails))
        case, stem = recording.case(), folder / f"fuzz-{self._api}-{self._seed}"
        result = self._runner.run_one(case)
        if result.outcome != "fail":
            message = f"{case.title}: {self._found[1]}; it did not happen a second time"
            result = Result(id, "fail", _REQUIREMENTS, message)
        write_text(stem.with_suffix(".json"), recording.text())
        write_text(stem.with_suffix(".yaml"), dump_case(case))
        notes.append(f"saved {stem}.json for `replay`, and {stem}.yaml for `run --cases`")
        return replace(result, reproduce=connection.command("replay", f"{stem}.json"))
