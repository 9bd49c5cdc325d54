"""Which pump each stored record is of. The spelling of a deviceId is the uploader's affair."""

import re
from collections.abc import Iterator

from conformance.records import Record
from conformance.uploaders.certify.comparison.faults import Fault, as_text
from conformance.verdict.results import Difference
from simulator import History


class Devices:
    def __init__(self) -> None:
        self._pumps: dict[object, str] = {}  # the id in the log, by the deviceId that was sent
        self._of_data_sets: dict[object, object] = {}
        self.new_data_sets: list[Record] = []  # since the download before

    def learn(self, log: History, stored: list[Record]) -> Iterator[Fault]:
        """After each download. A deviceId that is new in the store is that pump's."""
        pump = log.device_id
        data_sets = {each.get("uploadId"): each for each in stored if each["type"] == "upload"}
        self.new_data_sets = [
            each for id, each in data_sets.items() if id not in self._of_data_sets
        ]
        self._of_data_sets = {id: each.get("deviceId") for id, each in data_sets.items()}
        for record in stored:
            if record["type"] != "upload" or "deviceId" in record:
                self._pumps.setdefault(self._id_of(record), pump)
        own = sorted(str(id) for id, owner in self._pumps.items() if owner == pump)
        if len(own) > 1:
            difference = Difference(f"pump {pump}", "deviceId", "one", as_text(own[:5]))
            yield Fault("device", "one pump has several deviceIds", difference, log.start)
        elif not own and self._pumps:
            taken = as_text(list(self._pumps)[-1])
            difference = Difference(f"pump {pump}", "deviceId", "one of its own", taken)
            cause = "a second pump has no deviceId of its own"
            yield Fault("device", cause, difference, log.start)

    def records_of(self, pump: str, stored: list[Record]) -> list[Record]:
        data = (record for record in stored if record["type"] != "upload")
        return [record for record in data if self._pumps[self._id_of(record)] == pump]

    def _id_of(self, record: Record) -> object:
        id = record.get("deviceId") or self._of_data_sets.get(record.get("uploadId"))
        return id and str(id)


def misdescribed(log: History, data_sets: list[Record]) -> Iterator[Fault]:
    """What the data sets of one download say of it. A maker may spell its names otherwise."""
    logged = {
        "deviceManufacturers": log.pump["manufacturer"],
        "deviceModel": log.pump["model"],
        "deviceSerialNumber": log.device_id,
        "timezone": log.outlook().zones[-1],
    }
    for record in data_sets:
        for field, true in logged.items():
            given = record.get(field, true)
            if not any(
                _is_akin(true, each) for each in (given if isinstance(given, list) else [given])
            ):
                difference = Difference("the data set", field, as_text(true), as_text(given))
                yield Fault(
                    "optional", f"the data set's `{field}` is not the log's", difference, log.end
                )


def _is_akin(*names: object) -> bool:
    shorter, longer = sorted((re.sub(r"\W", "", str(name)).casefold() for name in names), key=len)
    return shorter in longer
