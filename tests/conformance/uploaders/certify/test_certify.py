import json
import sys

import pytest

from conformance.uploaders.certify.session import Certifier
from simulator import load_scenario, simulate
from tests.helpers import ROOT

UPLOADER = ROOT / "docs/example_uploader/uploader.py"
PYTHON = [sys.executable, "-S", "-E"]  # with no packages, so it can share no code with ours


def failures(command, api, scenario, timeout=60):
    results = Certifier(command, api, timeout).certify(scenario, simulate(load_scenario(scenario)))
    return {r.id.removeprefix(f"{api}/{scenario}/"): r for r in results if r.outcome == "fail"}


@pytest.mark.parametrize("api", ["jellyfish", "platform"])
def test_the_example_uploader_is_certified(api, tidecheck, tmp_path):
    done = tidecheck("certify", "--api", api, "--report", "r.json", "--", *PYTHON, UPLOADER)
    results = json.loads((tmp_path / "r.json").read_text())["results"]
    assert (done.returncode, {result["outcome"] for result in results}) == (0, {"pass"}), (
        done.stdout
    )
    assert len(results) >= 4 * 25


@pytest.mark.parametrize(
    ("old", "new", "api", "scenario", "caught"),
    [
        ("        if suspended:", "        if False:", "platform", "lgs-ignored", "delivery"),
        (
            'case "temp_end":',
            'case "never":',
            "jellyfish",
            "temp-cancelled-and-replaced",
            "delivery",
        ),
        ('case "temp_rate":', 'case "never":', "platform", "temp-across-boundaries", "delivery"),
        ('entry.get("change", {})', "{}", "platform", "dst-spring", "delivery"),
        ("5 * DAY", "50 * DAY", "platform", "flat-schedule", "protocol/refused"),
        ('= resume["by"]', '= "manual"', "platform", "lgs-acknowledged", "events"),
        (
            '"] = programmed',
            '"] = programmed * 2',
            "platform",
            "omnipod-timed-suspend-early",
            "events",
        ),
        ('("alarm", "calibration",', '("alarm",', "jellyfish", "rewind-and-calibrate", "events"),
        (' | {"previous": first}', "", "jellyfish", "manual-suspend", "events"),
        ("device.deactivate.hash", "none", "platform", "manual-suspend", "repeat"),
        (
            '{"deviceId": log[0]["deviceId"]}',
            '{"deviceId": str(os.getpid())}',
            "jellyfish",
            "dst-late",
            "repeat",
        ),
        ('call("PUT"', 'print("PUT"', "platform", "manual-suspend", "protocol/never-closed"),
        ('os.environ["TIDECHECK_API"]', '"jellyfish"', "platform", "manual-suspend", "runs"),
    ],
)
def test_a_broken_copy_fails(old, new, api, scenario, caught, tmp_path):
    assert old in UPLOADER.read_text()
    (tmp_path / "broken.py").write_text(UPLOADER.read_text().replace(old, new))
    assert caught in failures([*PYTHON, str(tmp_path / "broken.py")], api, scenario)


def test_insulin_that_was_never_given_is_counted(tmp_path):
    (tmp_path / "broken.py").write_text(
        UPLOADER.read_text().replace("        if suspended:", "        if False:")
    )
    day = failures([*PYTHON, str(tmp_path / "broken.py")], "platform", "lgs-restarted")[
        "delivery"
    ].differences[0]
    shown, given = (float(amount.removesuffix(" U")) for amount in (day.stored, day.expected))
    assert (day.field, shown - given) == ("2024-05-14", pytest.approx(0.6 * 27 / 60))


@pytest.mark.parametrize(
    ("script", "said"),
    [
        ("sleep 600 & sleep 600", "was still running after 1 s"),
        ("yes", "was still running after 1 s"),
        ("echo token $TIDECHECK_TOKEN $TIDECHECK_PASSWORD; exit 3", "exited with 3"),
        ("kill -9 $$", "was killed by signal 9"),
        ("cmp - {log}", "left nothing in the store"),
    ],
)
def test_a_command_that_goes_wrong(script, said):
    (result,) = failures(["sh", "-c", script], "platform", "dst-spring", timeout=1).values()
    assert said in result.message
    assert "token" not in script or result.response == "token *** ***"


def test_a_command_that_is_not_there_cannot_be_judged(tidecheck):
    done = tidecheck("certify", "--api", "platform", "--", "./no-such-uploader")
    assert (done.returncode, "cannot be started" in done.stdout) == (2, True)
