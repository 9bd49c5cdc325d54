"""A check must be able to fail, and must not fail what the pages allow."""

from functools import cache, partial

import pytest

from conformance import run_suite
from conformance.backends.endpoints.in_process import InProcessEndpoint
from conformance.backends.suite.catalogue import all_cases, choose
from conformance.cli.glossary import cases_citing
from conformance.pages.replay import with_chains_merged
from conformance.verdict.requirements import requirements
from reference_impl import Service
from scenarios.yamlfile import read_yaml
from tests.conformance.backends.broken_services import BROKEN, drops, kind, noted, sent_as
from tests.conformance.backends.broken_services_full_scope import BROKEN_IN_FULL_SCOPE
from tests.conformance.backends.services import Atomic, Bent, Terse, run_case, with_other_ids
from tests.helpers import ROOT

# These are no case's own: the tests of fuzz, the deployed rules and snapshots break them.
BY_COMPARISON = {"service.matches-reference", "service.as-deployed", "service.unchanged"}


@pytest.mark.parametrize(
    ("id", "api", "service"),
    [
        pytest.param(id, api, service, id=f"{api}: {id}: {fault}")
        for id, fault, service in BROKEN + BROKEN_IN_FULL_SCOPE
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
    # Those on accounts, reads and data sets are broken by proxies, in a test file of their own.
    files = (ROOT / "scenarios/requirements").glob("service*.yaml")
    by_proxy = {each["id"] for file in files for each in read_yaml(file).data["requirements"]}
    broken = {id for id, _, _ in BROKEN + BROKEN_IN_FULL_SCOPE}
    assert musts - BY_COMPARISON - by_proxy == broken
    assert len(BROKEN) >= 60


def dressed_up(record):
    """Other spellings, and a server's own fields."""
    record["time"] = record["time"].replace(".000Z", "+00:00")
    record |= {"_active": True, "_version": 3, "createdTime": "2024-06-01T00:00:00Z", "revision": 1}
    record.setdefault("guid", "made-up")
    if isinstance(record.get("duration"), int):
        record["duration"] = float(record["duration"])
    record["annotations"] = record.get("annotations", [])[::-1]
    if record.get("subType") == "calibration":
        record["value"] = round(record["value"], 5)


def is_open_and_refusable(record):
    is_long = record.get("type") == "basal" and isinstance(record.get("duration"), int)
    reason = record.get("reason") if isinstance(record.get("reason"), dict) else {}
    return (
        (is_long and record["duration"] > 432_000_000)
        or "unknown" in reason.values()
        or "deviceId" not in record
        or ("deviceTime" not in record and record.get("type") != "cbg")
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


LONG_HISTORIES = ["scenario/everyday-*", "scenario/upload-large"]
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


@cache
def cases_that_bind(api, scope):
    """Less the long histories, which add much time and no other kind of ending."""
    return [
        case
        for case in choose(all_cases(), [api], "documented", scope=scope, exclude=LONG_HISTORIES)
        if case.requirements != ("service.as-deployed",)
        and all(step.is_plain_upload for step in case.steps)
    ]


@pytest.mark.parametrize(
    ("api", "service", "scope"),
    [pytest.param(a, s, "full" if "spell" in n else "core", id=f"{a}: {n}") for a, n, s in ALLOWED],
)
def test_a_service_that_differs_only_where_it_may_passes(api, service, scope):
    results = (run_case(case, service(api)) for case in cases_that_bind(api, scope))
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
    endpoint = InProcessEndpoint(Service(), "jellyfish")
    reading = {"type": "cbg", "units": "mmol/L", "value": 6, "time": "2024-01-01T00:00:00Z"}
    endpoint.send([reading | {"deviceId": "G6", "uploadId": "theirs"}], "G6")
    before = endpoint.read(None)
    report = run_suite(endpoint, select=["prime/*"])
    assert (report.verdict, endpoint.read(None)) == ("error", before)
    assert run_suite(endpoint, select=["prime/*"], allow_existing_data=True).verdict == "pass"
