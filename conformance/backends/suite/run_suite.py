"""The suite as a library call, for an endpoint with a transport of its own."""

from collections.abc import Sequence
from os import PathLike

from conformance.backends.endpoints.endpoint import Endpoint
from conformance.backends.runner.baseline import Baseline
from conformance.backends.runner.preflight import refuse_foreign_data, settle_time
from conformance.backends.runner.runner import Runner
from conformance.backends.suite.catalogue import all_cases, choose
from conformance.records import Rules
from conformance.verdict.results import CannotJudge, Report, Result


def run_suite(
    endpoint: Endpoint,
    *,
    rules: Rules = "documented",
    select: Sequence[str] = (),
    cases: Sequence[str | PathLike[str]] = (),
    baseline: str | PathLike[str] | None = None,
    jobs: int = 1,
    settle: float | None = None,
    allow_existing_data: bool = False,
) -> Report:
    """What `tidecheck run` does. An endpoint that cannot be judged gives the verdict `error`."""
    known = Baseline(baseline)
    report = Report("run", {"target": type(endpoint).__name__, "api": endpoint.api, "rules": rules})
    try:
        globs = [select] if isinstance(select, str) else select
        chosen = choose(all_cases(cases), [endpoint.api], rules, globs)
        if not allow_existing_data:
            refuse_foreign_data(endpoint)
        runner = Runner(endpoint, settle_time(endpoint, 0.0) if settle is None else settle)
        for result in runner.run(chosen, jobs):
            report.results.append(known.apply(result))
    except CannotJudge as error:
        report.results.append(Result("run", "error", message=str(error)))
    return report
