"""One history, read early, read after the memory has wrapped, or had on another pump."""

import pytest

from simulator import load_scenario, parse_scenario, simulate
from simulator.pump import load_pump
from simulator.run import Incapable, on_pump
from tests.simulator.histories import basals, events, history

MINUTE = 60_000
HOUR = 60 * MINUTE


@pytest.fixture(scope="module")
def day():
    return history(
        ("02:00", "suspend", {"for": "1h"}),
        ("05:00", "temp_basal", {"percent": 50, "for": "4h"}),
    )


def test_a_download_in_the_middle_of_a_suspend_leaves_it_open(day):
    early = day.download(at=day.midway_through("suspend"))
    assert basals(early) == ["00:00 120/360 scheduled 1", "02:00 30 suspend < scheduled 1"]
    assert events(early, "status")[0]["annotations"] == [{"code": "status/incomplete-tuple"}]
    assert [entry["event"] for entry in early.records("log")][-2:] == ["suspend", "download"]
    assert events(day, "status")[0]["duration"] == HOUR


def test_a_wrapped_memory_opens_with_the_temp_that_is_running(day):
    wrapped = day.download(since=day.start + 7 * HOUR)
    assert basals(wrapped) == ["06:00 180 temp 1 < scheduled 2", "09:00 180 scheduled 2"]
    device, schedule, temp, *_ = wrapped.records("log")
    assert (device["deviceTime"], schedule["rate"]) == ("2024-07-10T06:00:00", 2)
    assert (temp["event"], temp["rate"], temp["programmed"]) == ("temp_start", 1, 3 * HOUR)


def test_the_memory_does_not_wrap_into_a_suspend(day):
    assert day.download(since=day.start + 150 * MINUTE).records("log") == day.records("log")


@pytest.mark.parametrize(
    "name", ["travel-date-line", "clock-drift", "dst-late", "everyday-omnipod"]
)
def test_an_early_download_is_the_same_as_a_shorter_run(name):
    scenario = load_scenario(name)
    whole, short = simulate(scenario), simulate(scenario, length="7h13m")
    for form in ("log", "stored"):
        assert whole.download(at=short.end).records(form) == short.records(form)


def test_a_replacement_pump_takes_over_with_an_id_of_its_own():
    whole = simulate(load_scenario("everyday-530g"))
    new = whole.download(since=whole.start + 80 * HOUR).with_id("second")
    old = whole.download(at=new.start)
    assert new.device_id != old.device_id == whole.device_id
    insulin = [sum(each.insulin_per_day().values()) for each in (old, new, whole)]
    assert insulin[0] + insulin[1] == pytest.approx(insulin[2])


def test_another_pump_has_its_own_steps_and_limits():
    scenario = {"format": 1, "pump": "tandem-tslim", "timezone": "UTC", "start": "2024-07-10"}
    scenario |= {"length": "1d", "schedules": {"A": {"00:00": 0.688}}}
    scenario["events"] = [{"at": "2024-07-10", "do": "temp_basal", "percent": 250, "for": "20h"}]
    moved = simulate(on_pump(parse_scenario(scenario), load_pump("omnipod")))
    # 195% of 0.7 is 1.365, which an OmniPod cuts to hundredths.
    assert basals(moved) == ["00:00 720 temp 1.36 < scheduled 0.7", "12:00 720 scheduled 0.7"]
    assert moved.device_id.startswith("InsOmn-")


@pytest.mark.parametrize(
    ("name", "pump", "cause"),
    [
        ("auto-mode-670g", "minimed-530g", "needs `auto_mode`"),
        ("predictive-670g", "minimed-530g", "needs `predictive_suspend`"),
        ("temp-cancelled-and-replaced", "tandem-tslim", "sets no temp basal by rate"),
        ("bolus-kinds", "phone-app", "gives no square bolus"),
    ],
)
def test_a_pump_that_cannot_run_a_scenario_says_why(name, pump, cause):
    with pytest.raises(Incapable, match=cause):
        on_pump(load_scenario(name), load_pump(pump))


def test_an_omnipod_has_its_temp_cancelled_for_a_switch_of_schedule():
    scenario = parse_scenario(
        {
            "format": 1,
            "pump": "omnipod",
            "timezone": "UTC",
            "start": "2024-03-08 00:00",
            "length": "3h",
            "schedules": {"A": {"00:00": 1}, "B": {"00:00": 2}},
            "events": [
                {"at": "2024-03-08 00:00", "do": "temp_basal", "percent": 50, "for": "3h"},
                {"at": "2024-03-08 01:00", "do": "switch_schedule", "to": "B"},
            ],
        }
    )
    fitted = basals(simulate(on_pump(scenario, load_pump("omnipod"))))
    assert fitted[1:] == ["01:00 120 scheduled 2"]
    assert basals(simulate(scenario))[1:] == ["01:00 120 temp 1 < scheduled 2"]


def test_everyday_life_does_without_what_the_pump_lacks():
    moved = simulate(on_pump(load_scenario("everyday-670g"), load_pump("omnipod")), scope="full")
    kinds = {record.get("deliveryType", record["type"]) for record in moved.records()}
    assert "wizard" in kinds
    assert not kinds & {"automated", "cbg"}


@pytest.mark.parametrize("name", ["lgs-lockout", "every-alarm", "everyday-530g", "bolus-kinds"])
def test_its_own_pump_changes_nothing(name):
    scenario = load_scenario(name)
    moved = on_pump(scenario, load_pump("minimed-530g"))
    assert simulate(moved, scope="full").records() == simulate(scenario, scope="full").records()
