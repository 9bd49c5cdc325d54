"""The deployed rules against what Tidepool's jellyfish answered and stored, for each of its types.

Recorded from tidepool-org/jellyfish at 9cc84ff, unmodified and behind its own route, over an
in-memory stand-in for its database. The inputs are generated. A 500 stands for no reply at all.
"""

import gzip
import json
import re
from pathlib import Path

from reference_impl import Service

TRAILING_ZEROS = re.compile(r'([Tt]ime": "[^"]*:\d\d)(?:\.0*|(\.\d*?)0*)Z"')


def recorded():
    text = gzip.decompress((Path(__file__).parent / "every-type.jsonl.gz").read_bytes())
    return list(map(json.loads, text.splitlines()))


def by_id(records):
    """The read route trims the times inside a record too, and the reference does not."""
    return {r["id"]: r for r in json.loads(TRAILING_ZEROS.sub(r'\1\2Z"', json.dumps(records)))}


def as_recorded(body, response):
    details = {200: "duplicates", 400: "dataIndex"}.get(response.status)
    value = response.body if response.status == 200 else response.body["dataIndex"]
    return {"body": body, "status": response.status} | ({details: value} if details else {})


def test_the_reference_answers_and_stores_as_jellyfish_did():
    for case in recorded():
        service = Service("deployed")
        for request in case["requests"]:
            response = service.jellyfish.upload("u", request["body"])
            assert as_recorded(request["body"], response) == request, case["case"]
        assert by_id(service.read("u")) == by_id(case["stored"]), case["case"]


def test_the_recording_has_every_type_and_every_answer():
    cases = recorded()
    assert len({record["type"] for case in cases for record in case["stored"]}) == 17
    assert {request["status"] for case in cases for request in case["requests"]} == {200, 400, 500}
