"""Ends a process with all that it started: as a process group, or on Windows as a job."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

START_OPTIONS: dict[str, Any]

if sys.platform == "win32":
    import ctypes
    from ctypes.wintypes import HANDLE

    # Suspended, so that it can start nothing before it is in the job.
    START_OPTIONS = {"creationflags": 0x4}

    @contextmanager
    def ended_afterwards(process: subprocess.Popen[bytes]) -> Iterator[None]:
        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        kernel.CreateJobObjectW.restype = HANDLE
        job, handle = HANDLE(kernel.CreateJobObjectW(None, None)), HANDLE(int(process._handle))
        try:
            if not job.value or not kernel.AssignProcessToJobObject(job, handle):
                raise ctypes.WinError(ctypes.get_last_error())
            ctypes.WinDLL("ntdll").NtResumeProcess(handle)
            yield
        finally:
            kernel.TerminateJobObject(job, 1)
            kernel.CloseHandle(job)
            process.kill()
            process.wait()

else:
    import os
    import signal
    from contextlib import suppress

    START_OPTIONS = {"start_new_session": True}

    @contextmanager
    def ended_afterwards(process: subprocess.Popen[bytes]) -> Iterator[None]:
        try:
            yield
        finally:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(process.pid, signal.SIGKILL)
            process.wait()
