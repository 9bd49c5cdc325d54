"""The read route as deployed."""

from reference_impl.model.departures import departs
from reference_impl.model.times import without_zeros
from reference_impl.model.values import Record
from reference_impl.queries import Query
from reference_impl.reading.documented import Reader
from reference_impl.store import Account, DataSet

_NEVER_RETURNED = frozenset(
    """_id _userId _groupId _version _active _schemaVersion createdTime modifiedTime
    _migrationMarker provenance""".split()  # noqa: SIM905
)
_LOOP_FROM = "2017-09-01"
_LOOP_MODELS = ("523", "523K", "554", "723", "723K", "754")


class DeployedReader(Reader):
    @departs("read.bad-query")
    def bad_query_status(self) -> int:
        return 500

    def is_listed(self, data_set: DataSet) -> bool:
        return data_set.active

    def describe(self, data_set: DataSet) -> Record:
        state = "closed" if data_set.closed else "open"
        record = data_set.record | {"_state": state, "_dataState": state}
        record["_deduplicator"] = record.pop("deduplicator")
        return record

    @departs("read.output", "read.hidden-records")
    def find(self, account: Account, query: Query, data_sets: list[Record]) -> list[Record]:
        records = [*account.visible(query.device_id), *data_sets]
        medtronic = [
            each
            for each in account.data_sets
            if each.closed
            and each.active
            and not each.deleted
            and "Medtronic" in each.record.get("deviceManufacturers", [])
        ]
        if medtronic and "carelink" not in query.switches:
            records = [record for record in records if record.get("source") != "carelink"]
        direct = {each.id for each in medtronic if each.record.get("deviceModel") in _LOOP_MODELS}
        may_hide = direct and "medtronic" not in query.switches and not query.upload_id
        if may_hide and any(map(_is_from_loop, account.visible())):
            records = [record for record in records if not _gives_way(record, direct)]
        return [
            {key: value for key, value in record.items() if key not in _NEVER_RETURNED}
            | {"time": without_zeros(record["time"])}
            for record in query.select(records)
        ]


def _is_from_loop(record: Record) -> bool:
    match record.get("origin"):
        case {"payload": {"device": {"manufacturer": "Medtronic"}}}:
            return bool(record["time"] >= _LOOP_FROM)
    return False


def _gives_way(record: Record, direct: set[str]) -> bool:
    is_pump_data = record["type"] in ("basal", "bolus", "cbg")
    return bool(is_pump_data and record["time"] >= _LOOP_FROM and record["uploadId"] in direct)
