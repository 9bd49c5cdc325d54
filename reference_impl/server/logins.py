"""Who is who."""

import base64
import hashlib
import secrets
from collections.abc import Mapping

TOKEN_HEADER = "x-tidepool-session-token"


def user_id_of(name: str) -> str:
    """Long enough that two names never share an account, in the shape of a Tidepool UUID."""
    digits = hashlib.sha256(name.encode(errors="surrogateescape")).hexdigest()
    return f"{digits[:8]}-{digits[8:12]}-4{digits[13:16]}-a{digits[17:20]}-{digits[20:32]}"


class Logins:
    """With no `passwords`, any name and password log in, and each name is its own account."""

    def __init__(self, passwords: Mapping[str, str] | None) -> None:
        self._passwords = passwords
        self._tokens: dict[str, str] = {}  # by name
        self._names: dict[str, str] = {}  # by token

    def log_in(self, authorization: str) -> str | None:
        """The token for an HTTP Basic header, if it is good."""
        scheme, _, encoded = authorization.partition(" ")
        try:
            pair = base64.b64decode(encoded, validate=True)
        except ValueError:
            return None
        raw_name, colon, password = pair.partition(b":")
        try:
            name = raw_name.decode()
        except UnicodeDecodeError:
            name = raw_name.decode("latin-1")
        if scheme.lower() != "basic" or not name or not colon:
            return None
        if self._passwords is not None:
            wanted = self._passwords.get(name)
            if wanted is None or not secrets.compare_digest(wanted.encode(), password):
                return None
        token = self._tokens.setdefault(name, secrets.token_urlsafe(24))
        self._names[token] = name
        return token

    def name_for(self, token: str) -> str | None:
        return self._names.get(token)

    def caller(self, headers: Mapping[str, str], *, bearer: bool) -> str | None:
        """The user id behind a request. Only the platform reads a Bearer token."""
        scheme, _, token = headers.get("authorization", "").partition(" ")
        name = self._names.get(token) if bearer and scheme.lower() == "bearer" else None
        name = name or self._names.get(headers.get(TOKEN_HEADER, ""))
        return user_id_of(name) if name else None
