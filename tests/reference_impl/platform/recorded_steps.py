"""Plays a recorded conversation with the platform on the reference, in process.

A recording writes what differs between runs as placeholders: `{user}`, `{setN}` (the Nth data set
asked for), `{freshN}` (any new id), `{sha256:TEXT}`, `{now}`, `{id}` (made up by the service) and
`{id of TYPE SUBTYPE TIME}`.
"""

import asyncio
import base64
import hashlib
import json
import re
import secrets
from datetime import UTC, datetime, timedelta

from reference_impl import Service
from reference_impl.server import create_app
from tests.helpers import TOKEN

_MADE_UP = re.compile(r"[0-9a-f]{32}")
_TIME = re.compile(r"\d{4}-\d\d-\d\dT[\d:.]+Z")


def _each_string(value, change):
    if isinstance(value, dict):
        return {key: _each_string(item, change) for key, item in value.items()}
    if isinstance(value, list):
        return [_each_string(item, change) for item in value]
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return change(value) if isinstance(value, str) else value


def _in_any_order(records):
    return sorted(records, key=lambda record: json.dumps(record, sort_keys=True))


def _faults(reply):
    """In their order, but for a query's, which Go finds in a random one."""
    errors = reply.get("errors", [reply])
    errors = sorted(errors, key=lambda error: error.get("source", {}).get("parameter", ""))
    return [(error.get("code"), error.get("source"), error.get("meta")) for error in errors]


class Server:
    """The routes of `serve --rules deployed`, with no socket in between."""

    def __init__(self):
        self._app, self._loop = create_app(Service("deployed")), asyncio.new_event_loop()

    def close(self):
        self._loop.close()

    def ask(self, method, url, headers, body=b""):
        path, _, query = url.partition("?")
        scope = {"type": "http", "method": method, "path": path, "query_string": query.encode()}
        scope["headers"] = [(name.encode(), value.encode()) for name, value in headers.items()]
        sent = []

        async def receive():
            return {"type": "http.request", "body": body}

        async def send(message):
            sent.append(message)

        self._loop.run_until_complete(self._app(scope, receive, send))
        reply = json.loads(b"".join(message["body"] for message in sent[1:]))
        return sent[0]["status"], reply, dict(sent[0]["headers"])


class Conversation:
    """On an account of its own."""

    def __init__(self, server):
        login = base64.b64encode(f"{secrets.token_hex(8)}:any".encode()).decode()
        _, user, headers = server.ask("POST", "/auth/login", {"authorization": f"Basic {login}"})
        self._server, self._headers = server, {TOKEN: headers[TOKEN.encode()].decode()}
        self._names, self._creates, self._said = {"{user}": user["userid"]}, 0, set()

    def answers(self, step):
        """What was recorded and what the reference says, in forms that should be equal."""
        method, path = step["method"], self._filled(step["path"])
        body = b"" if step.get("body") is None else json.dumps(self._filled(step["body"])).encode()
        status, ours, _ = self._server.ask(method, path, self._headers, body)
        if method == "POST" and path.startswith("/v1/users/"):
            if status == 201:
                self._names[f"{{set{self._creates}}}"] = ours["data"]["uploadId"]
            self._creates += 1
        recorded = self._filled(step["reply"])
        if status != step["status"]:
            return (step["status"], recorded), (status, ours)
        if status >= 400:
            return _faults(recorded), _faults(ours)
        ours = self._masked(_each_string(ours, _now_or))
        if path.startswith("/data/"):
            return _in_any_order(recorded), _in_any_order(ours)
        if isinstance(ours, dict):
            ours.pop("meta", None)
        return recorded, ours

    def _filled(self, value):
        def value_of(name):
            return self._names.setdefault(name[0], secrets.token_hex(16))

        def fill(text):
            text = re.sub(r"\{(user|set\d+|fresh\d+)\}", value_of, text)
            if text.startswith("{sha256:"):
                text = base64.b64encode(hashlib.sha256(text[8:-1].encode()).digest()).decode()
            self._said.add(text)
            return text

        return _each_string(value, fill)

    def _masked(self, reply):
        def is_made_up(id):
            return isinstance(id, str) and _MADE_UP.fullmatch(id) and id not in self._said

        inner = reply.get("data", reply) if isinstance(reply, dict) else reply
        records = inner if isinstance(inner, list) else [inner]
        by_id = {record.get("id"): record for record in records}
        for record in records:
            for link in filter(lambda name: is_made_up(record.get(name)), ("bolus", "status")):
                target = by_id.get(record[link], {})
                about = " ".join(target[k] for k in ("type", "subType", "time") if k in target)
                record[link] = f"{{id of {about or 'a record not returned'}}}"
            if is_made_up(record.get("id")):
                record["id"] = "{id}"
        return reply


def _now_or(text):
    now = datetime.now(UTC)
    is_recent = _TIME.fullmatch(text) and f"{now - timedelta(hours=1):%FT%T}" < text
    return "{now}" if is_recent and text < f"{now + timedelta(hours=1):%FT%T}" else text
