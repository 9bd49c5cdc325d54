"""What each pump does, against times and rates worked out by arithmetic."""

import pytest

from simulator import load_scenario, simulate
from tests.simulator.histories import basals, events, history

HALF = ("05:00", "temp_basal", {"percent": 50, "for": "4h"})


def test_a_temp_is_split_at_a_boundary_and_nested_under_a_suspend():
    assert basals(history(HALF, ("05:30", "suspend", {"for": "1h"}))) == [
        "00:00 300/360 scheduled 1",
        "05:00 30/60 temp 0.5 < scheduled 1",
        "05:30 30 suspend < temp 0.5 < scheduled 1",
        "06:00 30 suspend < temp 1 < scheduled 2",
        "06:30 150 temp 1 < scheduled 2",
        "09:00 180 scheduled 2",
    ]


def test_temps_cancelled_and_replaced_and_a_switch_of_schedule():
    rate = ("07:00", "temp_basal", {"rate": 0.35, "for": "2h"})
    made = history(
        HALF, rate, ("08:00", "switch_schedule", {"to": "B"}), ("08:30", "cancel_temp", {})
    )
    assert basals(made)[2:] == [
        "06:00 60/180 temp 1 < scheduled 2",
        "07:00 60/120 temp 0.35 < scheduled 2",
        "08:00 30/60 temp 0.35 < scheduled 0.5",
        "08:30 210 scheduled 0.5",
    ]


@pytest.mark.parametrize(
    ("details", "minutes", "by", "resumed", "then"),
    [
        (
            {"response": "acknowledged"},
            120,
            "automatic",
            {"cause": "timed_out", "user_intervention": "acknowledged"},
            "temp",
        ),
        (
            {"response": "ignored"},
            120,
            "automatic",
            {"cause": "timed_out", "user_intervention": "ignored"},
            "scheduled",
        ),
        ({"for": "27m"}, 27, "manual", {"cause": "user_restart_basal"}, "temp"),
    ],
)
def test_the_three_endings_of_a_low_glucose_suspend(details, minutes, by, resumed, then):
    made = history(HALF, ("06:10", "low_glucose_suspend", {"threshold": 80, **details}))
    (status,) = events(made, "status")
    assert (status["duration"], status["reason"]) == (
        minutes * 60_000,
        {"suspended": "automatic", "resumed": by},
    )
    assert status["payload"] == {
        "suspended": {"cause": "low_glucose", "threshold": 80},
        "resumed": resumed,
    }
    assert basals(made)[4].split()[2] == then
    assert len(events(made, "alarm")) == 1 + (details.get("response") == "ignored")


def suspends(name):
    found = events(simulate(load_scenario(name)), "status")
    return [(status["deviceTime"][11:16], status["duration"] // 60_000) for status in found]


def test_a_long_low_suspends_again_only_after_the_lockout():
    assert suspends("lgs-lockout") == [("01:00", 120), ("07:00", 120)]


def test_a_predictive_suspend_follows_the_forecast():
    # Falling 8/9 a minute from 160, the forecast for 30 min on is at most 65 + 20 from 01:55.
    # Rising 0.8 a minute from 78 at 03:00, at 03:10 it is 86, with a forecast of 110.
    assert suspends("predictive-670g") == [("01:55", 75)]


@pytest.mark.parametrize(
    ("lasts", "lengths", "alarms"),
    [
        ("10m", {"duration": 600_000, "expectedDuration": 3_600_000}, 0),
        ("90m", {"duration": 5_400_000}, 1),
    ],
)
def test_an_omnipod_waits_for_the_user_and_forgets_its_temp(lasts, lengths, alarms):
    made = history(
        HALF, ("06:30", "timed_suspend", {"programmed": "1h", "for": lasts}), pump="omnipod"
    )
    (status,) = events(made, "status")
    assert {key: value for key, value in status.items() if "uration" in key} == lengths
    assert (len(events(made, "alarm")), basals(made)[-1].split()[2]) == (alarms, "scheduled")
    assert events(made, "status", "jellyfish")[0]["duration"] == 3_600_000


def test_an_omnipod_is_suspended_to_set_its_clock():
    made = history(("08:00", "set_clock", {"by": "+1h"}), pump="omnipod")
    (status,), (change,) = events(made, "status"), events(made, "timeChange")
    assert (status["time"][11:19], status["duration"], change["time"][11:19]) == (
        "07:59:30",
        60_000,
        "08:00:00",
    )


def test_an_omnipod_cuts_a_percent_temp_to_hundredths():
    temp = ("01:00", "temp_basal", {"percent": 155, "for": "1h"})
    assert (
        "temp 2.24 <" in basals(history(temp, pump="omnipod", schedules={"A": {"00:00": 1.45}}))[1]
    )


def test_an_expired_pod_carries_its_status():
    made = simulate(load_scenario("omnipod-pod-expiry"))
    warning, expiry = events(made, "alarm")
    (status,) = events(made, "status")
    assert (warning["deviceTime"], expiry["alarmType"]) == ("2024-05-16T19:00:00", "no_delivery")
    assert (expiry["status"], status["duration"]) == (status["id"], 250 * 60_000)
    assert events(made, "alarm", "platform")[1]["status"]["reason"]["suspended"] == "automatic"
    assert events(made, "status", "platform") == []


def test_a_flat_schedule_stays_within_five_days_and_a_tandem_splits_at_midnight():
    flat = {"length": "7d", "schedules": {"A": {"00:00": 1}}}
    assert basals(history(**flat)) == ["00:00 7200 scheduled 1", "00:00 2880 scheduled 1"]
    assert basals(history(pump="tandem-tslim", **flat)) == ["00:00 1440 scheduled 1"] * 7


def test_auto_mode():
    made = history(("01:00", "auto_mode", {"for": "12m", "rates": [0.3, 0]}), pump="minimed-670g")
    assert basals(made)[1:4] == [
        "01:00 5 automated 0.3",
        "01:05 5 automated 0",
        "01:10 2 automated 0.3",
    ]


def test_a_history_that_ends_suspended():
    made = history(("11:00", "suspend", {}))
    (status,) = events(made, "status")
    assert (status["duration"], status["annotations"]) == (0, [{"code": "status/incomplete-tuple"}])
    assert made.insulin_per_day() == {"2024-07-10": 6 * 1 + 5 * 2}


def test_the_log_has_no_duration_that_the_pump_could_not_know():
    log = history(HALF, ("05:30", "suspend", {"for": "1h"})).records("log")
    assert [entry["index"] for entry in log] == list(range(len(log)))
    assert not {"time", "duration", "timezoneOffset"} & {key for entry in log for key in entry}
    assert [entry["event"] for entry in log if "programmed" in entry] == ["temp_start"]


def test_mishaps():
    def sent(name):
        uploads = simulate(load_scenario(name)).uploads("jellyfish")
        return [
            [r.get("status") or r.get("subType") or r["type"] for r in u.records] for u in uploads
        ]

    (whole, again), (lossy,) = sent("upload-repeated"), sent("upload-lost-event")
    assert whole == again == [record for part in sent("upload-split") for record in part]
    assert [whole.count(k) - lossy.count(k) for k in ("suspended", "resumed", "basal")] == [1, 1, 1]
    assert sent("upload-out-of-order")[1] == ["suspended", "basal"]
