"""How every judging command ends: print, write the reports, exit with the verdict."""

import errno
import os
import sys
import traceback
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import click

from conformance.memory import release_frames
from conformance.reports import write_report
from conformance.reports.terminal import print_report
from conformance.verdict.results import CannotJudge, Location, Report, Result
from scenarios.textfile import InputError

_FAULTS_OF_THE_MACHINE = (
    errno.ENOSPC,
    errno.EDQUOT,
    errno.EFBIG,
    errno.EROFS,
    errno.EIO,
    errno.EMFILE,
    errno.ENFILE,
    errno.ENOMEM,
    errno.EPIPE,
)


def describe(error: BaseException) -> str:
    if isinstance(error, InputError | CannotJudge):
        return str(error)
    if isinstance(error, KeyboardInterrupt):
        return "interrupted"
    if isinstance(error, MemoryError):
        return "out of memory"
    if isinstance(error, OSError) and error.errno in _FAULTS_OF_THE_MACHINE:
        return f"cannot go on: {error.strerror}"
    if os.environ.get("TIDECHECK_DEBUG"):
        traceback.print_exception(error)
    # The message is left out because it may quote a credential.
    return f"a bug in tidecheck ({type(error).__name__}); TIDECHECK_DEBUG=1 shows where"


@contextmanager
def judging(
    command: str, reports: Sequence[Path], *, shown: bool = False, inputs: Iterable[str] = ()
) -> Iterator[Report]:
    """Yield a report to fill, then exit. Whatever stops the block becomes an `error` result.

    With `shown`, the block prints its own results as they come.
    No report may replace one of the `inputs`.
    """
    if clash := {path.resolve() for path in reports} & {Path(name).resolve() for name in inputs}:
        raise InputError(str(min(clash)), "is an input, so no report is written over it")
    report = Report(command, strict=click.get_current_context().meta["tidecheck.strict"])
    stopped: list[Result] = []
    try:
        yield report
    except (Exception, KeyboardInterrupt) as error:
        release_frames(error)
        stopped.append(_stopped_by(error, command))
    report.results += stopped
    unwritten = []
    for path in reports:
        try:
            write_report(report, path)
        except InputError as error:
            unwritten.append(_stopped_by(error, "report"))
    report.results += unwritten
    print_report(report, stopped + unwritten if shown else report.results)
    sys.exit(report.exit_code)


def _stopped_by(error: BaseException, id: str) -> Result:
    location = Location(error.file, error.line) if isinstance(error, InputError) else None
    return Result(id, "error", message=describe(error), location=location)
