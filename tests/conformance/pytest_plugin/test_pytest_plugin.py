import subprocess
import sys

import pytest

from reference_impl import Service
from reference_impl.server import create_app, running

OWN = """
import sys, requests

def test_idle():
    assert not {"reference_impl", "simulator.engine"} & sys.modules.keys()

def test_fixtures(tidecheck_server, tidecheck_history):
    server, history = tidecheck_server, tidecheck_history("lgs-restarted")
    headers = {"x-tidepool-session-token": server.token}
    url = f"{server.url}/data/{server.user_id}"
    requests.post(url, json=history.records("jellyfish"), headers=headers)
    assert [r["duration"] for r in server.stored() if r.get("subType") == "status"] == [27 * 60_000]
"""


@pytest.fixture
def run_pytest(tmp_path):
    def run(*arguments):
        command = [sys.executable, "-m", "pytest", "-q", *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout

    return run


def test_it_does_nothing_until_asked(run_pytest, tmp_path):
    (tmp_path / "test_own.py").write_text(OWN)
    assert "2 passed" in run_pytest()


def test_the_suite_as_items_under_xdist(run_pytest):
    with running(create_app(Service("deployed"))) as url:
        options = [f"--tidecheck-url={url}", "--tidecheck-api=jellyfish", "--tidecheck-settle=0"]
        options.append("--tidecheck-select=tuple/timed/*")
        output = run_pytest("-n2", *options)
        assert "1 failed, 2 passed" in output
        assert "expectedDuration: expected 7200000, stored nothing" in output
        assert "2 passed, 1 xfailed" in run_pytest(*options, "--tidecheck-baseline=deployed")
