"""JSON values as the services take them in."""

import re
from typing import Any

import msgspec

Record = dict[str, Any]
Path = tuple[str | int, ...]

MAX_DEPTH = 100

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_AS_BRACES = bytes.maketrans(b"[]", b"{}")
_STRING = re.compile(rb'"[^"]*"')


class Malformed(ValueError):
    """A body that is not JSON, or is beyond what a store can hold."""


def parse(body: object) -> Any:
    """The value of a request body. Anything but bytes is copied, so the caller's stays as it is."""
    try:
        text = body if isinstance(body, bytes) else msgspec.json.encode(body)
        value = msgspec.json.decode(text)
    except RecursionError:
        raise Malformed(f"nested deeper than the limit of {MAX_DEPTH} levels") from None
    except (msgspec.MsgspecError, ValueError, TypeError, OverflowError) as error:
        raise Malformed(str(error)) from None
    if is_too_deep(text):
        raise Malformed(f"nested deeper than the limit of {MAX_DEPTH} levels")
    # The encoder writes NaN as null, which would pass for an absent field.
    if text is not body and b"null" in text and not is_finite(body):
        raise Malformed("NaN and infinity are not JSON")
    return value


def is_too_deep(text: bytes) -> bool:
    """Measured on valid JSON text, which is ten times quicker than walking the value."""
    if b"\\" in text:
        text = text.replace(b"\\\\", b"").replace(b'\\"', b"")
    braces = _STRING.sub(b"", text.translate(_AS_BRACES, _NOT_STRUCTURE).replace(b'""', b""))
    for _ in range(MAX_DEPTH):
        braces = braces.replace(b"{}", b"")
        if not braces:
            return False
    return True


def is_finite(value: object) -> bool:
    if isinstance(value, float):
        return value - value == 0
    if isinstance(value, dict | list | tuple):
        return all(map(is_finite, value.values() if isinstance(value, dict) else value))
    return True


def copy(value: Any) -> Any:
    return msgspec.json.decode(msgspec.json.encode(value))
