"""`run`: on the reference, on a local service, and with several jobs on a slow endpoint."""

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import requests

from benchmarks.measure import TIDECHECK, Ratio, process_cost, seconds, server
from conformance.backends.suite.catalogue import all_cases, choose
from conformance.records import APIS
from reference_impl import Service
from reference_impl.server import create_app, running

_REQUEST = re.compile(r"> (\w+) http://[^/]+(\S+) ?(.*)")


def ratios(_: Path) -> Iterator[Ratio]:
    with server([*TIDECHECK, "serve", "--port", "0"]) as url:
        for api in APIS:
            cost = process_cost([*TIDECHECK, "run", "--url", url, "--api", api])
            yield Ratio(f"`run` on a local service, {api}; ten seconds", "s", cost.seconds, 10, 1)

    run = [*TIDECHECK, "run", *_only_plain_uploads()]
    traffic = subprocess.run([*run, "--traffic"], capture_output=True, check=True).stderr
    sent = [
        match.groups() for line in traffic.decode().split("\n") if (match := _REQUEST.match(line))
    ]
    replayed = min(_replay(sent) for _ in range(3))
    name = f"`run` of the plain uploads, whole process; its {len(sent):,} requests replayed"
    yield Ratio(name, "s", process_cost(list(run)).seconds, replayed, 2)

    with server([sys.executable, "-m", "benchmarks.servers", "delayed"]) as url:
        for api in ("jellyfish", "platform"):
            command = [*TIDECHECK, "run", "--url", url, "--api", api, "--jobs"]
            eight, one = (process_cost([*command, jobs], 1).seconds for jobs in ("8", "1"))
            yield Ratio(f"`run --jobs 8`, {api} delayed 50 ms; `--jobs 1`", "s", eight, one, 1 / 6)


def _only_plain_uploads() -> list[str]:
    """The replay knows one account, and one data set at a time."""
    cases = choose(all_cases(), APIS, "documented")
    others = {case.id for case in cases if not all(step.is_plain_upload for step in case.steps)}
    return ["--exclude=service/*", *(f"--exclude={id}" for id in others if "/service/" not in id)]


def _replay(sent: list[tuple[str, ...]]) -> float:
    """The ids of the account and its data sets are new, and the rest is as it was."""
    with running(create_app(Service())) as url, requests.Session() as session:
        session.trust_env = False

        def send() -> None:
            user, created, known = "", "", dict[str, str]()
            for number, (method, path, body) in enumerate(sent):
                if path == "/auth/login":
                    reply = session.post(url + path, auth=(f"bench-{number}", "mark"))
                    user, token = reply.json()["userid"], reply.headers["x-tidepool-session-token"]
                    session.headers["x-tidepool-session-token"] = token
                    continue
                if old := re.match("/v1/datasets/([^/]+)", path):
                    path = path.replace(old[1], known.setdefault(old[1], created))
                reply = session.request(method, url + path.replace("***", user), data=body.encode())
                assert reply.status_code in (200, 201, 400), reply.text
                if reply.status_code == 201:
                    created = json.loads(reply.content)["data"]["uploadId"]

        return seconds(send)
