"""The suite as a library call, for an endpoint with a transport of its own."""

from collections.abc import Sequence

from conformance.backends.endpoints.endpoint import Endpoint
from conformance.backends.runner.preflight import refuse_foreign_data, settle_time
from conformance.backends.suite.gate import File, Gate, Settings
from conformance.records import Rules, Scope
from conformance.verdict.results import CannotJudge, Report, Result


def run_suite(
    endpoint: Endpoint,
    *,
    rules: Rules = "documented",
    scope: Scope = "core",
    select: Sequence[str] = (),
    exclude: Sequence[str] = (),
    cases: Sequence[File] = (),
    baseline: File | Sequence[File] | None = None,
    snapshot: File | None = None,
    update_snapshot: bool = False,
    jobs: int = 1,
    settle: float | None = None,
    allow_existing_data: bool = False,
) -> Report:
    """What `tidecheck run` does. An endpoint that cannot be judged gives the verdict `error`."""
    options = dict(locals())
    report = Report("run", {"target": type(endpoint).__name__})
    try:
        gate = Gate([endpoint.api], Settings.from_options(options), report)
        if not allow_existing_data:
            refuse_foreign_data(endpoint.read(None))
        runner = gate.runner(endpoint, settle_time(endpoint, 0.0) if settle is None else settle)
        for result in gate.run(runner, jobs):
            report.results.append(result)
        gate.finish()
    except CannotJudge as error:
        report.results.append(Result("run", "error", message=str(error)))
    return report
