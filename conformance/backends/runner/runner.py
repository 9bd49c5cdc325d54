"""Plays cases against an endpoint and turns what happens into results."""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from conformance.backends.cases.case import Case, Step
from conformance.backends.endpoints.endpoint import Endpoint
from conformance.backends.runner.attempt import Attempt, Judgement
from conformance.backends.runner.scheduler import Task, finish, interleave
from conformance.records import Record
from conformance.uploaders.charts import chart_of
from conformance.verdict.chart import Chart
from conformance.verdict.requirements import outcome_of_breaking
from conformance.verdict.results import CannotJudge, Difference, Result
from conformance.verdict.secrets import hide_secrets

MOST_ERRORS_IN_A_ROW = 5  # then the endpoint is taken to be gone
_FIRST_PAUSE = 0.05


def await_store(
    attempt: Attempt, step: Step, settle: float, last: bool
) -> Task[tuple[list[Record], Judgement]]:
    """Read the store until it can be trusted to show this step.

    A store that looks unchanged may merely be late, and after the last step nothing would
    notice a straggler: both are believed only once the time to settle has passed.
    """
    deadline = time.monotonic() + settle
    pause = _FIRST_PAUSE
    if settle and last:
        yield deadline
    while True:
        overdue = time.monotonic() >= deadline
        stored = attempt.read()
        judgement = attempt.judge(step, stored)
        if overdue or not (judgement.symptom or attempt.is_unchanged(stored)):
            return stored, judgement
        yield min(time.monotonic() + pause, deadline) if judgement.symptom else deadline
        pause *= 3


@dataclass
class Runner:
    endpoint: Endpoint
    settle: float = 0.0  # how many seconds a write may take to become readable
    timelines: list[Chart] | None = None  # if given, failures and histories are added
    reproduce: Callable[[Case], str] | None = None  # words the command that runs a case alone
    added_fields: set[str] = field(default_factory=set)

    def run(self, cases: Sequence[Case], jobs: int = 1) -> Iterator[Result]:
        """Yield a result for each case as it ends, then any warning on the run as a whole."""
        interrupt = getattr(self.endpoint, "interrupt", lambda: None)
        errors = 0
        # Those with the most waits go first, so that the run does not end on them.
        ordered = sorted(cases, key=lambda case: -len(case.steps)) if self.settle else cases
        for result in interleave(map(self.play, ordered), jobs, interrupt, self.settle):
            yield result
            errors = errors + 1 if result.outcome == "error" else 0
            if errors == MOST_ERRORS_IN_A_ROW:
                raise CannotJudge(f"gave up after {errors} errors in a row")
        yield from self.warnings()

    def warnings(self) -> Iterator[Result]:
        if self.added_fields:
            names = hide_secrets(", ".join(sorted(self.added_fields)))
            yield Result(
                f"{self.endpoint.api}/added-fields",
                "warn",
                ("service.adds-no-fields",),
                f"the service adds fields that the data model does not have: {names}",
            )

    def run_one(self, case: Case) -> Result:
        return finish(self.play(case))

    def play(self, case: Case) -> Task[Result]:
        started = time.monotonic()
        try:
            result = yield from self._steps(case, Attempt(self.endpoint))
        except CannotJudge as error:
            result = Result(case.id, "error", case.requirements, hide_secrets(str(error)))
        except RecursionError:
            result = Result(case.id, "error", case.requirements, "a record is nested too deeply")
        command = self.reproduce(case) if self.reproduce else ""
        return replace(result, reproduce=command, seconds=time.monotonic() - started)

    def _steps(self, case: Case, attempt: Attempt) -> Task[Result]:
        result = Result(case.id, "pass", case.requirements, case.title)
        for number, step in enumerate(case.steps, 1):
            reply = attempt.send(step)
            last = number == len(case.steps)
            stored, judgement = yield from await_store(attempt, step, self.settle, last)
            self.added_fields |= judgement.comparison.added_fields
            place = case.title + (f", step {number}" if len(case.steps) > 1 else "")
            if judgement.symptom:
                broken = step.requirements or case.requirements
                if reply.answer == "crashed":
                    broken = ("service.answers", *(id for id in broken if id != "service.answers"))
                self._draw(case, stored, failed=True)
                message = f"{place}: {judgement.symptom}"
                return _finding(case, attempt, broken, message, judgement.comparison.differences)
            if judgement.ending.warns and result.outcome == "pass":
                message = f"{place}: the upload was {reply.answer}, but not as the pages advise"
                result = _finding(case, attempt, judgement.ending.warns, message, ())
            if not last:
                attempt.settle_on(stored, judgement.comparison)
        self._draw(case, stored, failed=False)
        return result

    def _draw(self, case: Case, stored: list[Record], *, failed: bool) -> None:
        is_history = failed or "service.stores-history" in case.requirements
        if self.timelines is not None and is_history and len(stored) > 2:
            timeline = chart_of(f"{case.id}: what was stored", stored)
            self.timelines.insert(0 if failed else len(self.timelines), timeline)


def _finding(
    case: Case,
    attempt: Attempt,
    broken: tuple[str, ...],
    message: str,
    differences: tuple[Difference, ...],
) -> Result:
    return Result(
        case.id,
        outcome_of_breaking(broken),
        broken,
        message,
        differences=tuple(
            replace(d, field=hide_secrets(d.field), stored=d.stored and hide_secrets(d.stored))
            for d in differences
        ),
        response=hide_secrets(attempt.replies[-1].detail),
        curl="; ".join(reply.curl for reply in attempt.replies if reply.curl),
    )
