import json
import shutil
import subprocess
from pathlib import Path

import pytest

from conformance.backends.comparison.compare import as_expected, compare
from simulator import load_scenario, simulate
from tests.helpers import serving

FOLDER = Path(__file__).parent / "npm"


@pytest.mark.parametrize("rules", ["documented", "deployed"])
def test_tidepools_client_logs_in_uploads_and_reads_back(rules, needs):
    needs(shutil.which("node"), "Node is not installed")
    needs(
        (FOLDER / "node_modules").is_dir(),
        "run: npm install --prefix tests/reference_impl/server/npm",
    )
    scenario = load_scenario("lgs-acknowledged")
    histories = {api: simulate(scenario, device_id=api) for api in ("jellyfish", "platform")}
    uploads = json.dumps({api: history.records(api) for api, history in histories.items()})
    with serving("--rules", rules) as (url, _):
        command = ["node", FOLDER / "upload.js", url]
        done = subprocess.run(command, input=uploads, capture_output=True, text=True, timeout=60)
    assert done.returncode == 0, done.stderr
    seen = json.loads(done.stdout)
    truth = [record for history in histories.values() for record in history.records("stored")]
    assert compare(as_expected(truth), seen["stored"]).differences == ()
    assert (seen["duplicates"], [each["deviceId"] for each in seen["sets"]]) == ([], ["platform"])
