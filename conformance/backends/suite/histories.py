"""The bundled scenarios as cases: upload a history, and expect the simulator's own truth."""

from functools import cache

from conformance.backends.cases.case import DEVICE, Case, Step
from conformance.backends.cases.open_points import endings_for
from conformance.backends.comparison.compare import as_expected
from conformance.backends.runner.attempt import KEPT_AS_SENT
from conformance.records import APIS, Api, Record
from simulator import History, bundled_scenarios, simulate
from simulator.scenario import bundled_scenario


@cache
def scenario_cases() -> list[Case]:
    cases = []
    for name, title in bundled_scenarios().items():
        history = simulate(bundled_scenario(name), device_id=DEVICE)
        cases += [
            Case(
                f"scenario/{name}",
                api,
                title.rstrip("."),
                ("service.stores-history",),
                _steps(history, api),
            )
            for api in APIS
        ]
    return cases


def _steps(history: History, api: Api) -> tuple[Step, ...]:
    sent: list[Record] = []
    steps = []
    for upload in history.uploads(api):
        sent += upload.records
        expected = as_expected(upload.stored, KEPT_AS_SENT[api])
        steps.append(Step(tuple(upload.records), endings_for(expected, api, sent)))
    return tuple(steps)
