import re
import subprocess
import sys

import pytest

from reference_impl import Service
from reference_impl.server import create_app, running

NAMES = ("conformance", "reference_impl", "scenarios", "simulator")
CASE = "jellyfish/tuple/timed/ended-early"

USES_THE_FIXTURES = """
import multiprocessing, time, pytest, requests

def test_fixtures(tidecheck_server, tidecheck_history):
    server, history = tidecheck_server, tidecheck_history("lgs-restarted")
    headers = {"x-tidepool-session-token": server.token}
    (upload,) = history.uploads("jellyfish")
    requests.post(f"{server.url}/data/{server.user_id}", json=upload.records, headers=headers)
    assert [r["duration"] for r in server.stored() if r.get("subType") == "status"] == [27 * 60_000]
    assert {record["deviceId"] for record in history.stream("stored")} == {history.device_id}
    full = tidecheck_history(length="1d", scope="full")
    assert full.scope == "full"
    assert sum(full.bolus_per_day().values()) > 0 < sum(full.insulin_per_day().values())
    with pytest.raises(ValueError, match="form must be"):
        history.records("pdf")
    with pytest.raises(Exception, match="did you mean"):
        tidecheck_history("lgs-restartd")
    multiprocessing.Process(target=time.sleep, args=[999], daemon=True).start()  # outlives pytest
"""


@pytest.fixture
def run_pytest(tmp_path):
    def run(*arguments, folder=tmp_path):
        command = [sys.executable, "-m", "pytest", "-q", "-p", "no:hypothesispytest", *arguments]
        options = {"cwd": folder, "text": True}
        return subprocess.run(command, stdout=subprocess.PIPE, timeout=240, **options).stdout

    return run


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)


def test_a_project_keeps_its_own_packages_of_our_names(run_pytest, tmp_path):
    """One is imported before us, one has no __init__.py, and one only after we have run."""
    own = "WHOSE = 'theirs'"
    files = {
        "conformance/__init__.py": own,
        "simulator.py": own,
        "scenarios/units.py": own,
        "later/reference_impl/__init__.py": own,
        "test_own.py": f"""{USES_THE_FIXTURES}
def test_own(monkeypatch):
    monkeypatch.syspath_prepend("later")
    import conformance, reference_impl, scenarios.units, simulator
    for module in (conformance, reference_impl, scenarios.units, simulator):
        assert module.WHOSE == "theirs"
""",
    }
    write(tmp_path, files)
    output = run_pytest("-p", "conformance", "--tidecheck", f"--tidecheck-select={CASE}")
    assert "3 passed" in output


def test_a_project_that_imports_ours_gets_ours(run_pytest, tmp_path):
    files = {
        "scenarios/mine.yaml": "",
        "test_own.py": f"""
import sys
assert not set({NAMES}) & sys.modules.keys(), "the idle plugin has imported something"

import scenarios.units, simulator

def test_history(tidecheck_history):
    assert isinstance(tidecheck_history(length="1d"), simulator.History)
""",
    }
    write(tmp_path, files)
    assert "1 passed" in run_pytest()


def test_the_command_works_beside_packages_of_our_names(tmp_path):
    write(tmp_path, {f"{name}/__init__.py": "raise SystemExit('theirs')" for name in NAMES})
    command = [sys.executable, "-m", "tidepool_conformance", "list", "scenarios"]
    assert b"everyday-530g" in subprocess.run(command, cwd=tmp_path, capture_output=True).stdout


def test_a_failure_under_xdist_and_again_by_its_printed_id(run_pytest, tmp_path):
    write(tmp_path, {"pytest.ini": "", "below/test_own.py": "def test_own(): pass"})
    below = tmp_path / "below"
    with running(create_app(Service("deployed"))) as url:
        options = [f"--tidecheck-url={url}", "--tidecheck-api=jellyfish", "--tidecheck-settle=0"]
        some = "--tidecheck-select=tuple/timed/*", "--tidecheck-exclude=*/overrun*"
        output = run_pytest("-n2", *options, *some, "-k", "ended-early or own", folder=below)
        assert "1 failed, 1 passed" in output
        assert "expectedDuration: expected 7200000, stored nothing" in output
        assert re.search("^tidecheck: not covered: .*exclude", output, re.MULTILINE)

        (printed,) = re.findall(r"^FAILED (\S+)", output, re.MULTILINE)
        output = run_pytest(printed, *options, "--tidecheck-baseline=deployed", folder=below)
        assert output.splitlines()[-1].startswith("1 xfailed in")


def test_a_service_out_of_reach_is_an_error_and_no_failure(run_pytest):
    with running(create_app(Service())) as url:
        pass
    output = run_pytest(f"tidecheck::{CASE}", f"--tidecheck-url={url}", "--tidecheck-api=jellyfish")
    assert "could not judge" in output
    assert output.splitlines()[-1].startswith("1 error in")


def test_an_id_that_is_not_there(run_pytest):
    assert "there is no case 'jellyfish/none'" in run_pytest(
        "tidecheck::jellyfish/none", "--tidecheck-api=jellyfish"
    )
