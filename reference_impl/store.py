"""One account's records, in memory."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Literal

from sortedcontainers import SortedKeyList

from reference_impl.model.values import Record

Key = Literal["id", "identity", "origin", "device"]


@dataclass(eq=False, slots=True)
class Entry:
    """A record in a data set."""

    record: Record
    identity: str  # shared by its repeats; empty if the set's deduplicator does not look for any
    data_set: "DataSet"
    displaced_by: "DataSet | None" = None


_KEYS: dict[Key, Callable[[Entry], str | None]] = {
    "id": lambda entry: entry.record["id"],
    "identity": lambda entry: entry.identity,
    "origin": lambda entry: entry.record.get("origin", {}).get("id"),
    "device": lambda entry: entry.record.get("deviceId"),
}


@dataclass(eq=False)
class DataSet:
    """Every change costs in proportion to the records that it touches, not to those held."""

    user_id: str
    account: "Account"
    record: Record  # the `upload` record
    closed: bool = False
    active: bool = False  # whether it can be listed and read
    entries: dict[Entry, None] = field(default_factory=dict)  # an ordered set
    displaced: list[Entry] = field(default_factory=list)  # from other sets, by this one
    identities_seen: set[str] = field(default_factory=set)  # far cheaper than their index
    _indexes: dict[Key, dict[str | None, dict[Entry, None]]] = field(default_factory=dict)

    @property
    def id(self) -> str:
        return str(self.record["uploadId"])

    @property
    def deleted(self) -> bool:
        return "deletedTime" in self.record

    @property
    def continuous(self) -> bool:
        return bool(self.record["dataSetType"] == "continuous")

    def add(self, entries: list[Entry]) -> None:
        self.entries.update(dict.fromkeys(entries))
        for key in self._indexes:
            self._index(key, entries)
        if self.continuous:
            self.account.show_entries(entries)

    def find(self, key: Key, values: Iterable[str | None]) -> list[Entry]:
        """Most sets are never searched, so an index is built when it is first wanted."""
        if key not in self._indexes:
            self._indexes[key] = {}
            self._index(key, self.entries)
        index = self._indexes[key]
        return [entry for value in dict.fromkeys(values) for entry in index.get(value, ())]

    def _index(self, key: Key, entries: Iterable[Entry]) -> None:
        index, value_of = self._indexes[key], _KEYS[key]
        for entry in entries:
            index.setdefault(value_of(entry), {})[entry] = None

    def erase(self, entries: Iterable[Entry]) -> None:
        for entry in list(entries):
            self.account.hide([entry.record])
            del self.entries[entry]
            for key, index in self._indexes.items():
                value = _KEYS[key](entry)
                del index[value][entry]
                if not index[value]:
                    del index[value]

    def activate(self) -> None:
        self.active = True
        self.account.show_entries(self.entries)
        self.revise([self.record, *(entry.record for entry in self.entries)])

    def displace(self, entries: list[Entry]) -> None:
        """Hide other sets' records for as long as this set exists."""
        for entry in entries:
            self.account.hide([entry.record])
            entry.displaced_by = self
        self.displaced += entries
        self.revise(entry.record for entry in entries)

    def restore(self, entries: list[Entry]) -> None:
        for entry in entries:
            entry.displaced_by = None
        self.account.show_entries(entries)
        self.revise(entry.record for entry in entries)

    def revise(self, records: Iterable[Record]) -> None:
        """Told of each record whose state has changed."""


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
        self._shown: dict[str, list[Entry]] = {}  # by identity; some may have been hidden since
        # What can be read, by device and then by object, since ids may repeat.
        self._visible: dict[str | None, dict[int, Record]] = defaultdict(dict)

    def show(self, records: Iterable[Record]) -> None:
        visible = self._visible
        for record in records:
            visible[record.get("deviceId")][id(record)] = record

    def show_entries(self, entries: Iterable[Entry]) -> None:
        visible, shown = self._visible, self._shown
        for entry in entries:
            visible[entry.record.get("deviceId")][id(entry.record)] = entry.record
            if entry.identity:
                shown.setdefault(entry.identity, []).append(entry)

    def take_repeats(self, entries: Iterable[Entry]) -> list[Entry]:
        """The visible entries with the identities of these, which the caller must then hide."""
        found = (old for entry in entries for old in self._shown.pop(entry.identity, ()))
        return [old for old in found if self.is_visible(old.record)]

    def hide(self, records: Iterable[Record]) -> None:
        for record in records:
            self._visible[record.get("deviceId")].pop(id(record), None)

    def is_visible(self, record: Record) -> bool:
        return id(record) in self._visible[record.get("deviceId")]

    def visible(self, device_id: str | None = None) -> Iterator[Record]:
        for device in self._visible if device_id is None else [device_id]:
            yield from self._visible.get(device, {}).values()


Accounts = defaultdict[str, Account]
