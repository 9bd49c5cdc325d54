"""The deployed rules against what Tidepool's own code answered and stored.

Recorded from tidepool-org/jellyfish at 9cc84ff and tidepool-org/platform at 0880a3a, unmodified,
over in-memory stand-ins for their database and login services. Those with `steps` had the
platform's own store code and tide-whisperer at 2bd1ae5, over a MongoDB-compatible server. The
inputs are generated.
"""

import gzip
import json
from contextlib import closing
from datetime import datetime
from pathlib import Path

import pytest

from reference_impl import Service
from tests.reference_impl.platform.recorded_steps import Conversation, Server

USER = "0123456789"


def recorded(api):
    text = gzip.decompress((Path(__file__).parent / f"recordings/{api}.jsonl.gz").read_bytes())
    return [
        pytest.param(case, id=str(case.get("case", case.get("name"))))
        for case in map(json.loads, text.splitlines())
    ]


def with_milliseconds(record):
    time = datetime.fromisoformat(record["time"]).isoformat(timespec="milliseconds")
    return record | {"time": time.replace("+00:00", "Z")}


@pytest.mark.parametrize("case", recorded("jellyfish"))
def test_jellyfish(case):
    service = Service("deployed")
    for request in case["requests"]:
        response = service.jellyfish.upload(USER, request["body"])
        assert response.status == request["status"], response.body
        if response.status == 200:
            assert response.body == request["duplicates"]
        else:
            assert response.body["dataIndex"] == request["dataIndex"]
    stored = {record["id"]: with_milliseconds(record) for record in service.read(USER)}
    assert stored == {record["id"]: record for record in case["stored"]}


@pytest.mark.parametrize("case", recorded("platform"))
def test_platform(case):
    service = Service("deployed")
    body = {"deduplicator": {"name": "org.tidepool.deduplicator.none"}}
    data_set = service.platform.create_data_set(USER, body).body["data"]["uploadId"]
    for request in case["requests"]:
        response = service.platform.add_data(USER, data_set, request["body"])
        assert response.status == request["status"], response.body
        if response.status != 200:
            errors = response.body.get("errors", [response.body])
            found = [{"code": e["code"], "pointer": e["source"]["pointer"]} for e in errors]
            assert found == request["errors"]
    service.platform.close_data_set(USER, data_set)

    stored = service.read(USER, type="basal,deviceEvent")
    text = json.dumps([with_milliseconds(record) for record in stored])
    for number, record in enumerate(stored):
        text = text.replace(record["id"], f"<id {number}>")
    added = {"uploadId": data_set, "revision": 1}  # by the store, for which these had a stand-in
    assert json.loads(text) == [record | added for record in case["stored"]]


@pytest.fixture(scope="module")
def server():
    with closing(Server()) as server:
        yield server


@pytest.mark.parametrize(
    "case",
    [*recorded("platform-lifecycle"), *recorded("platform-random"), *recorded("platform-types")],
)
def test_platform_behind_its_routes(server, case):
    conversation = Conversation(server)
    last = {"method": "GET", "path": "/data/{user}", "status": 200, "reply": case["stored"]}
    for step in [*case["steps"], last]:
        expected, ours = conversation.answers(step)
        assert ours == expected, f"{step['method']} {step['path']}"
