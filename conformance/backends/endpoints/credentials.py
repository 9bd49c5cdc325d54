"""Credentials, and where they come from."""

import base64
import os
from dataclasses import dataclass, field

from conformance.verdict.results import CannotJudge
from conformance.verdict.secrets import keep_secret

HOW_TO_LOG_IN = (
    "set TIDECHECK_TOKEN with TIDECHECK_USER_ID, or TIDECHECK_USERNAME with TIDECHECK_PASSWORD"
)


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


def credentials_from_environment(prefix: str = "TIDECHECK_") -> Token | Password | None:
    token, user_id, username = (
        os.environ.get(prefix + name, "").strip() for name in ("TOKEN", "USER_ID", "USERNAME")
    )
    password = os.environ.get(f"{prefix}PASSWORD", "")
    if token and user_id:
        return Token(token, user_id)
    if username and password:
        return Password(username, password)
    if token or user_id or username or password:
        advice = HOW_TO_LOG_IN.replace("TIDECHECK_", prefix)
        raise CannotJudge(f"half of the credentials is missing: {advice}")
    return None
