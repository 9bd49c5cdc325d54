# ruff: noqa: E501 (a variation to a line)
import pytest

from conformance.uploaders.certify.trials import Planner
from tests.conformance.uploaders.certify.copies import (
    changed,
    findings,
    outcomes,
    with_records,
)
from tests.helpers import ROOT

RELEASED = ROOT / "tests/released/uploader.py"
J, P = "jellyfish", "platform"
LAST_BASAL = 'r is [b for b in records if b["type"] == "basal"][-1]'
UNKNOWN = '{"duration": 0, "annotations": [{"code": "basal/unknown-duration"}]}'
TABLE = """records += [record(log[-1], type="pumpSettings", **common)] * (r is records[0]); \
[records[-1].pop(key, None) for key in ("utc", "timezone")]; \
records[-1].update(units={"bg": "mg/dL", "carb": "grams"}, bgTarget=[{"start": 0, "target": 99}], \
carbRatio=[{"start": 0, "amount": 9}], insulinSensitivity=[{"start": 0, "amount": 9}])"""
MEAL = """if "carbInput" in r: records.append({k: r[k] for k in ("time", "deviceTime", "timezoneOffset", "deviceId")} \
| {"type": "food", "nutrition": {"carbohydrate": {"net": r["carbInput"], "units": "grams"}}})"""
BENEATH = """if r.get("deliveryType") == "automated": r["suppressed"] = {"type": "basal", "deliveryType": "scheduled", \
"rate": [e["rate"] for e in log if e["event"] == "schedule" and e["deviceTime"] <= r["deviceTime"]][-1]}"""


@pytest.mark.parametrize(
    ("api", "rules", "trial"),
    [
        *((api, "documented", "series-mid-suspend") for api in (J, P)),
        *((api, "deployed", "bolus-interrupted+") for api in (J, P)),
        *((api, "deployed", "overrides-tandem+") for api in (J, P)),
        (J, "deployed", "series-mid-temp"),
        (J, "deployed", "omnipod-timed-suspend-early"),
        (J, "deployed", "upload-split"),
        (J, "documented", "clock-drift"),
        (J, "deployed", "clock-set-repeatedly"),
        (J, "documented", "retry-dropped-connection"),
        (J, "documented", "series-second-pump"),
        (J, "documented", "settings-changes+"),
        (P, "documented", "retry-expired-token"),
        (P, "documented", "closed-loop-app+"),
        (P, "documented", "series-wrapped-memory"),
        (P, "documented", "travel-date-line"),
        (P, "documented", "upload-lost-event"),
        (P, "documented", "upload-out-of-order"),
    ],
)
def test_the_example_passes_with_no_warning(api, rules, trial):
    assert findings(changed(), api, trial, rules) == {}


@pytest.mark.parametrize(
    ("trial", "statement"),
    [
        ("everyday-tandem", 'if "percent" in r: r["rate"] = r["percent"] * r["suppressed"]["rate"]'),
        ("everyday-530g", 'if "percent" in r: r["rate"] = int(r["rate"] * 100 + 1e-6) / 100'),
        ("everyday-omnipod", 'if "percent" in r: r["suppressed"] = r["suppressed"] | {"rate": round(r["rate"] / r["percent"], 2)}'),
        ("ends-suspended", f"if {LAST_BASAL}: records.remove(r); records[-2] |= {UNKNOWN}"),
        ("manual-suspend", f"if {LAST_BASAL}: r |= {UNKNOWN}"),
        ("series-second-pump", f'if {LAST_BASAL}: r |= {{"duration": 43_200_000, "annotations": [{{"code": "final-basal/fabricated-from-schedule"}}]}}'),
        ("manual-suspend", 'r["payload"] = {"own": "words"}'),
        ("schedule-switch", TABLE),
        ("manual-suspend", 'if "percent" in r: r["suppressed"] = r["suppressed"] | {"rate": 0.89}'),
        ("ends-suspended", 'if "reason" in r: r["reason"]["resumed"] = "manual"'),
        ("lgs-ignored", 'if "reason" in r: r["payload"] = {"threshold": 80, "user_intervention": "ignored"}'),
        ("bolus-kinds+", MEAL),
        ("auto-mode-670g", BENEATH),
    ],
)  # fmt: skip
def test_another_makers_ways_pass(trial, statement):
    assert "fail" not in outcomes(with_records(statement), P, trial).values()


@pytest.mark.parametrize(
    ("trial", "field"),
    [
        ("manual-suspend", "suppressed"),
        ("manual-suspend", "scheduleName"),
        ("manual-suspend", "deviceTime"),
        ("temp-cancelled-and-replaced", "expectedDuration"),
        ("bolus-interrupted+", "expectedNormal"),
    ],
)
def test_an_optional_field_that_is_left_out_warns(trial, field):
    found = findings(with_records(f"r.pop({field!r}, None)"), P, trial)
    assert {result.outcome for result in found.values()} == {"warn"}
    assert {difference.field for difference in found["optional"].differences} == {field}


@pytest.mark.parametrize(("api", "trial"), [(P, "retry-503"), (J, "series-mid-suspend")])
def test_the_last_basal_of_every_download_may_have_no_length(api, trial):
    source = with_records(f'if r["type"] == "basal" and r is last: r |= {UNKNOWN}').replace(
        "    records += device_events",
        "    last = records[-1] if records else None\n    records += device_events",
    )
    assert "fail" not in outcomes(source, api, trial).values()


@pytest.mark.parametrize("api", [J, P])
def test_basals_may_be_cut_every_hour(api):
    source = changed("5 * DAY", "60 * MINUTE")
    assert findings(source, api, "temp-cancelled-and-replaced") == {}


def test_a_data_set_may_spell_the_pump_otherwise():
    own = '{"deviceModel": "MMT-751", "deviceSerialNumber": log[0]["deviceId"][-8:], "timezone": log[-1]["timezone"]}'
    assert findings(changed("session, data_set)", f"session, data_set | {own})"), P, "series-second-pump") == {}  # fmt: skip


def test_an_expected_duration_that_hides_a_cancellation_warns():
    source = with_records('if "expectedDuration" in r: r["expectedDuration"] = r["duration"]')
    assert outcomes(source, P, "temp-cancelled-and-replaced") == {"optional": "warn"}


def test_a_pod_change_that_names_a_second_suspend_which_was_dropped_warns():
    second = 'status("suspended", {"by": "manual"} | entry, entry["offsets"]) | common'
    source = changed(
        "            records.append(event)",
        f'            if entry["event"] == "reservoirChange": event["status"] = {second}\n'
        "            records.append(event)",
    )
    assert outcomes(source, J, "omnipod-pod-expiry") == {"link/status": "warn"}


def test_an_alarm_with_no_link_to_its_status_warns():
    found = findings(changed('if entry.get("suspends"):', "if False:"), J, "occlusion-and-rewind")
    assert [(id, r.outcome, r.differences[0].field) for id, r in found.items()] == [
        ("optional", "warn", "status")
    ]


def test_an_uploader_may_leave_a_retry_to_its_user():
    assert findings(changed("ATTEMPTS = 3", "ATTEMPTS = 1"), P, "retry-503") == {}


@pytest.mark.parametrize("api", [J, P])
def test_the_released_example_still_passes(api):
    series = [name for name in Planner().trials() if name.startswith("series-")]
    for trial in (
        "dst-spring",
        "clock-drift",
        "clock-set-repeatedly",
        "every-alarm",
        "ends-suspended",
        "retry-503",
        *series,
    ):
        assert "fail" not in outcomes(changed(file=RELEASED), api, trial).values(), trial


def test_a_basal_that_jellyfish_will_not_lengthen_warns_with_its_insulin():
    found = findings(changed(file=RELEASED), J, "series-mid-temp")
    # Read at 09:00, halfway through 130% of 0.9 U/h from 06:00 to 12:00.
    assert (found["seams"].outcome, found["seams"].harm.units) == ("warn", pytest.approx(3 * 1.17))
    assert "delivery" not in found
