"""The suite's requests as shell commands, with the credentials as variables."""

import json
import shlex
from typing import Any

from conformance.backends.endpoints.target import Target

USER_ID = "\0TIDECHECK_USER_ID\0"
DATA_SET = "\0data_set\0"
TOKEN_HEADER = "x-tidepool-session-token"
_UPLOAD_ID = r"""sed -n 's/.*"uploadId": *"\([^"]*\)".*/\1/p'"""


def curl(target: Target, method: str, url: str, body: Any = None) -> str:
    """In `url`, `USER_ID` and `DATA_SET` become shell variables; all else is quoted."""
    address = "".join(
        f'"${part}"' if index % 2 else shlex.quote(part)
        for index, part in enumerate(url.split("\0"))
        if part
    )
    words = ["curl", "-sS", "-X", method, address, "-H", f'"{TOKEN_HEADER}: $TIDECHECK_TOKEN"']
    if target.ca_bundle:
        words += ["--cacert", shlex.quote(target.ca_bundle)]
    if body is not None:
        content = json.dumps(body, separators=(",", ":"))
        words += ["-H", "content-type:application/json", "-d", shlex.quote(content)]
    return " ".join(words)


def remember_data_set(create: str) -> str:
    return f"data_set=$({create} | {_UPLOAD_ID})"
