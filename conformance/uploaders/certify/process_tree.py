"""Ends a process with all that it started: on Windows as a job, and elsewhere by descent."""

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
    from pathlib import Path

    START_OPTIONS = {"start_new_session": True}

    def _parents() -> dict[int, int]:
        """Of every process. Slim Linux images have no `ps`, and macOS has no /proc."""
        parents = {}
        for file in Path("/proc").glob("[0-9]*/stat"):
            with suppress(OSError, IndexError):
                parents[int(file.parent.name)] = int(
                    file.read_bytes().rpartition(b")")[2].split()[1]
                )
        if not parents:
            with suppress(OSError, subprocess.CalledProcessError):
                words = subprocess.check_output(["ps", "-A", "-o", "pid=", "-o", "ppid="]).split()
                parents = dict(zip(map(int, words[::2]), map(int, words[1::2]), strict=True))
        return parents

    def _groups_under(leader: int) -> set[int]:
        """Of the processes in the leader's session, and in each session that one of them began."""
        places = {}
        for pid in (parents := _parents()):
            with suppress(OSError):
                places[pid] = os.getsid(pid), os.getpgid(pid)
        sessions, found = {leader}, set[int]()
        while new := {
            pid
            for pid, (session, _) in places.items()
            if pid not in found and (session in sessions or parents[pid] in found)
        }:
            found |= new
            sessions |= {places[pid][0] for pid in new}
        return {places[pid][1] for pid in found}

    @contextmanager
    def ended_afterwards(process: subprocess.Popen[bytes]) -> Iterator[None]:
        try:
            yield
        finally:
            # `timeout`, a shell's jobs and Node's detached children all leave the group.
            for group in {process.pid} | _groups_under(process.pid):
                with suppress(ProcessLookupError, PermissionError):
                    os.killpg(group, signal.SIGKILL)
            process.wait()
