"""The routes. Every handler runs on the event loop, so the store needs no lock."""

import secrets
from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass
from typing import Any

import msgspec
from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response as HttpResponse
from starlette.routing import Route

from reference_impl.platform.documented import NOT_YOURS
from reference_impl.response import Response, bare_failure, failure
from reference_impl.server.logins import TOKEN_HEADER, Logins, user_id_of
from reference_impl.service import Service

MAX_BODY_BYTES = {"jellyfish": 4 * 2**20, "platform": 64 * 2**20}

Handler = Callable[[Request], Awaitable[HttpResponse]]

_UNAUTHENTICATED = bare_failure(401, "unauthenticated", "authentication token is invalid")
_NO_ROUTE = {404: "Resource not found", 405: "Method not allowed"}


@dataclass(frozen=True)
class Exchange:
    """A write, and how it was answered."""

    action: str  # upload, create, add, close, delete or delete-data
    api: str
    user_id: str | None  # None without a valid token
    data_set_id: str | None
    body: bytes
    response: Response


def create_app(
    service: Service,
    accounts: Mapping[str, str] | None = None,
    observer: Callable[[Exchange], None] | None = None,
) -> Starlette:
    """`accounts` gives the passwords by name. Without it, anyone may log in."""
    routes = _Routes(service, Logins(accounts), observer)
    table: list[tuple[str, str, Handler]] = [
        ("POST", "/data/{user}", routes.upload),
        ("POST", "/data", routes.upload),
        ("POST", "/data/", routes.upload),
        ("GET", "/data/{user}", routes.read),
        ("GET", "/status", routes.status),
        ("POST", "/auth/login", routes.log_in),
        ("GET", "/auth/login", routes.refresh),
        ("GET", "/v1/data_sets/{set}", routes.platform("get")),
        ("DELETE", "/v1/data_sets/{set}/data", routes.platform("delete-data")),
        ("DELETE", "/v1/users/{user}/data", routes.platform("wipe")),
    ]
    for sets in ("datasets", "data_sets"):
        table += [
            ("POST", f"/v1/users/{{user}}/{sets}", routes.platform("create")),
            ("POST", f"/v1/{sets}/{{set}}/data", routes.platform("add")),
            ("PUT", f"/v1/{sets}/{{set}}", routes.platform("close")),
            ("DELETE", f"/v1/{sets}/{{set}}", routes.platform("delete")),
            ("GET", f"/v1/users/{{user}}/{sets}", routes.platform(sets)),
        ]

    async def no_route(_: Request, error: Any) -> HttpResponse:
        return _http(Response(error.status_code, {"Error": _NO_ROUTE[error.status_code]}))

    async def hung_up(_: Request, __: Exception) -> HttpResponse:
        return _http(failure("json-malformed"))

    return Starlette(
        routes=[Route(path, handler, methods=[method]) for method, path, handler in table],
        exception_handlers={404: no_route, 405: no_route, ClientDisconnect: hung_up},
    )


class _Routes:
    def __init__(
        self, service: Service, logins: Logins, observer: Callable[[Exchange], None] | None
    ) -> None:
        self._service, self._logins = service, logins
        self._observe = observer or (lambda _: None)

    async def status(self, _: Request) -> HttpResponse:
        return _http(Response(200, {"status": "ok", "rules": self._service.rules}))

    async def log_in(self, request: Request) -> HttpResponse:
        return self._session(self._logins.log_in(request.headers.get("authorization", "")) or "")

    async def refresh(self, request: Request) -> HttpResponse:
        return self._session(request.headers.get(TOKEN_HEADER, ""))

    def _session(self, token: str) -> HttpResponse:
        if (name := self._logins.name_for(token)) is None:
            return _http(Response(401, {"code": 401, "reason": "login refused"}))
        user = {"userid": user_id_of(name), "username": name, "emailVerified": True}
        return _http(Response(200, user), {TOKEN_HEADER: token})

    async def read(self, request: Request) -> HttpResponse:
        caller = self._logins.caller(request.headers, bearer=False)
        viewer = caller if caller == request.path_params["user"] else None
        return _http(self._service.reader.read(viewer, request.query_params))

    async def upload(self, request: Request) -> HttpResponse:
        caller = self._logins.caller(request.headers, bearer=False)
        body = await _body(request, "jellyfish") if caller else b""
        if caller is None:
            response = Response(401, {"statusCode": 401, "message": "no valid session token"})
        elif request.path_params.get("user", caller) != caller:
            response = Response(403, {"statusCode": 403, "message": "that is not your account"})
        elif body is None:
            response = Response(413, {"statusCode": 413, "message": _too_large("jellyfish")})
        else:
            response = self._service.jellyfish.upload(caller, body)
        self._observe(Exchange("upload", "jellyfish", caller, None, body or b"", response))
        return _http(response)

    def platform(self, action: str) -> Handler:
        async def handle(request: Request) -> HttpResponse:
            caller = self._logins.caller(request.headers, bearer=True)
            body = await _body(request, "platform") if caller else b""
            if caller is None:
                response = _UNAUTHENTICATED
            elif request.path_params.get("user", caller) != caller or action == "wipe":
                response = NOT_YOURS if action == "data_sets" else failure("unauthorized")
            elif body is None:
                response = bare_failure(413, "too-large", _too_large("platform"))
            else:
                response = self._call(action, caller, request, body)
            if request.method != "GET":
                data_set = request.path_params.get("set")
                self._observe(Exchange(action, "platform", caller, data_set, body or b"", response))
            return _traced(response, request)

        return handle

    def _call(self, action: str, caller: str, request: Request, body: bytes) -> Response:
        platform, data_set = self._service.platform, request.path_params.get("set", "")
        match action:
            case "create":
                return platform.create_data_set(caller, body)
            case "add":
                return platform.add_data(caller, data_set, body)
            case "close":
                return platform.close_data_set(caller, data_set)
            case "delete":
                return platform.delete_data_set(caller, data_set)
            case "delete-data":
                return platform.delete_data(caller, data_set, body)
            case "get":
                return platform.get_data_set(caller, data_set)
        return platform.list_data_sets(caller, request.query_params, bare=action == "data_sets")


def _too_large(api: str) -> str:
    return f"the body is over the limit of {MAX_BODY_BYTES[api] // 2**20} MiB"


async def _body(request: Request, api: str) -> bytes | None:
    """None if it is too large."""
    chunks, size = [], 0
    async for chunk in request.stream():
        size += len(chunk)
        if size > MAX_BODY_BYTES[api]:
            return None
        chunks.append(chunk)
    return b"".join(chunks)


def _traced(response: Response, request: Request) -> HttpResponse:
    trace = {"request": secrets.token_hex(16)}
    for name in ("request", "session"):
        if (
            sent := request.headers.get(f"x-tidepool-trace-{name}", "")[:64]
        ).isprintable() and sent:
            trace[name] = sent
    if response.enveloped:
        response = Response(response.status, response.body | {"meta": {"trace": trace}})
    return _http(response, {f"x-tidepool-trace-{name}": value for name, value in trace.items()})


def _http(response: Response, headers: Mapping[str, str] | None = None) -> HttpResponse:
    content = msgspec.json.encode(response.body)
    return HttpResponse(content, response.status, headers, "application/json; charset=utf-8")
