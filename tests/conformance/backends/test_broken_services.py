"""A check must be able to fail, and must not fail what the pages allow."""

from functools import partial

import pytest

from conformance import run_suite
from conformance.backends.endpoints.in_process import InProcessEndpoint
from conformance.backends.suite.catalogue import all_cases
from conformance.cli.glossary import cases_citing
from conformance.pages.replay import with_chains_merged
from conformance.verdict.requirements import requirements
from reference_impl import Service
from tests.conformance.backends.broken_services import BROKEN, drops, kind, noted, sent_as
from tests.conformance.backends.services import Atomic, Bent, Terse, run_case, with_other_ids

# These two are no case's own: tests in test_fuzz.py and test_deployed.py break them.
BY_THE_REFERENCE = {"service.matches-reference", "service.as-deployed"}


@pytest.mark.parametrize(
    ("id", "api", "service"),
    [
        pytest.param(id, api, service, id=f"{api}: {id}: {fault}")
        for id, fault, service in BROKEN
        for api in requirements()[id].apis
    ],
)
def test_a_case_that_cites_the_requirement_catches_it(id, api, service):
    cases = all_cases() if id == "service.answers" else cases_citing()[id]
    results = (run_case(case, service(api)) for case in cases if case.api == api)
    assert any(result.outcome == "fail" and id in result.requirements for result in results)


def test_every_must_of_a_service_has_a_broken_service():
    musts = {
        id
        for id, each in requirements().items()
        if (each.level, each.binds, each.untestable) == ("must", "service", "")
    }
    assert musts - BY_THE_REFERENCE == {id for id, _, _ in BROKEN}
    assert len(BROKEN) >= 60


def dressed_up(record):
    """Other spellings, and a server's own fields."""
    record["time"] = record["time"].replace(".000Z", "+00:00")
    record |= {"_active": True, "_version": 3, "createdTime": "2024-06-01T00:00:00Z", "revision": 1}
    record.setdefault("guid", "made-up")
    if "duration" in record:
        record["duration"] = float(record["duration"])
    record["annotations"] = record.get("annotations", [])[::-1]
    if "value" in record:
        record["value"] = round(record["value"], 5)


def is_open_and_refusable(record):
    is_long = record.get("type") == "basal" and isinstance(record.get("duration"), int)
    reason = record.get("reason") if isinstance(record.get("reason"), dict) else {}
    return (
        (is_long and record["duration"] > 432_000_000)
        or "unknown" in reason.values()
        or not {"deviceId", "deviceTime"} <= record.keys()
        or "colour" in record
    )


def keeping_embedded_status(stored, sent):
    alarms = [record for record in sent if kind("alarm")(record | {"type": ""})]
    return [
        r | {"status": sent_as(r, alarms)["status"]} if kind("alarm")(r) and "status" in r else r
        for r in stored
    ]


def unmarked(record):
    if noted(record, "mismatched-series"):
        del record["annotations"]


ALLOWED = [
    ("jellyfish", "other spellings", partial(Bent, after=dressed_up, shows=lambda s, _: s[::-1])),
    ("platform", "other spellings", partial(Bent, after=dressed_up, shows=with_other_ids)),
    ("jellyfish", "strict on open points", partial(Atomic, refuses=is_open_and_refusable)),
    ("platform", "strict on open points", partial(Bent, refuses=is_open_and_refusable)),
    ("platform", "drops unknown fields", drops("colour")),
    ("jellyfish", "merges middle events", partial(Bent, shows=lambda s, _: with_chains_merged(s))),
    (
        "jellyfish",
        "later pages unread",
        partial(Bent, after=unmarked, shows=keeping_embedded_status),
    ),
]


@pytest.mark.parametrize(
    ("api", "service"), [pytest.param(a, s, id=f"{a}: {n}") for a, n, s in ALLOWED]
)
def test_a_service_that_differs_only_where_it_may_passes(api, service):
    results = (run_case(case, service(api)) for case in all_cases() if case.api == api)
    assert [(r.id, r.differences) for r in results if r.outcome != "pass"] == []


@pytest.mark.parametrize(
    ("service", "select", "id"),
    [
        (Terse("platform"), "batch/*", "batch.pointer"),
        (Terse("jellyfish"), "batch/*", "batch.duplicates-listed"),
        (
            Bent("jellyfish", overlooks=lambda p: p.keyword == "maximum"),
            "*/rate/*",
            "range.jellyfish",
        ),
        (Bent("platform", after=lambda r: r.update(shard=7)), "prime/*", "service.adds-no-fields"),
    ],
)
def test_a_broken_should_is_a_warning(service, select, id):
    report = run_suite(service, select=[select])
    assert report.verdict == "pass"
    assert {r.requirements for r in report.results if r.outcome != "pass"} == {(id,)}


def test_a_service_that_refuses_everything_fails():
    assert run_suite(Bent("platform", refuses=lambda _: True), select=["prime/*"]).verdict == "fail"


def test_an_account_with_other_data_is_left_alone():
    endpoint = InProcessEndpoint(Service(), "platform")
    endpoint.send([{"type": "cbg", "time": "2024-01-01T00:00:00Z", "deviceId": "G6"}], "G6")
    before = endpoint.read(None)
    report = run_suite(endpoint, select=["prime/*"])
    assert (report.verdict, endpoint.read(None)) == ("error", before)
    assert run_suite(endpoint, select=["prime/*"], allow_existing_data=True).verdict == "pass"
