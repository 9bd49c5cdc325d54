"""A table for tokens and codes, which cannot grow without bound."""

import threading
import time
from collections import OrderedDict
from typing import Generic, TypeVar

V = TypeVar("V")

MOST_ENTRIES = 10_000


class Expiring(Generic[V]):
    """When it is full, the entry that has gone unused the longest makes room."""

    def __init__(self) -> None:
        self._entries: OrderedDict[str, tuple[V, float]] = OrderedDict()
        self._lock = threading.Lock()  # whoever runs the server may revoke from another thread

    def put(self, key: str, value: V, seconds: float) -> None:
        with self._lock:
            self._entries[key] = value, time.monotonic() + seconds
            self._entries.move_to_end(key)
            if len(self._entries) > MOST_ENTRIES:
                self._entries.popitem(last=False)

    def get(self, key: str) -> V | None:
        with self._lock:
            if (entry := self._entries.get(key)) is None or entry[1] <= time.monotonic():
                return None
            self._entries.move_to_end(key)
            return entry[0]

    def discard(self, key: str) -> None:
        with self._lock:
            self._entries.pop(key, None)

    def clear(self) -> None:
        with self._lock:
            self._entries.clear()
