"""What goes wrong between an uploader and a sound service, as a wrapper around the service."""

import re
from dataclasses import dataclass
from typing import Any, Literal

from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from reference_impl.server import Logins

Kind = Literal["unavailable", "request lost", "reply lost", "token expired"]

_BATCH = re.compile(r"/data(/[^/]*/?)?|.*/v1/data_?sets/[^/]+/data")
_WORDS: dict[Kind, str] = {
    "unavailable": "a 503",
    "request lost": "a connection dropped before the service had the request",
    "reply lost": "a connection dropped before the reply",
    "token expired": "an expired token",
}


@dataclass(frozen=True)
class Mishap:
    kind: Kind
    at: Literal["first batch", "second batch", "close"]

    @property
    def words(self) -> str:
        return _WORDS[self.kind]


class Network:
    """Passes every request on, but for the one that a mishap strikes."""

    def __init__(self, app: ASGIApp, logins: Logins) -> None:
        self._app, self._logins = app, logins
        self.expect(None)

    def expect(self, mishap: Mishap | None) -> None:
        self._mishap, self._batches, self.has_struck = mishap, 0, False

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        mishap = self._mishap
        if not mishap or self.has_struck or self._stage_of(scope) != mishap.at:
            await self._app(scope, receive, send)
            return
        self.has_struck = True
        if mishap.kind == "token expired":
            self._logins.revoke_all()
            await self._app(scope, receive, send)
        elif mishap.kind == "unavailable":
            while (await receive()).get("more_body"):
                pass
            body = {"code": "service-unavailable", "message": "try again"}
            await JSONResponse(body, 503)(scope, receive, send)
        else:
            if mishap.kind == "reply lost":
                await self._app(scope, receive, _discard)
            await _hang_up(receive, send)

    def _stage_of(self, scope: Scope) -> str:
        if scope["method"] == "PUT" and "/v1/data" in scope["path"]:
            return "close"
        if scope["method"] == "POST" and _BATCH.fullmatch(scope["path"]):
            self._batches += 1
            return {1: "first batch", 2: "second batch"}.get(self._batches, "")
        return ""


async def _discard(_: Message) -> None:
    pass


async def _hang_up(receive: Receive, send: Any) -> None:
    # ASGI has no message for this. Uvicorn's `send` is a method of what holds the connection.
    send.__self__.transport.abort()
    while (await receive())["type"] != "http.disconnect":
        pass
