"""Requests that are no part of the suite, to show that a mutant which passes it does differ.

They are the inputs of the recordings, whose authors never saw the cases.
"""

import gzip
import json
import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl

from conformance.records import Scope

Probe = tuple[str, Scope, Callable[[Any], None]]  # its name, and what it asks of a service

_RECORDINGS = Path(__file__).parents[2] / "tests/reference_impl/recordings"
_USER = "0123456789"
_KEEP_ALL = {"deduplicator": {"name": "org.tidepool.deduplicator.none"}}
_BEYOND_CORE = re.compile(
    r'"type": "(?!basal"|deviceEvent"|upload"|device"|manual"|service")[a-z]\w+"|SettingsOverride'
)


def probes() -> Iterator[Probe]:
    for file in sorted(_RECORDINGS.glob("*.jsonl.gz")):
        source = file.name.partition(".")[0]
        for number, line in enumerate(gzip.decompress(file.read_bytes()).splitlines(), 1):
            recording = json.loads(line)
            steps = recording.get("steps") or recording["requests"]
            bodies = [step.get("body") for step in steps]
            if source.startswith("jellyfish"):
                play = partial(_upload, bodies)
            else:
                play = partial(_converse, steps) if "steps" in recording else partial(_add, bodies)
            scope: Scope = "full" if _BEYOND_CORE.search(json.dumps(bodies)) else "core"
            yield f"{source} line {number}", scope, play


def _upload(bodies: list[Any], service: Any) -> None:
    for body in bodies:
        service.jellyfish.upload(_USER, body)
    service.reader.read(_USER, {})


def _add(bodies: list[Any], service: Any) -> None:
    data_set = service.platform.create_data_set(_USER, _KEEP_ALL).body["data"]["uploadId"]
    for body in bodies:
        service.platform.add_data(_USER, data_set, body)
    service.platform.close_data_set(_USER, data_set)
    service.reader.read(_USER, {})


def _converse(steps: list[dict[str, Any]], service: Any) -> None:
    platform, creates = service.platform, 0
    names = {"{user}": _USER} | {f"{{fresh{n}}}": f"{n:032x}" for n in range(40)}
    for step in steps:
        text = re.sub(r"\{\w+\}", lambda name: names.get(name[0], name[0]), json.dumps(step))
        method, url, body = map(json.loads(text).get, ("method", "path", "body"))
        path, _, query = url.partition("?")
        filters = dict(parse_qsl(query, keep_blank_values=True))
        match method, *path.split("/")[1:]:
            case "GET", "data", _:
                service.reader.read(_USER, filters)
            case "GET", "v1", "users", _, sets:
                platform.list_data_sets(_USER, filters, bare=sets == "data_sets")
            case "POST", "v1", "users", _, _:
                if (reply := platform.create_data_set(_USER, body)).status == 201:
                    names[f"{{set{creates}}}"] = reply.body["data"]["uploadId"]
                creates += 1
            case "GET", "v1", _, id:
                platform.get_data_set(_USER, id)
            case "PUT", "v1", _, id:
                platform.close_data_set(_USER, id)
            case "DELETE", "v1", _, id:
                platform.delete_data_set(_USER, id)
            case "POST", "v1", _, id, "data":
                platform.add_data(_USER, id, body)
            case "DELETE", "v1", "data_sets", id, "data":
                platform.delete_data(_USER, id, body)
    service.reader.read(_USER, {})
