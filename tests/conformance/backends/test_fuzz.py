import json
from datetime import datetime
from itertools import islice, permutations

import pytest

from conformance import InputError
from conformance.backends.cases import load_cases
from conformance.backends.endpoints.in_process import InProcessEndpoint
from conformance.backends.fuzz.fields import VariedUploads
from conformance.backends.fuzz.recording import Recording
from conformance.backends.fuzz.search import Fuzzer
from conformance.backends.runner.connection import Connection
from conformance.backends.runner.runner import Runner
from reference_impl import Service
from reference_impl.rules import model_for
from reference_impl.server import create_app, running
from tests.conformance.backends.broken_services import drops, overlooks, refuses
from tests.conformance.backends.services import Bent, Doubling, run_case
from tests.conformance.backends.test_broken_services import (
    ALLOWED,
    keeping_embedded_status,
    unmarked,
)


def fuzz(endpoint, folder, rules="documented", histories=6, scope="core"):
    fuzzer = Fuzzer(Runner(endpoint), rules, seed=1, scope=scope)
    fuzzer.search(60, histories)
    return fuzzer.conclude(folder, Connection(None), [])


@pytest.mark.parametrize("api", ["jellyfish", "platform"])
@pytest.mark.parametrize("rules", ["documented", "deployed"])
def test_the_reference_passes(api, rules, tmp_path):
    endpoint = InProcessEndpoint(Service(rules), api)
    assert fuzz(endpoint, tmp_path, rules, histories=4, scope="full").outcome == "pass"
    assert list(tmp_path.iterdir()) == []


def test_what_the_documentation_leaves_open_is_no_difference(tmp_path):
    service = Bent("jellyfish", after=unmarked, shows=keeping_embedded_status)
    assert fuzz(service, tmp_path).outcome == "pass"


def outcomes_of_variations(service, api, count, rules="documented", scope="core"):
    for batches in islice(VariedUploads(api, rules, scope, seed=1), count):
        yield run_case(Recording(api, rules, 1, batches, varied=True).case(), service(api)).outcome


@pytest.mark.parametrize(("api", "service"), [pytest.param(a, s, id=n) for a, n, s in ALLOWED])
def test_a_varied_field_fails_no_service_that_differs_only_where_it_may(api, service):
    assert set(outcomes_of_variations(service, api, 60, scope="full")) == {"pass"}


@pytest.mark.parametrize(
    "service",
    [
        pytest.param(overlooks("duration", "value-out-of-range"), id="a boundary"),
        pytest.param(overlooks("", "value-not-exists"), id="an absence"),
        pytest.param(overlooks("", "type-not"), id="a wrong type"),
        pytest.param(drops("annotations"), id="an annotation"),
        pytest.param(refuses(lambda r: "+05:45" in str(r.get("time"))), id="a spelling of time"),
    ],
)
def test_varied_fields_find(service):
    assert "fail" in outcomes_of_variations(service, "platform", 1000)


def test_under_the_deployed_rules_a_varied_field_finds_a_change_at_an_open_point():
    def refusing_nulls(api):
        service = refuses(lambda record: None in record.values())(api)
        service.inner = InProcessEndpoint(Service("deployed"), api)
        return service

    assert "fail" in outcomes_of_variations(refusing_nulls, "jellyfish", 300, "deployed")


@pytest.mark.parametrize("api", ["jellyfish", "platform"])
def test_only_the_full_scope_varies_every_type(api):
    def types(scope):
        series = islice(VariedUploads(api, "deployed", scope, seed=1), 250)
        return {str(r.get("type")) for batches in series for batch in batches for r in batch}

    known = {name.partition(".")[0] for name in model_for(api, "deployed").kind_names}
    assert types("core") & known == {"basal", "deviceEvent"}
    assert types("full") >= known


def test_no_series_leaves_it_to_the_database_which_basal_is_cut():
    for batches in islice(VariedUploads("jellyfish", "deployed", "core", seed=1), 300):
        service = Service("deployed")
        for batch in batches:
            service.jellyfish.upload("u", batch)
        times = [datetime.fromisoformat(basal["time"]) for basal in service.read("u", type="basal")]
        assert not any(a == b <= c for a, b, c in permutations(times, 3))


def test_a_difference_in_a_varied_field_is_saved_and_replays(tmp_path):
    service = overlooks("", "type-not")("platform")
    assert fuzz(service, tmp_path).outcome == "fail"
    saved = Recording.read(str(tmp_path / "fuzz-platform-1.json"))
    assert (saved.varied, [len(batch) for batch in saved.requests]) == (True, [1])
    for case in (saved.case(), *load_cases(tmp_path / "fuzz-platform-1.yaml")):
        assert run_case(case, service).outcome == "fail"
        assert run_case(case, Bent("platform")).outcome == "pass"


@pytest.mark.parametrize(
    ("service", "sizes"),
    [(drops("suppressed")("platform"), [1]), (Doubling("platform"), [1, 1])],
    ids=["drops a field", "doubles a repeat"],
)
def test_a_difference_is_shrunk_to_the_least(service, sizes, tmp_path, monkeypatch):
    monkeypatch.setattr("conformance.backends.fuzz.search._SHARE_FOR_HYPOTHESIS", 0.01)
    result = fuzz(service, tmp_path, histories=50)
    assert (result.outcome, result.requirements) == ("fail", ("service.matches-reference",))
    saved = json.loads((tmp_path / "fuzz-platform-1.json").read_text())
    assert [len(batch) for batch in saved["requests"]] == sizes


def test_what_is_saved_replays_and_runs_as_a_case(tidecheck, tmp_path):
    # Under the wrong rules the very first upload differs, however slow the machine is.
    with running(create_app(Service())) as url:
        target, under = ("--url", url, "--settle", 0), ("--api", "platform", "--rules", "deployed")
        done = tidecheck("fuzz", *target, *under, "--seed", 2, "--budget", 1)
        assert (done.returncode, done.stdout.splitlines()[0]) == (1, "seed: 2")
        saved = ["fuzz-platform-2.json", "fuzz-platform-2.yaml"]
        assert sorted(file.name for file in tmp_path.iterdir()) == saved
        own = "run", "--cases", saved[1], "--select", "fuzz/*", *under
        for command in (("replay", saved[0]), own):
            assert tidecheck(*command, *target).returncode == 1
            assert tidecheck(*command).returncode == 0


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('{"format": 1,\n"api": "jelly', "saved.json:2: not a replay file"),
        ('{"format": 2}', "reads format 1, not 2"),
        (
            '{"format": 1, "api": "platform", "rules": "documented", "seed": NaN}',
            "not a replay file",
        ),
    ],
)
def test_a_damaged_replay_file(text, said, tmp_path):
    (tmp_path / "saved.json").write_text(text)
    with pytest.raises(InputError, match=said):
        Recording.read(str(tmp_path / "saved.json"))
