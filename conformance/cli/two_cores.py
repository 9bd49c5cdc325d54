"""Makes the second half of a long output in a child process while the first is written."""

import os
import signal
import sys
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, suppress
from tempfile import TemporaryFile
from typing import BinaryIO

from msgspec import Raw

from conformance.output_files import write_json_items


def encoded_on_two_cores(
    first: Iterable[object], second: Iterable[object] = ()
) -> Iterator[object]:
    """The items of both, for `write_json_items`. Without a child's help, all is done here."""
    with ExitStack() as stack:
        child = None
        if sys.platform == "linux":
            with suppress(OSError):
                lines = stack.enter_context(TemporaryFile())
                child = _start_writing(second, lines)
        try:
            yield from first
        except BaseException:
            if child:
                os.kill(child, signal.SIGKILL)
            raise
        finally:
            is_written = child and os.waitpid(child, 0)[1] == 0
        if is_written:
            lines.seek(0)
            second = (Raw(line[:-1]) for line in lines)
        yield from second


def _start_writing(items: Iterable[object], lines: BinaryIO) -> int:
    if child := os.fork():
        return child
    status = 1
    try:
        write_json_items(lines, items, lines=True)
        lines.flush()
        status = 0
    finally:
        os._exit(status)  # the parent's drafts and buffers are not the child's to tidy up
