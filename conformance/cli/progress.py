"""Shows how far a command has come through its files."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count

import click


@contextmanager
def files_done(files: int) -> Iterator[Callable[[], None]]:
    """A plain line. A bar that redraws itself needs a thread, and a thread rules forking out."""
    done = count()

    def show(line: str) -> None:
        if sys.stderr.isatty():
            click.echo(f"\r{line:40}\r", nl=False, err=True)

    def advance() -> None:
        show(f"checking: {next(done):,} of {files:,} file(s) done")

    advance()
    try:
        yield advance
    finally:
        show("")
