"""Boluses, glucose, settings and overrides. The 530G gives 1.5 U a minute, in steps of 0.025."""

import pytest

from simulator import InputError, bundled_scenarios, load_scenario, simulate
from tests.simulator.histories import basals, history, of_type, own_fields

HOUR = 3_600_000
DUAL = {"normal": 3, "extended": 2, "for": "2h"}


@pytest.mark.parametrize(
    ("bolus", "then", "expected"),
    [
        ({"normal": 3}, ("01:02", "suspend", {}), {"subType": "normal", "normal": 3}),
        (
            {"normal": 3},
            ("01:00:41", "alarm", {"type": "occlusion"}),
            {"subType": "normal", "normal": 1.025, "expectedNormal": 3},
        ),
        (
            {"extended": 2, "for": "2h"},
            ("01:30", "suspend", {}),
            {"subType": "square", "extended": 0.5, "duration": HOUR // 2}
            | {"expectedExtended": 2, "expectedDuration": 2 * HOUR},
        ),
        (
            DUAL,
            ("01:30", "temp_basal", {"percent": 0, "for": "1h"}),
            {"subType": "dual/square", "normal": 3, "extended": 2, "duration": 2 * HOUR},
        ),
        (
            DUAL,
            ("01:01", "cancel_bolus", {}),
            {"subType": "dual/square", "normal": 1.5, "extended": 0, "duration": 0}
            | {"expectedNormal": 3, "expectedExtended": 2, "expectedDuration": 2 * HOUR},
        ),
    ],
)
def test_a_bolus_shows_what_was_delivered(bolus, then, expected):
    made = history(("01:00", "bolus", bolus), then)
    assert [own_fields(each) for each in of_type(made, "bolus")] == [expected]
    units = expected.get("normal", 0) + expected.get("extended", 0)
    assert made.bolus_per_day() == {"2024-07-10": units}


def test_a_bolus_that_is_still_running_is_in_the_log_alone():
    made = history(("11:00", "bolus", DUAL))
    assert of_type(made, "bolus") == []
    assert made.records("log")[-2]["event"] == "bolus_start"


@pytest.mark.parametrize(
    ("first", "cause"),
    [(("suspend", {}), "still suspended"), (("bolus", DUAL), "still being delivered")],
)
def test_a_bolus_that_the_pump_is_in_no_state_for(first, cause):
    with pytest.raises(InputError, match=cause):
        history(("01:00", *first), ("01:30", "bolus", DUAL))


def test_the_calculator_follows_the_settings_and_the_insulin_on_board():
    made = history(
        ("01:00", "bolus", {"normal": 2}),
        ("02:00", "change_settings", {"carb_ratio": {"00:00": 20, "03:00": 12}}),
        ("03:00", "wizard", {"carbs": 60, "glucose": 220}),
    )
    (wizard,) = of_type(made, "wizard", "platform")
    assert wizard["insulinOnBoard"] == 1  # half of 2 U, after two of its four hours
    assert wizard["recommended"] == {"carb": 5, "correction": 2, "net": 6}
    assert wizard["bolus"]["normal"] == 6


def test_each_form_links_a_wizard_to_its_bolus_in_its_own_way():
    made = history(("03:00", "wizard", {"carbs": 30, "glucose": 180}))
    assert of_type(made, "bolus", "platform") == []
    assert of_type(made, "bolus", "jellyfish") == [of_type(made, "wizard", "jellyfish")[0]["bolus"]]
    (wizard,) = of_type(made, "wizard")
    assert wizard["bolus"] == of_type(made, "bolus")[0]["id"]
    assert (wizard["units"], wizard["bgInput"]) == ("mmol/L", pytest.approx(9.99135))
    assert wizard["bgTarget"] == pytest.approx({"low": 5.55075, "high": 6.6609}, abs=1e-5)


def test_editing_the_running_schedule_changes_delivery_and_the_settings():
    made = history(("03:00", "change_settings", {"schedules": {"A": {"00:00": 1.5}}}))
    assert basals(made) == ["00:00 180/360 scheduled 1", "03:00 540 scheduled 1.5"]
    before, after = (each["basalSchedules"]["A"] for each in of_type(made, "pumpSettings"))
    assert before == [{"start": 0, "rate": 1}, {"start": 6 * HOUR, "rate": 2}]
    assert after == [{"start": 0, "rate": 1.5}]
    log = made.records("log")
    assert (log[0]["basalSchedules"]["A"], log[-1]["basalSchedules"]["A"]) == (before, after)


def test_an_override_that_another_replaces_keeps_its_programmed_length():
    made = history(
        ("01:00", "override", {"type": "sleep", "for": "8h"}),
        ("06:00", "override", {"type": "physicalActivity", "for": "1h"}),
        pump="tandem-tslim",
    )
    lengths = [(r["duration"], r.get("expectedDuration")) for r in of_type(made, "deviceEvent")]
    assert lengths == [(5 * HOUR, 8 * HOUR), (HOUR, None)]


@pytest.mark.parametrize("name", [name for name in bundled_scenarios() if name.startswith("lgs")])
def test_a_low_glucose_suspend_comes_with_the_first_low_reading(name):
    made = simulate(load_scenario(name), scope="full")
    suspend = next(entry for entry in made.records("log") if entry["event"] == "suspend")
    threshold = suspend["details"]["threshold"]
    low = next(each for each in of_type(made, "cbg", "platform") if each["value"] <= threshold)
    assert low["deviceTime"] == suspend["deviceTime"]


def test_a_trace_in_mmol_suspends_when_it_reaches_the_threshold():
    glucose = {"2024-07-10 00:00": 7.9, "2024-07-10 04:00": 3.1}
    made = history(sensor={"units": "mmol/L", "threshold": 3.9, "glucose": glucose})
    assert basals(made)[1].startswith("03:25 120 suspend")  # 3.9 stands for 70 mg/dL, or 3.89


@pytest.mark.parametrize("name", ["everyday-530g", "everyday-omnipod", "everyday-tandem"])
def test_the_full_scope_adds_three_meals_a_day_and_changes_nothing_else(name):
    core, full = (simulate(load_scenario(name), scope=scope) for scope in ("core", "full"))
    assert of_type(full, "basal") == of_type(core, "basal")
    assert {record["type"] for record in core.records()} == {"basal", "deviceEvent"}
    assert 19 <= len(of_type(full, "wizard")) <= 21  # one lapses if the pump is suspended


def test_an_app_sends_each_dose_twice_and_deletes_what_it_did_not_replace():
    made = simulate(load_scenario("closed-loop-app"))
    held, running, deleted = {}, 0, 0
    for upload in made.uploads("platform"):
        held |= {record["origin"]["id"]: record for record in upload.records}
        running += sum("annotations" in record for record in upload.records)
        deleted += len([held.pop(id) for id in upload.deleted])
        assert {record["origin"]["id"] for record in upload.stored} == held.keys()
    assert running == len(of_type(made, "basal")) - 1  # 12:43 to 12:45 falls between two uploads
    assert running > deleted > 0
    assert held == {record["origin"]["id"]: record for record in made.records("platform")}
