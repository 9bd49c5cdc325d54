"""Work on a second core. A forked process shares what has been read, so nothing is copied to it."""

import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any, TypeVar

T = TypeVar("T")
R = TypeVar("R")

WORKERS = 2  # each holds a file in memory


def can_fork() -> bool:
    """It is safe only on Linux, and with no other thread that could hold a lock."""
    if sys.platform != "linux":
        return False
    return threading.active_count() == 1 and len(os.sched_getaffinity(0)) > 1 and not _is_worker


_is_worker = False


def _become_worker() -> None:
    global _is_worker
    _is_worker = True
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends it
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


@contextmanager
def alongside(work: Callable[[], R]) -> Iterator[Callable[[], R]]:
    """Start the work, and yield a function that waits for its result."""
    from multiprocessing import get_context

    context = get_context("fork")
    ours, theirs = context.Pipe(duplex=False)

    def run() -> None:
        _become_worker()
        try:
            theirs.send((work(),))
        except Exception:
            theirs.send(())

    def result() -> R:
        try:
            outcome: Any = ours.recv()
        except EOFError:
            outcome = ()
        # Whatever went wrong there is met again here, where it can be reported.
        return outcome[0] if outcome else work()

    process = context.Process(target=run, daemon=True)
    process.start()
    theirs.close()
    try:
        yield result
    finally:
        process.kill()
        process.join()
        ours.close()


def each_in_a_worker(work: Callable[[T], R], items: Sequence[T]) -> Iterator[R]:
    """The results in order. Each item gets a fresh process, which gives all its memory back."""
    with ExitStack() as everything:
        running = deque[tuple[ExitStack, Callable[[], R]]]()
        for item in items:
            if len(running) == WORKERS:
                yield _finished(*running.popleft())
            own = everything.enter_context(ExitStack())
            running.append((own, own.enter_context(alongside(partial(work, item)))))
        while running:
            yield _finished(*running.popleft())


def _finished(own: ExitStack, result: Callable[[], R]) -> R:
    with own:
        return result()
