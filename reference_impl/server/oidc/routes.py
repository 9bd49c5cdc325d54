"""Discovery, the login page, tokens, user info, keys, revocation and logout."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING
from urllib.parse import quote, unquote_plus, urlencode

from starlette.requests import Request
from starlette.responses import HTMLResponse, RedirectResponse
from starlette.responses import Response as HttpResponse

from reference_impl.response import Response
from reference_impl.server.bodies import FORM_LIMIT, KIB, Unreadable, read_form
from reference_impl.server.login_page import login_page, notice_page
from reference_impl.server.logins import Logins, basic_credentials
from reference_impl.server.origins import Origins
from reference_impl.server.replies import Endpoint, own_url, reply

if TYPE_CHECKING:
    from reference_impl.server.oidc.provider import Provider

REALM = "tidepool"  # what /info names. Any other works too, since Android apps have theirs built in

_PROTOCOL = "/protocol/openid-connect"
_SCHEME = re.compile(r"([A-Za-z][A-Za-z0-9+.-]*):[!-~]*")
_NO_APPS_SCHEME = ("about", "blob", "data", "file", "ftp", "javascript", "vbscript", "ws", "wss")
_BAD_REDIRECT = (
    "The redirect_uri must have an app's own scheme, or be on loopback, "
    "or be on an origin that is named with --allow-origin."
)
_SUPPORTED = {
    "response_types_supported": ["code"],
    "response_modes_supported": ["query", "fragment"],
    "grant_types_supported": ["authorization_code", "refresh_token"],
    "code_challenge_methods_supported": ["S256", "plain"],
    "scopes_supported": ["openid", "offline_access", "profile", "email"],
    "subject_types_supported": ["public"],
    "id_token_signing_alg_values_supported": ["RS256"],
    "token_endpoint_auth_methods_supported": ["none", "client_secret_basic", "client_secret_post"],
}


class OidcRoutes:
    def __init__(self, logins: Logins, origins: Origins) -> None:
        self._logins, self._origins = logins, origins

    @cached_property
    def _provider(self) -> "Provider":
        from reference_impl.server.oidc.provider import Provider

        return Provider(self._logins)

    def endpoints(self) -> Iterator[Endpoint]:
        base = f"/realms/{{realm}}{_PROTOCOL}"
        yield "GET", "/realms/{realm}/.well-known/openid-configuration", self.discovery
        yield "GET", "/upload-redirect", _back_to_the_uploader
        yield "GET", f"{base}/certs", self.keys
        yield "POST", f"{base}/token", self.token
        yield "POST", f"{base}/revoke", self.revoke
        for method in ("GET", "POST"):
            yield method, f"{base}/auth", self.authorize
            yield method, f"{base}/userinfo", self.user_info
            yield method, f"{base}/logout", self.log_out

    async def discovery(self, request: Request) -> HttpResponse:
        base = _issuer(request) + _PROTOCOL
        places = {
            "issuer": _issuer(request),
            "authorization_endpoint": f"{base}/auth",
            "token_endpoint": f"{base}/token",
            "userinfo_endpoint": f"{base}/userinfo",
            "jwks_uri": f"{base}/certs",
            "revocation_endpoint": f"{base}/revoke",
            "end_session_endpoint": f"{base}/logout",
        }
        return reply(Response(200, places | _SUPPORTED))

    async def keys(self, _: Request) -> HttpResponse:
        from reference_impl.server.oidc.grants import signing_key

        return reply(Response(200, {"keys": [signing_key().as_dict(private=False)]}))

    async def authorize(self, request: Request) -> HttpResponse:
        sent = await _query_and_form(request)
        parameters = [pair for pair in sent if pair[0] not in ("username", "password")]
        values = dict(sent)
        if not self._may_redirect(values.get("redirect_uri", ""), request):
            return notice_page(400, _BAD_REDIRECT)
        is_attempt = request.method == "POST" and "username" in values
        name = values["username"].strip() if is_attempt else values.get("login_hint", "")
        is_accepted = is_attempt and self._logins.accepts(name, values.get("password", ""))
        issuer = _issuer(request)
        return self._provider.authorize(
            parameters, issuer, name if is_accepted else None
        ) or login_page(
            f"Log in to let {values['client_id']} upload to this server.",
            f"{issuer}{_PROTOCOL}/auth?{urlencode(parameters)}",
            name,
            refused=is_attempt,
        )

    async def token(self, request: Request) -> HttpResponse:
        return self._provider.issue_tokens(await _form_with_client(request))

    async def revoke(self, request: Request) -> HttpResponse:
        return self._provider.revoke(await _form_with_client(request))

    async def user_info(self, request: Request) -> HttpResponse:
        from reference_impl.server.oidc.grants import claims_about

        only_bearer = {"authorization": request.headers.get("authorization", "")}
        if session := self._logins.session_behind(only_bearer, bearer=True):
            return reply(Response(200, claims_about(session.name)))
        challenge = {"www-authenticate": 'Bearer error="invalid_token"'}
        return reply(Response(401, {"error": "invalid_token"}), challenge)

    async def log_out(self, request: Request) -> HttpResponse:
        values = dict(await _query_and_form(request))
        for name in ("id_token_hint", "refresh_token"):
            self._provider.grants.end_session(values.get(name, ""))
        if not (target := values.get("post_logout_redirect_uri") or values.get("redirect_uri")):
            return notice_page(200, "You are logged out.")
        if not self._may_redirect(target, request):
            return notice_page(400, _BAD_REDIRECT)
        if state := values.get("state"):
            target += ("&" if "?" in target else "?") + urlencode({"state": state})
        return RedirectResponse(target, 302)

    def _may_redirect(self, uri: str, request: Request) -> bool:
        """No client is registered, so this keeps a code from going to a stranger's site."""
        if not (match := _SCHEME.fullmatch(uri)):
            return False
        if (scheme := match[1].lower()) in ("http", "https"):
            return self._origins.allow(uri, request.scope)
        return scheme not in _NO_APPS_SCHEME


async def _back_to_the_uploader(_: Request) -> HttpResponse:
    """Tidepool's Uploader logs in through a browser, which its web app then sends back to it."""
    return HTMLResponse(
        '<!doctype html><html lang="en"><title>tidecheck serve</title>'
        '<link rel="icon" href="data:,">'
        '<a id="back">Return to the Uploader</a><script>location.href = back.href = '
        '"tidepooluploader://localhost/upload-redirect" + location.hash</script>'
    )


def _issuer(request: Request) -> str:
    return f"{own_url(request)}/realms/{quote(request.path_params['realm'], '')}"


async def _query_and_form(request: Request) -> list[tuple[str, str]]:
    if len(request.scope["query_string"]) > FORM_LIMIT:
        raise Unreadable(414, f"the query is over the limit of {FORM_LIMIT // KIB} KiB")
    return request.query_params.multi_items() + await read_form(request)


async def _form_with_client(request: Request) -> list[tuple[str, str]]:
    """A client with a secret may name itself by HTTP Basic. The secret is not checked."""
    form = await read_form(request)
    if "client_id" not in dict(form):
        form.append(("client_id", unquote_plus(basic_credentials(request.headers)[0])))
    return form
