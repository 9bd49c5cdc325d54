"""Keeps credentials out of whatever an endpoint or an uploader echoes back."""

import json
import re
from urllib.parse import quote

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
