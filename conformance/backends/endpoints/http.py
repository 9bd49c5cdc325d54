"""A service reached through Tidepool's HTTP routes."""

import secrets
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any
from urllib.parse import quote

from conformance.backends.endpoints.bodies import data_set_for, data_set_id, reply_to_upload
from conformance.backends.endpoints.credentials import HOW_TO_LOG_IN, Password, Token
from conformance.backends.endpoints.curl import (
    DATA_SET,
    TOKEN_HEADER,
    USER_ID,
    curl,
    remember_data_set,
)
from conformance.backends.endpoints.endpoint import EndpointError, Reply
from conformance.backends.endpoints.target import Target, is_loopback
from conformance.backends.endpoints.transport import Message, Transport
from conformance.records import Api, Record

_CLOSED = {"dataState": "closed"}
_DELETE_FAILURES = 3  # then the API evidently does not allow it


def log_in(target: Target, given: Password | None, transport: Transport) -> Token:
    url = target.route(target.login_url, "/auth/login")
    if not given and not is_loopback(url):
        raise EndpointError(f"no credentials: {HOW_TO_LOG_IN}")
    # `tidecheck serve` gives any name a new account.
    login = given or Password(f"guest-{secrets.token_hex(8)}", secrets.token_hex(8))
    reply = transport.request("POST", url, {"Authorization": f"Basic {login.basic}"})
    token = reply.headers.get(TOKEN_HEADER)
    match reply.json:
        case {"userid": str(user_id)} if reply.status == 200 and token:
            return Token(token, user_id)
    advice = "" if given else f"; {HOW_TO_LOG_IN}"
    # Not the body: it may hold a token that we have not been told is one.
    raise EndpointError(f"login refused: POST {url} gave HTTP {reply.status}, no token{advice}")


class HttpEndpoint:
    """Logs in when it is made. Call `close` to delete the data sets that it created."""

    def __init__(
        self,
        target: Target,
        api: Api,
        credentials: Token | Password | None = None,
        log: Callable[[str], None] | None = None,
    ) -> None:
        self.api = api
        self._target = target
        self._transport = Transport(target.timeout, target.ca_bundle, log)
        self._data_sets: list[str] = []
        self._token = (
            credentials
            if isinstance(credentials, Token)
            else log_in(target, credentials, self._transport)
        )

    def send(self, records: Sequence[Any], device_id: str) -> Reply:
        batch = list(records)
        if self.api == "jellyfish":
            url = self._target.route(None, f"/data/{USER_ID}")
            reply = self._judge(self._call("POST", url, batch))
            return replace(reply, curl=curl(self._target, "POST", url, batch))

        data_set = data_set_for(records, device_id)
        sets_url = self._target.route(None, f"/v1/users/{USER_ID}/datasets")
        created = self._call("POST", sets_url, data_set)
        set_id = data_set_id(created.status, created.json, str(created))
        self._data_sets.append(set_id)
        set_url = self._target.route(None, f"/v1/datasets/{DATA_SET}")
        reply = self._judge(self._call("POST", f"{set_url}/data", batch, set_id))
        # Closed even after a refusal: only then would a record that was wrongly kept show.
        closed = self._call("PUT", set_url, _CLOSED, set_id)
        if closed.status == 500:
            reply = Reply("crashed", f"on closing the data set: {closed}")
        elif not 200 <= closed.status < 300:
            raise EndpointError(f"the data set could not be closed: {closed}")
        commands = [
            remember_data_set(curl(self._target, "POST", sets_url, data_set)),
            curl(self._target, "POST", f"{set_url}/data", batch),
            curl(self._target, "PUT", set_url, _CLOSED),
        ]
        return replace(reply, upload_id=set_id, curl="; ".join(commands))

    def read(self, device_id: str | None) -> list[Record]:
        query = "" if device_id is None else f"?deviceId={quote(device_id, '', errors='replace')}"
        url = self._target.route(self._target.read_url, f"/data/{USER_ID}{query}")
        reply = self._call("GET", url)
        records = reply.json
        if reply.status != 200 or not isinstance(records, list):
            raise EndpointError(f"the read route gave no list of records: {reply}")
        if not all(isinstance(record, dict) for record in records):
            raise EndpointError(f"the read route gave something other than records: {reply}")
        return records

    def interrupt(self) -> None:
        """Cut short any wait that the server asked for."""
        self._transport.stop_waiting.set()

    def close(self, jobs: int = 1) -> int:
        """Delete this endpoint's data sets, and return how many of them are left."""
        self._transport.stop_waiting.clear()
        url = self._target.route(None, f"/v1/datasets/{DATA_SET}")
        failures = 0

        def delete(set_id: str) -> bool:
            nonlocal failures
            if failures >= _DELETE_FAILURES:
                return False
            try:
                deleted = 200 <= self._call("DELETE", url, None, set_id).status < 300
            except EndpointError:
                deleted = False
            failures = 0 if deleted else failures + 1
            return deleted

        with ThreadPoolExecutor(jobs) as pool:
            left = sum(not deleted for deleted in pool.map(delete, self._data_sets))
        self._data_sets.clear()
        self._transport.close()
        return left

    def _call(self, method: str, url: str, body: Any = None, set_id: str = "") -> Message:
        for variable, value in ((USER_ID, self._token.user_id), (DATA_SET, set_id)):
            url = url.replace(variable, quote(value, "", errors="replace"))
        reply = self._transport.request(method, url, {TOKEN_HEADER: self._token.token}, body)
        if reply.status in (401, 403):
            raise EndpointError(f"the credentials were refused: {reply}")
        return reply

    def _judge(self, reply: Message) -> Reply:
        if reply.status != 500 and reply.content.lstrip().startswith(b"<"):
            raise EndpointError(f"the upload was answered with a web page: {reply}")
        return reply_to_upload(self.api, reply.status, reply.json, str(reply))
