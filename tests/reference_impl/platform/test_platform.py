"""The life of a data set, the deduplicators and the read route."""

import base64
import hashlib

import pytest

from reference_impl import Service
from tests.helpers import at, basal, status

HASH, DROP, TRUNCATE = "device.deactivate.hash", "dataset.drop.hash", "device.truncate.dataset"
either_rules = pytest.mark.parametrize("rules", ["documented", "deployed"])


class Uploader:
    def __init__(self, rules="deployed"):
        self.service = Service(rules)
        self.platform = self.service.platform

    def create(self, deduplicator=HASH, **body):
        named = {"deduplicator": {"name": f"org.tidepool.deduplicator.{deduplicator}"}}
        body = {"deviceId": "Pump-1"} | named | body
        return self.platform.create_data_set("u", body).body["data"]["uploadId"]

    def upload(self, *batches, deduplicator=HASH, **body):
        data_set = self.create(deduplicator, **body)
        for batch in batches:
            assert self.platform.add_data("u", data_set, batch).status == 200
        self.platform.close_data_set("u", data_set)
        return data_set

    def rates(self, **filters):
        return sorted(record["rate"] for record in self.service.read("u", type="basal", **filters))


def at_rate(rate, clock="10:00", **fields):
    return basal(clock, rate=rate, **fields)


@either_rules
def test_a_normal_set_shows_on_close_and_then_takes_no_more(rules):
    it = Uploader(rules)
    data_set = it.create()
    it.platform.add_data("u", data_set, [at_rate(1)])
    assert (it.rates(), it.platform.list_data_sets("u").body["data"]) == ([], [])
    assert it.platform.close_data_set("u", data_set).status == 200
    assert (it.rates(), len(it.platform.list_data_sets("u").body["data"])) == ([1], 1)
    refusal = it.platform.add_data("u", data_set, b"not even JSON")
    assert (refusal.status, refusal.body["errors"][0]["code"]) == (409, "data-set-closed")
    assert [it.platform.delete_data_set("u", data_set).status for _ in "12"] == [200, 200]
    assert (it.rates(), it.platform.list_data_sets("u").body["data"]) == ([], [])
    assert "deletedTime" in it.platform.get_data_set("u", data_set).body
    assert len(it.service.read("u", type="upload")) == (rules == "deployed")


@pytest.mark.parametrize(
    ("rules", "statuses"), [("documented", [200, 409]), ("deployed", [403, 200])]
)
def test_a_continuous_set_shows_at_once_and_closes_only_as_documented(rules, statuses):
    it = Uploader(rules)
    data_set = it.create("none", dataSetType="continuous")
    it.platform.add_data("u", data_set, [at_rate(1)])
    assert it.rates() == [1]
    replies = it.platform.close_data_set("u", data_set), it.platform.add_data("u", data_set, [])
    assert ([reply.status for reply in replies], it.rates()) == (statuses, [1])


@either_rules
def test_the_newest_upload_wins_until_it_is_deleted(rules):
    it = Uploader(rules)
    first, second, third = (it.upload([at_rate(rate)]) for rate in (1, 2, 3))
    assert it.rates() == [3]
    it.platform.delete_data_set("u", second)
    assert it.rates() == [3]
    it.platform.delete_data_set("u", third)
    assert it.rates() == [1]
    fourth = it.upload([at_rate(4)])
    assert it.rates() == [4]
    it.platform.delete_data_set("u", first)
    it.platform.delete_data_set("u", fourth)
    assert it.rates() == []


@pytest.mark.parametrize(
    ("rules", "deduplicator", "kind", "rates"),
    [
        ("deployed", "none", "normal", [1, 2, 3]),
        ("deployed", HASH, "normal", [1, 2, 3]),
        ("deployed", DROP, "normal", [2, 3]),
        ("deployed", DROP, "continuous", [2]),
        ("deployed", "dataset.delete.origin", "continuous", [3]),
        ("deployed", "dataset.delete.origin.older", "continuous", [3]),
        ("documented", HASH, "normal", [3]),
        ("documented", "none", "normal", [1, 2, 3]),
    ],
)
def test_repeats_in_one_set(rules, deduplicator, kind, rates):
    it, (one, two, three) = Uploader(rules), (at_rate(n, origin={"id": "a"}) for n in (1, 2, 3))
    it.upload([one, two], [three], deduplicator=deduplicator, dataSetType=kind)
    assert it.rates() == rates


def test_an_older_bolus_does_not_replace_a_newer():
    def bolus(normal, clock):
        return at(
            "10:00",
            type="bolus",
            subType="normal",
            normal=normal,
            origin={"id": "a", "time": at(clock)["time"]},
        )

    it, batches = Uploader(), ([bolus(1, "11:00")], [bolus(2, "12:00")], [bolus(3, "11:30")])
    it.upload(*batches, deduplicator="dataset.delete.origin.older", dataSetType="continuous")
    assert [record["normal"] for record in it.service.read("u", type="bolus")] == [2]


def test_truncation_erases_the_devices_other_sets_for_good():
    it = Uploader()
    it.upload([at_rate(1, "09:00")])
    it.upload([at_rate(7, deviceId="Other")], deviceId="Other")
    last = it.upload([at_rate(2)], deduplicator=TRUNCATE)
    assert it.rates() == [2, 7]
    it.platform.delete_data_set("u", last)
    assert it.rates() == [7]


def test_the_hash_is_tidepools():
    it = Uploader()
    it.upload([at_rate(1)])
    (record,) = it.service.read("u", type="basal")
    digest = hashlib.sha256(b"u|Pump-1|2024-01-15T10:00:00Z|basal|scheduled").digest()
    assert record["_deduplicator"] == {"hash": base64.b64encode(digest).decode()}
    assert record["time"] == "2024-01-15T10:00:00Z"


def test_a_link_outlives_a_later_upload_of_its_status():
    it, suspend = Uploader("documented"), status("10:00", duration=1000)
    it.upload([at("10:00", type="deviceEvent", subType="reservoirChange", status=suspend)])
    it.upload([suspend])
    change, stored = it.service.read("u", type="deviceEvent")
    assert change["status"] == stored["id"]


@pytest.mark.parametrize(
    ("body", "status", "name"),
    [
        ({"deviceId": "a", "deviceManufacturers": ["Medtronic"], "deviceModel": "1780"}, 201, HASH),
        ({"deviceId": "a", "deviceManufacturers": ["Animas"]}, 201, TRUNCATE),
        ({"deduplicator": {"name": "org.tidepool.continuous"}}, 201, "none"),
        ({"deviceId": "a", "deviceManufacturers": ["Tandem"]}, 500, None),
        ({}, 500, None),
        ({"deduplicator": {"name": "org.example.mine"}}, 500, None),
        ({"deduplicator": {"name": "mine"}}, 400, None),
        ({"deduplicator": {"name": "org.tidepool.truncate"}, "uploadId": "short"}, 500, None),
        ({"deduplicator": {"name": "org.tidepool.truncate"}, "guid": "x"}, 400, None),
    ],
)
def test_creating_a_set(body, status, name):
    response = Service("deployed").platform.create_data_set("u", body)
    assert response.status == status
    assert not name or response.body["data"]["deduplicator"]["name"].endswith(
        f"deduplicator.{name}"
    )
    assert Service().platform.create_data_set("u", body).status in (201, 400)


def test_the_shapes_of_errors():
    it = Uploader()
    data_set = it.create()
    one = it.platform.add_data("u", data_set, [at_rate(1), at_rate(101)]).body
    assert (one["code"], one["source"]) == ("value-out-of-range", {"pointer": "/1/rate"})
    assert one["meta"] == {"type": "basal", "deliveryType": "scheduled"}
    assert it.platform.add_data("u", data_set, [at_rate(101)] * 2).body.keys() == {"errors"}
    assert it.platform.add_data("u", data_set, b"[1e999]").body["errors"][0]["status"] == "400"
    assert [it.platform.add_data("u", data_set, b).status for b in (b"[]", b"null", b"[null]")] == [
        200
    ] * 3
    no_device = {"type": "food", "time": at("10:00")["time"]}
    assert it.platform.add_data("u", data_set, [no_device]).status == 500


@pytest.mark.parametrize("deduplicator", [HASH, DROP])
def test_a_deleted_record_can_be_added_again_and_ids_never_repeat(deduplicator):
    it, record = Uploader("documented"), at_rate(1, origin={"id": "a"})
    for _ in range(2):
        data_set = it.upload([record], deduplicator=deduplicator, dataSetType="continuous")
    it.platform.delete_data("u", data_set, [{"origin": {"id": "a"}}])
    it.platform.add_data("u", data_set, [record])
    assert len({stored["id"] for stored in it.service.read("u", type="basal")}) == 2


def test_deleting_records():
    it = Uploader()
    data_set = it.upload(
        [at_rate(1, origin={"id": "a"}), at_rate(2, "11:00")], dataSetType="continuous"
    )
    assert it.platform.delete_data("u", data_set, b"{").status == 500
    assert it.platform.delete_data("u", data_set, [{"origin": {"id": "a"}}]).status == 200
    assert it.rates() == [2]


@either_rules
def test_the_filters_of_the_read_route(rules):
    it = Uploader(rules)
    first = it.upload([at_rate(1, "09:00"), at_rate(2), status("10:00", duration=1)])
    it.upload([at_rate(3, "11:00", deviceId="Other")], deviceId="Other")
    assert it.rates(deviceId="Other") == it.rates(latest="true") == [3]
    assert it.rates(uploadId=first) == it.rates(endDate="2024-01-15T12:00:00+02:00") == [1, 2]
    assert it.rates(startDate="2024-01-15T10:00:00Z", deliveryType="ignored") == [2, 3]
    assert [record["type"] for record in it.service.read("u", subType="status,alarm")] == [
        "deviceEvent"
    ]
    assert [record["type"] for record in it.service.read("u")][-2:] == ["upload", "upload"]
    bad = it.service.reader.read("u", {"startDate": "today"})
    assert (bad.status, bad.body["code"]) == (
        {"documented": 400, "deployed": 500}[rules],
        "invalid_parameters",
    )


def test_carelink_records_hide_behind_a_direct_upload():
    it = Uploader()
    it.upload([at_rate(1, "09:00", source="carelink")])
    it.upload([at_rate(2)], deviceManufacturers=["Medtronic"])
    assert (it.rates(), it.rates(carelink="true")) == ([2], [1, 2])


@either_rules
def test_a_phone_app_replaces_and_deletes_its_doses_by_origin(rules):
    def dose(origin, clock, minutes):
        own = {
            "type": "basal",
            "deliveryType": "automated",
            "rate": 1,
            "duration": minutes * 60_000,
        }
        return own | {"time": f"2024-01-15T{clock}:00.1234567Z", "origin": {"id": origin}}

    def held():
        return {r["origin"]["id"]: r["duration"] / 60_000 for r in service.read("u", type="basal")}

    service, client = Service(rules), {"name": "org.example.app", "version": "1.0.0"}
    platform, by_origin = service.platform, "org.tidepool.deduplicator.dataset.delete.origin"
    body = {"client": client, "dataSetType": "continuous", "deduplicator": {"name": by_origin}}
    platform.create_data_set("u", body)
    query = {"client.name": client["name"], "deleted": "false"}
    (data_set,) = (each["id"] for each in platform.list_data_sets("u", query, bare=True).body)
    platform.add_data("u", data_set, [dose("a", "10:00", 30)])
    platform.add_data("u", data_set, [dose("a", "10:00", 5), dose("b", "10:05", 30)])
    assert held() == {"a": 5, "b": 30}
    assert platform.delete_data("u", data_set, [{"origin": {"id": "b"}}]).status == 200
    assert held() == {"a": 5}


@either_rules
def test_two_readings_at_one_time_both_stay_and_a_repeat_in_other_units_does_not(rules):
    def reading(value, units="mg/dL"):
        return at("10:00", type="smbg", units=units, value=value)

    it = Uploader(rules)
    it.upload([reading(180.1559), reading(90.07795)])
    it.upload([reading(10, "mmol/L")])
    values = sorted(record["value"] for record in it.service.read("u", type="smbg"))
    assert values == pytest.approx([5, 10])


@pytest.mark.parametrize(
    ("rules", "kind", "is_linked"),
    [
        ("documented", "normal", True),
        ("documented", "automated", True),
        ("deployed", "normal", True),
        ("deployed", "automated", False),
    ],
)
def test_a_wizards_bolus_becomes_a_record_of_its_own(rules, kind, is_linked):
    it, bolus = Uploader(rules), at("10:00", type="bolus", subType=kind, normal=2)
    it.upload([at("10:00", type="wizard", units="mg/dL", bolus=bolus)])
    wizard, stored = it.service.read("u", type="wizard,bolus")
    assert (stored["normal"], wizard.get("bolus")) == (2, stored["id"] if is_linked else None)


def test_as_documented_a_deduplicator_works_alike_in_an_open_normal_set():
    it = Uploader("documented")
    data_set = it.create("dataset.delete.origin")
    it.platform.add_data("u", data_set, [at_rate(1, origin={"id": "a"}), at_rate(2, "11:00")])
    it.platform.delete_data("u", data_set, [{"origin": {"id": "a"}}])
    it.platform.close_data_set("u", data_set)
    it.upload([at_rate(3, "12:00")], [at_rate(4, "12:00")], deduplicator=DROP)
    assert it.rates() == [2, 3]


@pytest.mark.parametrize(("rules", "rates"), [("documented", [1, 5]), ("deployed", [5])])
def test_deleting_an_upload_of_which_a_part_was_replaced(rules, rates):
    it = Uploader(rules)
    it.upload([at_rate(1, "09:00"), at_rate(2)])
    second = it.upload([at_rate(3, "09:00"), at_rate(4)])
    it.upload([at_rate(5)])
    it.platform.delete_data_set("u", second)
    assert it.rates() == rates
