"""Output files, written whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import BinaryIO

from scenarios.textfile import InputError


@contextmanager
def whole_file(path: Path) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` only if the block ends without error."""
    try:
        if path.exists() and not path.is_file():  # a pipe or a device cannot be replaced
            with path.open("wb") as stream:
                yield stream
            return
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        draft = target.with_name(f".tidecheck-{secrets.token_hex(6)}.part")
        try:
            with draft.open("xb") as stream:
                yield stream
            with suppress(FileNotFoundError):
                shutil.copymode(target, draft)
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(str(path), f"cannot be written: {error.strerror}") from None


def write_text(path: Path, text: str) -> None:
    with whole_file(path) as stream:
        stream.write(text.encode("utf-8", "backslashreplace"))


def write_json_items(stream: BinaryIO, items: Iterable[object], *, lines: bool = False) -> None:
    """A JSON array with an item on each line, or JSON Lines."""
    from msgspec.json import Encoder

    remaining, encode_lines = iter(items), Encoder().encode_lines
    separator = b"" if lines else b"[\n"
    while chunk := encode_lines(list(islice(remaining, 2000))):
        stream.write(chunk if lines else separator + chunk[:-1].replace(b"\n", b",\n"))
        separator = b",\n"
    if not lines:
        stream.write(b"\n]\n" if separator == b",\n" else b"[]\n")
