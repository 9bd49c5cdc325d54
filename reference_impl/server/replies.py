"""The reference's responses, as HTTP."""

import secrets
from collections.abc import Awaitable, Callable, Mapping

import msgspec
from starlette.requests import Request
from starlette.responses import Response as HttpResponse

from reference_impl.response import Response

Handler = Callable[[Request], Awaitable[HttpResponse]]
Endpoint = tuple[str, str, Handler]  # the method and the path


def reply(response: Response, headers: Mapping[str, str] | None = None) -> HttpResponse:
    content = msgspec.json.encode(response.body)
    return HttpResponse(content, response.status, headers, "application/json; charset=utf-8")


def plain_failure(status: int, reason: str) -> HttpResponse:
    """In the shape that Tidepool's login service uses."""
    return reply(Response(status, {"code": status, "reason": reason}))


def traced(response: Response, request: Request) -> HttpResponse:
    trace = {"request": secrets.token_hex(16)}
    for name in ("request", "session"):
        sent = request.headers.get(f"x-tidepool-trace-{name}", "")[:64]
        if sent and sent.isprintable():
            trace[name] = sent
    if response.enveloped:
        response = Response(response.status, response.body | {"meta": {"trace": trace}})
    return reply(response, {f"x-tidepool-trace-{name}": value for name, value in trace.items()})


def own_url(request: Request) -> str:
    """As the caller reached us, which for an emulator or a phone is not where we listen."""
    prefix: str = request.scope.get("root_path", "")
    return f"{request.url.scheme}://{request.url.netloc}{prefix}"
