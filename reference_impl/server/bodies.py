"""Request bodies, read within limits and decoded as each of Tidepool's services does it."""

import re
import zlib
from contextlib import suppress
from urllib.parse import parse_qsl

from starlette.requests import Request

from reference_impl.model.departures import departs

KIB, MIB = 2**10, 2**20
JELLYFISH_LIMIT = 4 * MIB  # both as sent and once inflated
PLATFORM_LIMIT = 64 * MIB
MOST_GZIP_MEMBERS = 100
FORM_LIMIT = 16 * KIB
MOST_FORM_FIELDS = 50

_WINDOWS = {"gzip": 16 + zlib.MAX_WBITS, "deflate": zlib.MAX_WBITS}
_CHARSET = re.compile(r';\s*charset="?([^";\s]*)')
_CHARSETS = ("utf-8", "utf-16", "utf-16le", "utf-16be", "utf-32", "utf-32le", "utf-32be")


class Unreadable(Exception):
    def __init__(self, status: int, reason: str, **details: int) -> None:
        super().__init__(reason)
        self.status, self.details = status, details


async def read_body(request: Request, limit: int) -> bytes:
    if int(request.headers.get("content-length", 0)) > limit:
        raise _too_large(limit)
    chunks, size = [], 0
    async for chunk in request.stream():
        size += len(chunk)
        if size > limit:
            raise _too_large(limit)
        chunks.append(chunk)
    return b"".join(chunks)


async def read_form(request: Request) -> list[tuple[str, str]]:
    text = (await read_body(request, FORM_LIMIT)).decode(errors="replace")
    if _content_type(request)[0] != "application/x-www-form-urlencoded" and text:
        raise Unreadable(415, "a form must be sent as application/x-www-form-urlencoded")
    try:
        return parse_qsl(text, keep_blank_values=True, max_num_fields=MOST_FORM_FIELDS)
    except ValueError:
        raise Unreadable(413, f"the form is over the limit of {MOST_FORM_FIELDS} fields") from None


class Bodies:
    """Jellyfish heeds Content-Encoding and the charset. The platform reads the bytes as sent."""

    async def for_jellyfish(self, request: Request) -> bytes:
        body = await read_body(request, JELLYFISH_LIMIT)
        body = _inflated(body, request.headers.get("content-encoding", "").lower())
        return self.in_utf8(body, *_content_type(request))

    async def for_platform(self, request: Request) -> bytes:
        return await read_body(request, PLATFORM_LIMIT)

    def in_utf8(self, body: bytes, media_type: str, charset: str) -> bytes:
        return _recoded(body, charset) if charset in _CHARSETS[1:] else body


class DeployedBodies(Bodies):
    @departs("jellyfish.content-type")
    def in_utf8(self, body: bytes, media_type: str, charset: str) -> bytes:
        if media_type != "application/json":
            reason = "the body is not read, since its Content-Type is not application/json"
            raise Unreadable(400, reason, dataIndex=0)
        if charset not in _CHARSETS:
            raise Unreadable(415, "the charset of the body must be utf-8, utf-16 or utf-32")
        return _recoded(body, charset)

    @departs("platform.bad-utf8-replaced")
    async def for_platform(self, request: Request) -> bytes:
        return _recoded(await super().for_platform(request), "utf-8")


def _content_type(request: Request) -> tuple[str, str]:
    header = request.headers.get("content-type", "").lower()
    charset = _CHARSET.search(header)
    return header.partition(";")[0].strip(), charset[1] if charset else "utf-8"


def _recoded(body: bytes, charset: str) -> bytes:
    if charset == "utf-8" and body.isascii():
        return body
    return body.decode(charset, "replace").encode()


def _inflated(body: bytes, encoding: str) -> bytes:
    """Never inflates more than the limit, so a small body cannot fill the memory."""
    if encoding in ("", "identity"):
        return body
    if encoding not in _WINDOWS:
        raise Unreadable(415, "the Content-Encoding must be gzip, deflate or identity")
    content = b""
    for _ in range(MOST_GZIP_MEMBERS):
        inflater = zlib.decompressobj(_WINDOWS[encoding])
        with suppress(zlib.error):
            content += inflater.decompress(body, JELLYFISH_LIMIT + 1 - len(content))
        if len(content) > JELLYFISH_LIMIT:
            raise _too_large(JELLYFISH_LIMIT, "the inflated body")
        if not inflater.eof:
            raise Unreadable(400, f"the body is not whole, valid {encoding}")
        if not (body := inflater.unused_data):
            return content
    raise Unreadable(413, f"the body is over the limit of {MOST_GZIP_MEMBERS} gzip members")


def _too_large(limit: int, what: str = "the body") -> Unreadable:
    size = f"{limit // MIB} MiB" if limit >= MIB else f"{limit // KIB} KiB"
    return Unreadable(413, f"{what} is over the limit of {size}")
