"""The bundled scenarios as cases: upload a history, and expect the simulator's own truth."""

from conformance.records import APIS, Api, Record
from conformance.suite.case import DEVICE, Case, Ending, Step
from conformance.suite.compare import as_expected
from conformance.suite.leeway import with_leeway
from conformance.suite.trial import KEPT_AS_SENT
from simulator import History, bundled_scenarios, load_scenario, simulate


def scenario_cases() -> list[Case]:
    cases = []
    for name, title in bundled_scenarios().items():
        history = simulate(load_scenario(name), device_id=DEVICE)
        cases += [
            Case(f"scenario/{name}", api, title, ("service.stores-history",), _steps(history, api))
            for api in APIS
        ]
    return cases


def _steps(history: History, api: Api) -> tuple[Step, ...]:
    sent: list[Record] = []
    steps = []
    for upload in history.uploads(api):
        sent += upload.records
        stored = with_leeway(as_expected(upload.stored, KEPT_AS_SENT[api]), api, sent)
        steps.append(Step(tuple(upload.records), (Ending("accepted", stored),)))
    return tuple(steps)
