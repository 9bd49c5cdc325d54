"""A file's bytes: unpacked, within limits, and in UTF-8."""

import codecs
import gzip
import io
import re
import zlib
from typing import BinaryIO

from scenarios.textfile import InputError, decode, marked_encoding

GZIP = b"\x1f\x8b"
ZIP = (b"PK\x03\x04", b"PK\x05\x06")

MAX_FILE_BYTES = 2 * 2**30
MAX_UNPACKED_BYTES = 2**30
# Pump data packs about 30 to 1. Far beyond that, it is not pump data.
MAX_PACKING_RATIO = 200
_ALWAYS_UNPACKED = 16 * 2**20
_CHUNK = 2**22
# Files that were joined end to end have a byte-order mark at each seam.
_SEAM = re.compile(r"(?<![^\n\]}])\ufeff+")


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
    return content


class Allowance:
    """How much one file may unpack to, with all that is packed inside it."""

    def __init__(self, packed: int) -> None:
        self._most = min(MAX_UNPACKED_BYTES, max(_ALWAYS_UNPACKED, packed * MAX_PACKING_RATIO))
        self._spent = 0

    def spend(self, size: int, name: str) -> None:
        self._spent += size
        if self._spent > self._most:
            is_ratio = self._most < MAX_UNPACKED_BYTES
            limit = f"{MAX_PACKING_RATIO} times its size" if is_ratio else "1 GiB"
            raise InputError(name, f"unpacks to over the limit of {limit}")

    @property
    def is_spent(self) -> bool:
        return self._spent > self._most


def gunzipped(content: bytes, name: str, allowance: Allowance) -> tuple[bytes, bool]:
    """What is inside, and whether it was cut short. Anything but gzip is left as it is."""
    if not content.startswith(GZIP):
        return content, False
    # Measured first, so that a bomb is refused without being held in memory.
    packed, size, is_cut = io.BytesIO(content), 0, False
    try:
        with gzip.GzipFile(fileobj=packed) as stream:
            while chunk := stream.read1(_CHUNK):
                size += len(chunk)
                Allowance(packed.tell()).spend(size, name)  # so far, to stop early
                allowance.spend(len(chunk), name)
    except EOFError:
        is_cut = True
    except (gzip.BadGzipFile, zlib.error) as error:
        raise InputError(name, f"the gzip file is damaged: {error}") from None
    if is_cut and not size:
        raise InputError(name, "the gzip file was cut short")
    with gzip.GzipFile(fileobj=io.BytesIO(content)) as stream:
        return stream.read(size), is_cut


def as_utf8(content: bytes, name: str) -> bytes:
    """With line feeds between the lines. Plain UTF-8, which most files are, is not copied."""
    has_bare_returns = b"\r" in content and content.count(b"\r") != content.count(b"\r\n")
    if content.isascii() and not marked_encoding(content) and not has_bare_returns:
        return content
    if not marked_encoding(content) and not has_bare_returns and _is_plain_utf8(content):
        return content
    return _SEAM.sub("", decode(content, name)).encode()


def _is_plain_utf8(content: bytes) -> bool:
    """A character that is cut in two at the very end is left for the reader to find."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        chunks = (decoder.decode(content[n : n + _CHUNK]) for n in range(0, len(content), _CHUNK))
        return not any("\ufeff" in chunk for chunk in chunks)
    except UnicodeDecodeError:
        return False
