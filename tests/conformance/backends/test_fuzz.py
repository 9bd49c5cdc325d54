import json

import pytest

from conformance.backends.endpoints.in_process import InProcessEndpoint
from conformance.backends.fuzz.search import Fuzzer
from conformance.backends.runner.connection import Connection
from conformance.backends.runner.runner import Runner
from reference_impl import Service
from reference_impl.server import create_app, running
from tests.conformance.backends.broken_services import drops
from tests.conformance.backends.services import Bent, Doubling
from tests.conformance.backends.test_broken_services import keeping_embedded_status, unmarked


def fuzz(endpoint, folder, rules="documented", histories=12):
    fuzzer = Fuzzer(Runner(endpoint), rules, seed=1)
    fuzzer.search(60, histories)
    return fuzzer.conclude(folder, Connection(None), [])


@pytest.mark.parametrize("api", ["jellyfish", "platform"])
@pytest.mark.parametrize("rules", ["documented", "deployed"])
def test_the_reference_passes(api, rules, tmp_path):
    assert fuzz(InProcessEndpoint(Service(rules), api), tmp_path, rules).outcome == "pass"
    assert list(tmp_path.iterdir()) == []


def test_what_the_pages_leave_open_is_no_difference(tmp_path):
    service = Bent("jellyfish", after=unmarked, shows=keeping_embedded_status)
    assert fuzz(service, tmp_path).outcome == "pass"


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
    with running(create_app(Service("deployed"))) as url:
        target = "--url", url, "--settle", 0
        done = tidecheck("fuzz", *target, "--api", "jellyfish", "--seed", 2, "--budget", 8)
        assert (done.returncode, done.stdout.splitlines()[0]) == (1, "seed: 2")
        assert {file.name for file in tmp_path.iterdir()} == {
            "fuzz-jellyfish-2.json",
            "fuzz-jellyfish-2.yaml",
        }
        own = "run", "--cases", "fuzz-jellyfish-2.yaml", "--select", "fuzz/*", "--api", "jellyfish"
        for command in (("replay", "fuzz-jellyfish-2.json"), own):
            assert (tidecheck(*command, *target).returncode, tidecheck(*command).returncode) == (
                1,
                0,
            )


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
def test_a_damaged_replay_file(text, said, tidecheck, tmp_path):
    (tmp_path / "saved.json").write_text(text)
    done = tidecheck("replay", "saved.json")
    assert done.returncode == 2
    assert said in done.stdout
