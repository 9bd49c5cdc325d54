"""The baselines of Tidepool's own services, and the suite under the deployed rules."""

import pytest

from conformance import run_suite
from conformance.backends.endpoints.in_process import InProcessEndpoint
from conformance.backends.runner.baseline import bundled_baseline
from conformance.backends.suite.catalogue import all_cases, choose
from reference_impl import Service
from reference_impl.model.departures import IN_CODE, departures
from tests.conformance.backends.services import run_case


def not_passing(cases, rules):
    return {
        c.id
        for c in cases
        if run_case(c, InProcessEndpoint(Service(rules), c.api)).outcome != "pass"
    }


def test_the_baseline_is_exactly_what_the_deployed_rules_fail():
    assert not_passing(all_cases(), "deployed") == bundled_baseline().keys()


def test_each_known_failure_names_a_departure_of_its_api():
    apis = {departure.id: departure.api for departure in departures()}
    assert all(apis[reason] == id.partition("/")[0] for id, reason in bundled_baseline().items())


def test_each_departure_is_carried_out_and_nothing_else_is():
    assert IN_CODE | {each.id for each in departures() if each.schema} == {
        each.id for each in departures()
    }


def test_the_deployed_rules_pass_a_faithful_service_and_fail_a_documented_one():
    cases = choose(all_cases(), ["jellyfish", "platform"], "deployed")
    departing = [case for case in cases if case.id in bundled_baseline()]
    assert not_passing(departing, "deployed") == set()
    assert not_passing(departing, "documented") == bundled_baseline().keys()


@pytest.mark.parametrize(
    "name",
    [
        "payload-nests",
        "previous-stored",
        "previous-id-refused",
        "no-expected-duration",
        "no-duration-from-sequence",
        "negative-duration",
        "reason-overwritten",
        "other-alarm-without-payload",
        "input-units-stored",
    ],
)
def test_the_well_known_departures_of_jellyfish_show(name):
    assert f"jellyfish.{name}" in bundled_baseline().values()


def test_a_mended_service_fails_the_gate_until_the_baseline_is_updated():
    report = run_suite(
        InProcessEndpoint(Service(), "jellyfish"), select=["tuple/timed/*"], baseline="deployed"
    )
    assert [r.id for r in report.results if r.outcome == "fail"] == [
        "jellyfish/tuple/timed/ended-early"
    ]
