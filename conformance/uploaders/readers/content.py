"""A file's bytes: unpacked, within limits, and in UTF-8."""

import gzip
import io
import zlib
from typing import BinaryIO

from scenarios.textfile import InputError, decode, marked_encoding

MAX_FILE_BYTES = 2 * 2**30
MAX_UNPACKED_BYTES = 2**30
# Pump data packs about 30 to 1. Far beyond that, it is not pump data.
MAX_PACKING_RATIO = 200
_ALWAYS_UNPACKED = 64 * 2**20
_CHUNK = 2**22


def read_bytes(file: BinaryIO, name: str) -> bytes:
    too_large = InputError(name, f"larger than the limit of {MAX_FILE_BYTES // 2**30} GiB")
    if file.seekable() and (size := file.seek(0, io.SEEK_END)):
        if size > MAX_FILE_BYTES:
            raise too_large
        file.seek(0)
        content = file.read()
    else:
        gathered = io.BytesIO()
        while chunk := file.read(_CHUNK):
            if not chunk.strip(b"\0") and len(chunk) == _CHUNK:
                raise InputError(name, "this is not text")
            if gathered.write(chunk) and gathered.tell() > MAX_FILE_BYTES:
                raise too_large
        content = gathered.getvalue()
    return _gunzipped(content, name) if content.startswith(b"\x1f\x8b") else content


def check_unpacked_size(size: int, packed: int, name: str) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise InputError(name, f"unpacks to over the limit of {MAX_UNPACKED_BYTES // 2**30} GiB")
    if size > max(_ALWAYS_UNPACKED, packed * MAX_PACKING_RATIO):
        raise InputError(name, f"unpacks to over the limit of {MAX_PACKING_RATIO} times its size")


def _gunzipped(content: bytes, name: str) -> bytes:
    packed, unpacked = io.BytesIO(content), io.BytesIO()
    try:
        with gzip.GzipFile(fileobj=packed) as stream:
            while chunk := stream.read(_CHUNK):
                unpacked.write(chunk)
                check_unpacked_size(unpacked.tell(), packed.tell(), name)
    except EOFError:
        raise InputError(name, "the gzip file was cut short") from None
    except (gzip.BadGzipFile, zlib.error) as error:
        raise InputError(name, f"the gzip file is damaged: {error}") from None
    return unpacked.getvalue()


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def as_utf8(content: bytes, name: str) -> bytes:
    """With line feeds between the lines. Plain ASCII, which most files are, is not copied."""
    has_bare_returns = b"\r" in content and content.count(b"\r") != content.count(b"\r\n")
    if content.isascii() and not marked_encoding(content) and not has_bare_returns:
        return content
    # Files that were joined end to end have a byte-order mark at each seam.
    return decode(content, name).lstrip("\ufeff").replace("\n\ufeff", "\n").encode()
