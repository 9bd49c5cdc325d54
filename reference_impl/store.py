"""One account's records, in memory."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from sortedcontainers import SortedKeyList

from reference_impl.model.values import Record


@dataclass(eq=False)
class DataSet:
    user_id: str
    record: Record  # the `upload` record, as the platform's routes return it
    records: list[Record] = field(default_factory=list)
    closed: bool = False
    active: bool = False  # whether it, and what is added to it, can be read
    displaced: list[tuple[str, Record]] = field(default_factory=list)  # by identity
    keys: dict[str, list[Record]] = field(default_factory=dict)  # for its deduplicator

    @property
    def id(self) -> str:
        return str(self.record["uploadId"])

    @property
    def deleted(self) -> bool:
        return "deletedTime" in self.record


class BasalSeries:
    """A device's basals by time. A chained upload never asks, so sorting waits until one does."""

    def __init__(self) -> None:
        self.unsorted: list[Record] = []
        self._sorted: SortedKeyList[Record, str] = SortedKeyList(key=lambda basal: basal["time"])

    def latest_before(self, time: str) -> Record | None:
        """Of several at one moment, the first to arrive."""
        if self.unsorted:
            self._sorted.update(self.unsorted)
            self.unsorted.clear()
        index = self._sorted.bisect_key_left(time)
        if not index:
            return None
        return self._sorted[self._sorted.bisect_key_left(self._sorted[index - 1]["time"])]


class Account:
    def __init__(self) -> None:
        # Jellyfish
        self.by_id: dict[str, Record] = {}
        self.merged_resumes: set[str] = set()
        self.open_suspends: dict[str, int | None] = {}  # id: programmed duration
        self.series: dict[object, BasalSeries] = defaultdict(BasalSeries)
        # Platform
        self.data_sets: list[DataSet] = []
        self.by_identity: dict[str, list[Record]] = {}
        # What can be read, by device and then by object, since ids may repeat.
        self._visible: dict[str | None, dict[int, Record]] = defaultdict(dict)

    def show(self, records: Iterable[Record]) -> None:
        visible = self._visible
        for record in records:
            visible[record.get("deviceId")][id(record)] = record

    def hide(self, records: Iterable[Record]) -> None:
        for record in records:
            self._visible[record.get("deviceId")].pop(id(record), None)

    def is_visible(self, record: Record) -> bool:
        return id(record) in self._visible[record.get("deviceId")]

    def visible(self, device_id: str | None = None) -> Iterator[Record]:
        for device in self._visible if device_id is None else [device_id]:
            yield from self._visible.get(device, {}).values()


Accounts = defaultdict[str, Account]
