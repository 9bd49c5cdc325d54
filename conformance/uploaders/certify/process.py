"""Runs the vendor's command, within a time limit, and leaves none of it running."""

import os
import signal
import subprocess
import threading
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from conformance.verdict.results import CannotJudge

_KEPT_BYTES = 16_384


@dataclass(frozen=True)
class Ending:
    fault: str  # empty if it ended well
    output: str  # the last of it


def run(command: Sequence[str], settings: Mapping[str, str], log: Path, timeout: float) -> Ending:
    # The user's own TIDECHECK_ variables may be for a real service.
    inherited = {k: v for k, v in os.environ.items() if not k.startswith("TIDECHECK_")}
    try:
        with log.open("rb") as stdin:
            process = subprocess.Popen(
                command,
                stdin=stdin,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                bufsize=0,
                env=inherited | dict(settings),
                start_new_session=True,
            )
    except OSError as error:
        raise CannotJudge(f"{command[0]} cannot be started: {error.strerror}") from None
    tail = bytearray()

    def drain() -> None:
        assert process.stdout
        with process.stdout as output:
            while chunk := output.read(65536):
                tail[:] = (tail + chunk)[-_KEPT_BYTES:]

    reader = threading.Thread(target=drain, daemon=True)
    reader.start()
    try:
        code = process.wait(timeout)
        fault = (
            f"was killed by signal {-code}" if code < 0 else f"exited with {code}" if code else ""
        )
    except subprocess.TimeoutExpired:
        fault = f"was still running after {timeout:g} s (--timeout)"
    finally:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL) if os.name == "posix" else process.kill()
        process.wait()
    reader.join(1)
    return Ending(fault, tail.decode(errors="replace").strip())
