"""The suite's requests as shell commands, with the credentials as variables."""

import json
import shlex
from typing import Any

from conformance.backends.endpoints.routes import Caller
from conformance.backends.endpoints.target import Target

TOKEN_HEADER = "x-tidepool-session-token"
VARIABLE = "\0"  # in a URL, on both sides of the name of a shell variable

_UPLOAD_ID = r"""sed -n 's/.*"uploadId": *"\([^"]*\)".*/\1/p'"""
_TOKENS: dict[Caller, str] = {
    "owner": "$TIDECHECK_TOKEN",
    "other": "$TIDECHECK_OTHER_TOKEN",
    "wrong-token": "not-a-token",
    "altered-token": "${TIDECHECK_TOKEN%????????}00000000",
}


def curl(target: Target, method: str, url: str, caller: Caller, body: Any) -> str:
    address = "".join(
        f'"${part}"' if index % 2 else shlex.quote(part)
        for index, part in enumerate(url.split(VARIABLE))
        if part
    )
    words = ["curl", "-sS", "-X", method, address]
    if caller in _TOKENS:
        words += ["-H", f'"{TOKEN_HEADER}: {_TOKENS[caller]}"']
    if target.ca_bundle:
        words += ["--cacert", shlex.quote(target.ca_bundle)]
    if body is not None:
        content = json.dumps(body, separators=(",", ":"))
        words += ["-H", "content-type:application/json", "-d", shlex.quote(content)]
    return " ".join(words)


def variable_for(data_set_id: str) -> str:
    return f"set_{data_set_id.encode(errors='replace').hex()[-12:]}"


def remember_data_set(data_set_id: str, create: str) -> str:
    return f"{variable_for(data_set_id)}=$({create} | {_UPLOAD_ID})"
