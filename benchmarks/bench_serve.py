"""`serve`, taking batches of 1,000."""

import json
import sys
from collections.abc import Iterator
from pathlib import Path

import requests

from benchmarks.measure import TIDECHECK, Ratio, seconds, server
from simulator import load_scenario, simulate

_BATCH = 1000
_REPEATS = 3


def ratios(_: Path) -> Iterator[Ratio]:
    history = simulate(load_scenario("everyday-530g"), length="10000d")
    for api in ("jellyfish", "platform"):
        records = history.records(api)
        bodies = [
            json.dumps(records[n : n + _BATCH]).encode() for n in range(0, len(records), _BATCH)
        ]
        commands = (
            [*TIDECHECK, "serve", "--port", "0"],
            [sys.executable, "-m", "benchmarks.servers", "only-parsing"],
        )
        times = [[_upload(command, api, bodies) for command in commands] for _ in range(_REPEATS)]
        work, baseline = (1000 * min(column) / len(bodies) for column in zip(*times, strict=True))
        yield Ratio(f"`serve`, a batch to {api}; only parsing it", "ms", work, baseline, 3)


def _upload(command: list[str], api: str, bodies: list[bytes]) -> float:
    with server(command) as url, requests.Session() as session:
        session.trust_env = False
        login = session.post(f"{url}/auth/login", auth=("bench", "mark"))
        session.headers["x-tidepool-session-token"] = login.headers["x-tidepool-session-token"]
        route = f"{url}/data/{login.json()['userid']}"
        if api == "platform":
            created = session.post(f"{url}/v1/users/{login.json()['userid']}/datasets", json={})
            route = f"{url}/v1/datasets/{created.json()['data']['uploadId']}/data"

        def send() -> None:
            for body in bodies:
                session.post(route, body).raise_for_status()

        return seconds(send)
