"""`run`, `list` and `explain`, as a user types them."""

import json
import shlex
import socket
import subprocess
from xml.etree import ElementTree

import pytest
import yaml

from reference_impl import Service
from reference_impl.server import create_app, running
from tests.conformance.backends.test_casefiles import OWN
from tests.helpers import Client, basal

NESTS = "jellyfish/tuple/repeated/with-payloads"
LOGIN = {"TIDECHECK_USERNAME": "ann@example.org", "TIDECHECK_PASSWORD": "correct-horse"}


@pytest.fixture
def url():
    with running(create_app(Service("deployed"))) as url:
        yield url


def against(url, api="jellyfish"):
    return "run", "--url", url, "--api", api, "--settle", 0


def test_the_whole_suite_passes_on_the_reference(tidecheck, tmp_path):
    # The CI job in the backend guide, which is run as a test, does the same for the platform.
    reports = "--report", "r.json", "--report", "r.xml"
    done = tidecheck("run", "--api", "jellyfish", "--jobs", 2, *reports)
    report = json.loads((tmp_path / "r.json").read_text())
    assert (done.returncode, report["format"], report["verdict"]) == (0, 1, "pass")
    assert {result["outcome"] for result in report["results"]} == {"pass"}
    assert all(result["requirements"] for result in report["results"])
    assert len(ElementTree.parse(tmp_path / "r.xml").findall(".//testcase")) == len(
        report["results"]
    )


def test_a_failure_says_enough_to_reproduce_it(tidecheck, url, tmp_path):
    done = tidecheck(
        *against(url), "--select", "tuple/repeated/*", "--traffic", "--report", "r.json", env=LOGIN
    )
    assert done.returncode == 1
    assert "requirement: repeat.changes-nothing (must)" in done.stdout
    assert 'payload.suspended.cause: expected "low_glucose", stored nothing' in done.stdout
    client, text = Client(url, *LOGIN.values()), (tmp_path / "r.json").read_text()
    assert "> POST" in done.stderr
    assert not any(
        secret in done.stdout + done.stderr + text for secret in [*LOGIN.values(), client.token]
    )

    (failure,) = (result for result in json.loads(text)["results"] if result["outcome"] == "fail")
    assert "(1 fail)" in tidecheck(*shlex.split(failure["reproduce"])[1:]).stdout
    other = Client(url, "bob")
    variables = f"TIDECHECK_TOKEN={other.token} TIDECHECK_USER_ID={other.user}"
    subprocess.run(
        ["bash", "-ec", f"export no_proxy=127.0.0.1 {variables}; {failure['curl']}"], check=True
    )
    assert "suspended" in other.stored()[0]["payload"]["suspended"]


def test_a_baseline_is_made_kept_and_outgrown(tidecheck, url, tmp_path):
    baseline, select = (
        tmp_path / "known.yaml",
        ("--select", "tuple/repeated/*", "--baseline", "known.yaml"),
    )
    assert tidecheck(*against(url), *select, "--update-baseline").returncode == 0
    assert yaml.safe_load(baseline.read_text())["known"][0]["cases"] == [NESTS]
    baseline.write_text(f"# ours\nformat: 1\nknown: [{{reason: ticket 7, cases: [{NESTS}]}}]\n")
    assert "1 known" in tidecheck(*against(url), *select).stdout
    mended = tidecheck("run", *select)
    assert mended.returncode == 1
    assert "now passes, but the baseline lists it: ticket 7" in mended.stdout
    assert tidecheck("run", *select, "--update-baseline").returncode == 0
    assert baseline.read_text() == "# ours\nformat: 1\nknown: []\n"


def test_data_sets_are_deleted_and_strangers_data_is_respected(tidecheck, url):
    client = Client(url, *LOGIN.values())
    token = {"TIDECHECK_TOKEN": client.token, "TIDECHECK_USER_ID": client.user}
    for _ in range(2):
        assert (
            tidecheck(*against(url, "platform"), "--requirement", "prime.*", env=token).returncode
            == 0
        )
    assert client.stored(type="deviceEvent") == []
    client.post(f"/data/{client.user}", json=basal("10:00"))
    done = tidecheck(*against(url), env=token)
    assert (done.returncode, len(client.stored(type="basal,deviceEvent"))) == (2, 1)
    assert "--allow-existing-data" in done.stdout


def test_own_cases_run_beside_ours(tidecheck, tmp_path):
    (tmp_path / "own.yaml").write_text(OWN, encoding="utf-16")
    assert (
        "(4 pass)"
        in tidecheck(
            "run", "--cases", "own.yaml", "--select", "mine/*", "--select", "batch/mixed"
        ).stdout
    )


def test_a_dead_port_cannot_be_judged(tidecheck, tmp_path):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        done = tidecheck(
            *against(f"http://127.0.0.1:{unused.getsockname()[1]}"), "--report", "r.json"
        )
    assert (done.returncode, json.loads((tmp_path / "r.json").read_text())["verdict"]) == (
        2,
        "error",
    )
    assert "connection failed" in done.stdout


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["run", "--select", "tuple/opne"], "did you mean 'tuple/open'"),
        (["run", "--url", "http://127.0.0.1:1"], "--url needs --api"),
        (["run", "--report", "r.pdf"], "must end in"),
        (["run", "--baseline", "none.yaml"], "none.yaml: cannot be read"),
        (["explain", "status.tuple-close"], "did you mean 'status.tuple-closed'"),
    ],
)
def test_a_mistake_in_usage_is_exit_2(tidecheck, arguments, said):
    done = tidecheck(*arguments)
    assert done.returncode == 2
    assert said in done.stdout + done.stderr


def test_list_and_explain(tidecheck):
    listed = {line.split()[0] for line in tidecheck("list").stdout.splitlines()}
    assert {
        "status.tuple-closed",
        NESTS,
        "stream/gap",
        "lgs-ignored",
        "jellyfish.payload-nests",
    } <= listed
    assert "jellyfish/tuple/two-uploads" in tidecheck("explain", "status.tuple-closed").stdout
    assert "Erratum day-zero" in tidecheck("explain", "example/v1/previous-missing").stdout
