"""What becomes of repeated records. A data set names one of these when it is created."""

from collections.abc import Iterable

from reference_impl.model.times import moment, now
from reference_impl.model.values import Record
from reference_impl.store import Account, DataSet

PREFIX = "org.tidepool.deduplicator."

Batch = list[tuple[str, Record]]  # each record with its identity


class Deduplicator:
    """Keeps everything."""

    name = "none"
    alias = "continuous"
    version = "1.0.0"
    uses_identity = False

    def add(self, account: Account, data_set: DataSet, batch: Batch) -> None:
        records = [record for _, record in batch]
        data_set.records += records
        if data_set.active:
            account.show(records)

    def close(self, account: Account, data_set: DataSet) -> None:
        account.show(data_set.records)

    def delete(self, account: Account, data_set: DataSet) -> None:
        erase(account, data_set, data_set.records)
        data_set.record["deletedTime"] = now()


def erase(account: Account, data_set: DataSet, records: Iterable[Record]) -> None:
    gone = {id(record): record for record in records}
    if gone:
        account.hide(gone.values())
        data_set.records = [record for record in data_set.records if id(record) not in gone]
        data_set.keys = {
            key: kept
            for key, held in data_set.keys.items()
            if (kept := [record for record in held if id(record) not in gone])
        }


class DeactivateHash(Deduplicator):
    """The newest upload wins, and deleting it brings back what it displaced."""

    name = "device.deactivate.hash"
    alias = "hash-deactivate-old"
    version = "1.1.0"
    uses_identity = True

    def add(self, account: Account, data_set: DataSet, batch: Batch) -> None:
        for identity, record in batch:
            data_set.keys.setdefault(identity, []).append(record)
        super().add(account, data_set, batch)

    def close(self, account: Account, data_set: DataSet) -> None:
        for identity, records in data_set.keys.items():
            if identity in account.by_identity:
                old = [r for r in account.by_identity[identity] if account.is_visible(r)]
                account.hide(old)
                data_set.displaced += ((identity, record) for record in old)
            account.by_identity[identity] = records
        super().close(account, data_set)

    def delete(self, account: Account, data_set: DataSet) -> None:
        super().delete(account, data_set)
        if not data_set.displaced:
            return
        still_held = {id(record) for other in account.data_sets for record in other.records}
        heirs = {
            identity: other
            for other in account.data_sets
            for identity, record in other.displaced
            if record["uploadId"] == data_set.id
        }
        for identity, record in data_set.displaced:
            if identity in heirs:  # displaced in its turn, so the newer set keeps these hidden
                heirs[identity].displaced.append((identity, record))
            elif id(record) in still_held:
                account.by_identity[identity] = [*account.by_identity[identity], record]
                account.show([record])
        data_set.displaced = []


class TruncateDataSet(Deduplicator):
    """Each upload is the device's whole history."""

    name = "device.truncate.dataset"
    alias = "truncate"
    version = "1.1.0"

    def close(self, account: Account, data_set: DataSet) -> None:
        device = data_set.record.get("deviceId")
        for other in account.data_sets:
            if other is not data_set:
                erase(account, other, [r for r in other.records if r.get("deviceId") == device])
                if other.record.get("deviceId") == device:
                    other.record.setdefault("deletedTime", now())
        super().close(account, data_set)


class DeleteOrigin(Deduplicator):
    """A record replaces this set's earlier ones with its `origin.id`."""

    name = "dataset.delete.origin"
    alias = "continuous.origin"

    def add(self, account: Account, data_set: DataSet, batch: Batch) -> None:
        batch = [item for item in batch if self.is_wanted(account, data_set, item[1])]
        fresh: dict[str, list[Record]] = {}
        for _, record in batch:
            if origin := record.get("origin", {}).get("id"):
                fresh.setdefault(origin, []).append(record)
        erase(account, data_set, [r for origin in fresh for r in data_set.keys.get(origin, [])])
        data_set.keys |= fresh
        super().add(account, data_set, batch)

    def is_wanted(self, account: Account, data_set: DataSet, record: Record) -> bool:
        return True


class DeleteOriginOlder(DeleteOrigin):
    """Likewise, but a bolus or a meal gives way only to one with a later `origin.time`."""

    name = "dataset.delete.origin.older"
    alias = ""

    def is_wanted(self, account: Account, data_set: DataSet, record: Record) -> bool:
        origin = record.get("origin", {})
        if record["type"] not in ("bolus", "food") or "time" not in origin:
            return True
        return all(
            moment(old["origin"]["time"]) < moment(origin["time"])
            for old in data_set.keys.get(origin.get("id"), [])
            if account.is_visible(old) and "time" in old["origin"]
        )


class DropHash(Deduplicator):
    """In one request the last repeat wins; one that can already be read in this set is dropped."""

    name = "dataset.drop.hash"
    alias = ""
    uses_identity = True

    def add(self, account: Account, data_set: DataSet, batch: Batch) -> None:
        fresh = {
            identity: record
            for identity, record in batch
            if not any(map(account.is_visible, data_set.keys.get(identity, [])))
        }
        data_set.keys |= {identity: [record] for identity, record in fresh.items()}
        super().add(account, data_set, list(fresh.items()))


ALL = (
    Deduplicator(),
    DeactivateHash(),
    TruncateDataSet(),
    DeleteOrigin(),
    DeleteOriginOlder(),
    DropHash(),
)
BY_NAME = {PREFIX + each.name: each for each in ALL} | {
    f"org.tidepool.{each.alias}": each for each in ALL if each.alias
}
