"""Bootstrapping to UTC. The table's offsets are what Tidepool's own uploader gives."""

import pytest

from simulator import load_scenario, simulate
from tests.simulator.histories import basals, events, history


def offsets(record):
    return record["timezoneOffset"], record["clockDriftOffset"], record["conversionOffset"]


@pytest.mark.parametrize(
    ("moved", "before"),
    [
        ("+1h", (-480, 0, 0)),
        ("+4m", (-420, -240000, 0)),
        ("-4m", (-420, 240000, 0)),
        ("+15m59s", (-420, -959000, 0)),
        ("+16m", (-450, 840000, 0)),
        ("-14m59s", (-420, 899000, 0)),
        ("-15m", (-390, -900000, 0)),
        ("+45m", (-450, -900000, 0)),
        ("-45m", (-360, -900000, 0)),
        ("+3h2m30s", (-600, -150000, 0)),
        ("+12h", (300, 0, -86400000)),
        ("-12h", (300, 0, 0)),
        ("+24h", (-420, 0, -86400000)),
        ("-26h14m", (-300, 840000, 86400000)),
        ("-26h15m", (-420, 0, 94500000)),
        ("+366d3m", (-420, 0, -31622580000)),
    ],
)
def test_the_offsets_before_a_change(moved, before):
    made = history(("08:00", "set_clock", {"by": moved}), timezone="America/Los_Angeles")
    records, (change,) = made.records("stored"), events(made, "timeChange")
    assert offsets(records[0]) == before
    assert offsets(records[-1]) == offsets(change) == (-420, 0, 0)
    assert (change["time"], change["change"]["to"]) == (
        "2024-07-10T15:00:00.000Z",
        "2024-07-10T08:00:00",
    )


def test_the_schedule_follows_the_pumps_clock_and_a_temp_does_not():
    temp = ("04:00", "temp_basal", {"percent": 50, "for": "2h"})
    made = history(temp, ("04:30", "set_clock", {"by": "+1h"}), clock_off_by="0s")
    assert basals(made)[1:] == [
        "04:00 30 temp 0.5 < scheduled 1",
        "04:30 30 temp 0.5 < scheduled 1",
        "05:00 60 temp 1 < scheduled 2",
        "06:00 360 scheduled 2",
    ]


@pytest.mark.parametrize(
    ("name", "zones"),
    [
        ("dst-spring", [-360, -300]),
        ("dst-autumn", [-300, -360]),
        ("dst-late", [60, 120]),
        ("travel-date-line", [-420, 720]),
        ("travel-half-hour-zone", [60, 330, 60]),
    ],
)
def test_the_zones_of_a_journey(name, zones):
    made = simulate(load_scenario(name))
    records = [made.records("stored")[0], *events(made, "timeChange")]
    assert list(map(offsets, records)) == [(zone, 0, 0) for zone in zones]


def test_everyday_life_follows_daylight_saving():
    changes = events(simulate(load_scenario("everyday-530g"), length="360d"), "timeChange")
    assert [(c["time"][5:7], c["change"]["reasons"]) for c in changes] == [
        ("03", ["to_daylight_savings"]),
        ("11", ["from_daylight_savings"]),
    ]
