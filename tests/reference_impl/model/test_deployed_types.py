"""Single records of every type, against what Tidepool's own code refused or stored.

Recorded from tidepool-org/platform at 0880a3a and tidepool-org/jellyfish at 9cc84ff. The records
were generated and damaged at random, and one was kept for each new error that came back.
"""

import gzip
import json
from pathlib import Path

import pytest

from reference_impl import Service, validate
from reference_impl.model.values import copy
from reference_impl.rules import model_for


def recorded(api):
    text = gzip.decompress((Path(__file__).parent / f"recordings/{api}.jsonl.gz").read_bytes())
    return [json.loads(line) for line in text.splitlines()]


SET_BY_THE_SERVICE = ("id", "modifiedTime", "time", "uploadId")
RECORDED = {api: recorded(api) for api in ("platform", "jellyfish")}


def pointer(path):
    return "".join("/" + str(step).replace("~", "~0").replace("/", "~1") for step in path)


def test_the_platform_gives_the_same_errors_in_the_same_order():
    model = model_for("platform", "deployed")
    for case in RECORDED["platform"]:
        refusals = model.refusals([model.as_read(case["record"])])
        errors = [[problem.code, pointer(problem.path)] for _, problem, _ in refusals]
        assert errors == case.get("errors", []), case["record"]


def test_a_wrong_type_on_a_data_set_hides_no_other_error():
    reply = Service("deployed").platform.create_data_set("u", {"type": 7, "deviceId": 7})
    assert [(error["code"], error["source"]["pointer"]) for error in reply.body["errors"]] == [
        ("type-not-string", "/deviceId"),
        ("type-not-string", "/type"),
    ]


def test_jellyfish_takes_the_same_records():
    for case in RECORDED["jellyfish"]:
        is_valid = not validate(case["record"], "jellyfish", "deployed")
        assert is_valid == ("stored" in case), case["record"]


@pytest.mark.parametrize("api", RECORDED)
def test_what_is_stored_is_the_same_and_meets_the_client_form(api):
    model = model_for(api, "deployed")
    for case in (case for case in RECORDED[api] if "stored" in case):
        record = copy(model.as_read(case["record"]) if api == "platform" else case["record"])
        model.normalise(record)
        own = {name: record[name] for name in SET_BY_THE_SERVICE if name in record}
        assert record == case["stored"] | own
        assert validate(record | {"id": "a"}, "client", "deployed") == []


def test_the_documented_rules_pass_little_that_the_platform_refuses():
    kind_of = model_for("platform", "documented").kind_of
    passed = {
        tuple(case["errors"][0])
        for case in RECORDED["platform"]
        if "errors" in case and kind_of(case["record"]).is_valid(case["record"])
    }
    # These are the departures platform.other-types and platform.empty-refused.
    passed -= {("value-not-allowed", "/type"), ("value-not-allowed", "/subType")}
    assert {(code, place.rpartition("/")[2]) for code, place in passed} <= {
        ("value-empty", "annotations")
    }


# What follows was seen on the platform at 0880a3a, behind its own routes.


@pytest.mark.parametrize(
    ("name", "code"),
    [
        ("", "value-empty"),
        ("Bad Name", "value-not-valid"),
        ("A.1", "internal-server-failure"),
        ("a." * 127 + "b", "length-out-of-range"),
    ],
)
def test_the_name_of_a_deduplicator_that_there_is_not(name, code):
    reply = Service("deployed").platform.create_data_set("u", {"deduplicator": {"name": name}})
    assert [error["code"] for error in reply.body.get("errors", [reply.body])] == [code]


def test_a_clients_private_object_keeps_its_nulls():
    client = {"private": {"a": None}}
    body = {"client": client, "deduplicator": {"name": "org.tidepool.deduplicator.none"}}
    assert Service("deployed").platform.create_data_set("u", body).body["data"]["client"] == client


def test_a_zero_time_inside_a_record_is_not_stored():
    record = {"type": "dosingDecision", "reason": "loop", "time": "2023-05-01T10:00:00Z"}
    record["insulinOnBoard"] = {"amount": 17.5, "time": "0001-01-01T00:00:00Z"}
    model_for("platform", "deployed").normalise(record)
    assert record["insulinOnBoard"] == {"amount": 17.5}


@pytest.mark.parametrize(
    ("url", "is_valid"),
    [
        *((url, True) for url in ("http://u:p@[::1]:80/a b%20?%zz#é", "a+b://é_")),
        *((f"http://{url}", False) for url in ("a/%zz", "a#%", "a:b/", "u@/", "a\n", "a|b")),
    ],
)
def test_a_url_is_read_as_go_reads_it(url, is_valid):
    record = {"type": "food", "time": "2023-05-01T10:00:00Z"}
    record["associations"] = [{"type": "url", "url": url}]
    assert (not validate(record, "platform", "deployed")) == is_valid


def test_the_highest_elevation_in_feet_is_a_million_metres_to_the_last_bit():
    degrees = {"units": "degrees", "value": 0}
    gps = {"latitude": degrees, "longitude": degrees}
    gps["elevation"] = {"units": "feet", "value": 10_000_000_000 / 3048}
    record = {"type": "food", "time": "2023-05-01T10:00:00Z", "location": {"gps": gps}}
    assert validate(record, "platform", "deployed") == []
