"""Credentials, and keeping them out of whatever an endpoint echoes back."""

import base64
import json
import os
import re
from dataclasses import dataclass, field
from urllib.parse import quote

from conformance.results import CannotJudge

HOW_TO_LOG_IN = (
    "set TIDECHECK_TOKEN with TIDECHECK_USER_ID, or TIDECHECK_USERNAME with TIDECHECK_PASSWORD"
)
_SHORT = 8  # a shorter secret is hidden only as a whole word, or it would garble everything

# One list for the process: text is hidden on its way out, whichever endpoint it came from.
_secrets: dict[str, re.Pattern[str]] = {}


def keep_secret(secret: str) -> None:
    for spelling in {secret, quote(secret, "", errors="replace"), json.dumps(secret)[1:-1]} - {""}:
        text = re.escape(spelling)
        _secrets[spelling] = re.compile(text if len(secret) >= _SHORT else rf"(?<!\w){text}(?!\w)")


def hide_secrets(text: str) -> str:
    for secret in sorted(_secrets, key=len, reverse=True):
        if secret in text:
            text = _secrets[secret].sub("***", text)
    return text


@dataclass(frozen=True)
class Token:
    token: str = field(repr=False)
    user_id: str = field(repr=False)

    def __post_init__(self) -> None:
        keep_secret(self.token)
        keep_secret(self.user_id)
        if not (self.token.isascii() and self.token.isprintable()):
            raise CannotJudge("the token holds a character that no HTTP header can carry")


@dataclass(frozen=True)
class Password:
    username: str = field(repr=False)
    password: str = field(repr=False)

    def __post_init__(self) -> None:
        for secret in (self.username, self.password, self.basic):
            keep_secret(secret)

    @property
    def basic(self) -> str:
        return base64.b64encode(os.fsencode(f"{self.username}:{self.password}")).decode()


def credentials_from_environment() -> Token | Password | None:
    token, user_id, username = (
        os.environ.get(f"TIDECHECK_{name}", "").strip() for name in ("TOKEN", "USER_ID", "USERNAME")
    )
    password = os.environ.get("TIDECHECK_PASSWORD", "")
    if token and user_id:
        return Token(token, user_id)
    if username and password:
        return Password(username, password)
    if token or user_id or username or password:
        raise CannotJudge(f"half of the credentials is missing: {HOW_TO_LOG_IN}")
    return None
