"""Whether a mutant sends what the example sent, found with no service, since most of them do."""

import io
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from unittest.mock import patch
from urllib.request import OpenerDirector, Request
from urllib.response import addinfourl

from conformance.uploaders.certify.process import Ending
from conformance.uploaders.certify.stage import Uploader

_NOW = re.compile(rb'"time": "[^"]*\+00:00"')  # of a data set
_open = OpenerDirector.open


class _Differs(BaseException):
    """No handler in an uploader catches it."""


@dataclass
class Recording:
    """One run of an uploader."""

    settings: Mapping[str, str]
    log: bytes
    exchanges: list[tuple[object, Any]] = field(default_factory=list)  # a reply, or an exception

    def is_repeated_by(self, uploader: Uploader, folder: Path) -> bool:
        left = self.exchanges[::-1]

        def answer(_: OpenerDirector, request: Request, timeout: float = 0) -> addinfourl:
            if not left or left[-1][0] != _gist(request):
                raise _Differs
            return _given(left.pop()[1])

        (log := folder / f"{os.getpid()}.json").write_bytes(self.log)
        try:
            with patch.object(OpenerDirector, "open", answer):
                ending = uploader({**self.settings, "TIDECHECK_LOG": str(log)})
        except _Differs:
            return False
        finally:
            log.unlink()
        return not ending.fault and not left


@contextmanager
def recorded(uploader: Uploader) -> Iterator[tuple[Uploader, list[Recording]]]:
    recordings: list[Recording] = []

    def run(settings: Mapping[str, str]) -> Ending:
        recordings.append(Recording(settings, Path(settings["TIDECHECK_LOG"]).read_bytes()))
        return uploader(settings)

    def forward(opener: OpenerDirector, request: Request, timeout: float) -> addinfourl:
        gist, reply = _gist(request), None
        try:
            with _open(opener, request, timeout=timeout) as response:
                reply = response.read(), response.headers
        except Exception as error:
            recordings[-1].exchanges.append((gist, error))
            raise
        recordings[-1].exchanges.append((gist, reply))
        return _given(reply)

    with patch.object(OpenerDirector, "open", forward):
        yield run, recordings


def _gist(request: Request) -> object:
    body = _NOW.sub(b"", request.data, 1) if isinstance(request.data, bytes) else None
    return request.method, request.full_url, dict(request.headers), hash(body)


def _given(reply: Any) -> addinfourl:
    if isinstance(reply, Exception):
        raise reply
    return addinfourl(io.BytesIO(reply[0]), reply[1], "")
