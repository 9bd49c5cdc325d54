"""Reads records from the files that people have."""

import re
import sys
from collections.abc import Iterator
from os import PathLike

from conformance.uploaders.readers.content import as_utf8, is_workbook, read_bytes
from conformance.uploaders.readers.dumps import restored
from conformance.uploaders.readers.jsontext import read_json
from conformance.uploaders.readers.source import Capture, Source
from scenarios.textfile import InputError

__all__ = ["Capture", "Source", "read_source", "read_sources"]

STANDARD_INPUT = "-"


def read_sources(
    path: str | PathLike[str], *, format: str | None = None, as_sent: bool = False
) -> Iterator[Source | Capture | InputError]:
    """All that is at a path, one at a time. A file that cannot be read does not stop the rest."""
    try:
        yield read_source(path)
    except InputError as error:
        yield error


def read_source(path: str | PathLike[str]) -> Source:
    """The content decides how a file is read, never its name."""
    name = "standard input" if path == STANDARD_INPUT else str(path)
    try:
        if path == STANDARD_INPUT:
            content = read_bytes(sys.stdin.buffer, name)
        else:
            with open(path, "rb") as file:
                content = read_bytes(file, name)
    except OSError as error:
        raise InputError(name, f"cannot be read: {error.strerror}") from None
    if is_workbook(content):
        from conformance.uploaders.readers.workbook import read_workbook

        return restored(read_workbook(content, name))
    content = as_utf8(content, name)
    if not (first := re.search(rb"\S", content)):
        raise InputError(name, "the file is empty")
    if first[0] in b"[{":
        return restored(read_json(content, name))
    from conformance.uploaders.readers.table import read_table

    return restored(read_table(content.decode(), name))
