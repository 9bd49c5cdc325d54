"""Work on a second core. A forked process shares what has been read, so nothing is copied to it."""

import os
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any, Generic, TypeVar

T = TypeVar("T")
R = TypeVar("R")

WORKERS = 2  # each holds a file in memory

_LONGEST_WAIT = 60  # seconds
_is_worker = False


def can_fork() -> bool:
    """It is safe only on Linux, and with no other thread that could hold a lock."""
    if sys.platform != "linux":
        return False
    return threading.active_count() == 1 and len(os.sched_getaffinity(0)) > 1 and not _is_worker


def _become_worker() -> None:
    global _is_worker
    _is_worker = True
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends it
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


@contextmanager
def alongside(work: Callable[[], R]) -> Iterator[Callable[[], R | None]]:
    """Start the work, and yield a function that waits for its result.

    That is None if anything went wrong. Do the work again here, where it can be reported.
    """
    from multiprocessing import get_context

    context = get_context("fork")
    ours, theirs = context.Pipe(duplex=False)

    def run() -> None:
        _become_worker()
        try:
            theirs.send(work())
        except Exception:
            theirs.send(None)

    def result() -> R | None:
        try:
            outcome: R | None = ours.recv()
        except EOFError:
            return None
        return outcome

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
    running = deque[tuple[T, ExitStack, Callable[[], R | None]]]()

    def oldest() -> R:
        item, own, result = running.popleft()
        with own:
            return result() or work(item)

    with ExitStack() as everything:
        for item in items:
            if len(running) == WORKERS:
                yield oldest()
            own = everything.enter_context(ExitStack())
            running.append((item, own, own.enter_context(alongside(partial(work, item)))))
        while running:
            yield oldest()


class SharedQueue(Generic[T]):
    """Items that a fork takes from the front and its parent from the back, until they meet."""

    def __init__(self, items: Sequence[T]) -> None:
        from multiprocessing import get_context

        self._items = items
        context = get_context("fork")
        self._ends: Any = context.RawArray("q", [0, len(items)])
        self._lock = context.Lock()

    def from_the_front(self) -> Iterator[T]:
        return self._from(0, 1)

    def from_the_back(self) -> Iterator[T]:
        return self._from(1, -1)

    def taken_from_the_front(self) -> Sequence[T]:
        """With whatever is left. For when the fork has failed."""
        return self._items[: self._ends[1]]

    def _from(self, end: int, step: int) -> Iterator[T]:
        ends, lock = self._ends, self._lock
        # A fork that is killed may keep the lock.
        while lock.acquire(timeout=_LONGEST_WAIT):
            is_left, index = ends[0] < ends[1], ends[end] - end
            ends[end] += step * is_left
            lock.release()
            if not is_left:
                return
            yield self._items[index]
