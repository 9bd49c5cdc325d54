from dataclasses import replace

import pytest

from conformance import InputError
from conformance.backends.cases import dump_case, load_cases
from conformance.backends.endpoints.in_process import InProcessEndpoint
from conformance.backends.suite.catalogue import all_cases, matching
from conformance.cli.glossary import cases_citing
from conformance.verdict.requirements import errata, requirements
from reference_impl import Service
from tests.conformance.backends.services import run_case

OWN = """\
format: 1
cases:
  - name: mine/prime
    title: A prime
    requirements: [prime.kept]
    steps:
      - send: [{type: deviceEvent, subType: prime, primeTarget: cannula, time: 12:30, deviceId: a}]
        stored: sent
"""


def test_every_testable_requirement_of_a_service_is_cited():
    of_the_runner = {id for id in requirements() if id.startswith("service.")}
    uncited = {
        id
        for id, each in requirements().items()
        if each.binds == "service" and not cases_citing()[id]
    }
    assert uncited - of_the_runner == {id for id in uncited if requirements()[id].untestable}


def test_every_erratum_about_a_service_stands_beside_a_case():
    assert errata().keys() - {id for case in all_cases() for id in case.errata} == {
        "uneven-durations"
    }


def test_an_abridged_record_is_filled_in(tmp_path):
    (tmp_path / "own.yaml").write_text(OWN)
    jellyfish, platform = load_cases(tmp_path)
    common = {
        "time": "2024-01-15T12:30:00.000Z",
        "deviceTime": "2024-01-15T12:30:00",
        "deviceId": "$device",
    }
    assert jellyfish.steps[0].send[0].items() >= (common | {"uploadId": "$upload"}).items()
    assert "uploadId" not in platform.steps[0].send[0]


@pytest.mark.parametrize(
    "name", ["tuple/middle/one", "common/text/emoji", "scenario/upload-out-of-order"]
)
def test_a_dumped_case_reads_back_and_passes(name, tmp_path):
    case = next(case for case in all_cases() if case.id == f"jellyfish/{name}")
    (tmp_path / "case.yaml").write_text(dump_case(case), encoding="utf-8")
    (again,) = load_cases(tmp_path / "case.yaml")
    assert replace(again, file=None, errata=case.errata) == case
    assert run_case(again, InProcessEndpoint(Service(), "jellyfish")).outcome == "pass"


def test_every_kind_of_step_is_dumped_so_that_it_reads_back(tmp_path):
    globs = (
        "*/accounts/*",
        "*/delete/*",
        "*/list/*",
        "*/bare-record",
        "*/last-read",
        "*us/continuous",
    )
    for case in matching(all_cases(), globs, lambda case: [case.id], "case"):
        (tmp_path / "case.yaml").write_text(dump_case(case), encoding="utf-8")
        assert replace(load_cases(tmp_path / "case.yaml")[0], file=None) == case


@pytest.mark.parametrize(
    ("old", "new", "error"),
    [
        (
            "prime.kept",
            "prime.kep",
            ":5: cases[0].requirements[0]: unknown id; did you mean 'prime.kept'?",
        ),
        ("stored:", "stord:", ":8: cases[0].steps[0].stord: unknown key; did you mean 'stored'?"),
        (
            "stored: sent",
            "stored: [{rate: {$near: 1}}]",
            ":8: cases[0].steps[0].stored[0].rate: $near takes",
        ),
        (
            "stored: sent",
            "into: a",
            ":8: cases[0].steps[0].into: no earlier step creates a data set named 'a'",
        ),
        ("stored: sent", "returns: []", ":8: cases[0].steps[0].returns: does not go with `send`"),
        ("stored: sent", "read: {}", ":7: cases[0].steps[0]: a step has exactly one of send, "),
        ("stored: sent", "stored: [{$series: [3, 5, {}]}]", ":3: cases[0]: $series takes a count"),
        ("format: 1", "format: 2", ":1: format: this release reads format 1, not 2"),
    ],
)
def test_a_mistake_is_placed(old, new, error, tmp_path):
    (tmp_path / "own.yaml").write_text(OWN.replace(old, new))
    with pytest.raises(InputError) as raised:
        load_cases(tmp_path / "own.yaml")
    assert f"own.yaml{error}" in str(raised.value)
