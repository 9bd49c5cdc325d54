"""The filters of the read route, and the paging of data sets."""

from collections.abc import Iterable, Mapping

from reference_impl.model.times import moment, spell
from reference_impl.model.values import Record
from reference_impl.response import Refusal, error_for, invalid

_BOOLEANS = dict.fromkeys(["1", "t", "T", "TRUE", "true", "True"], True) | dict.fromkeys(
    ["0", "f", "F", "FALSE", "false", "False"], False
)
_SWITCHES = ("latest", "carelink", "medtronic", "cbgFilter", "dexcom")
_PAGING = {"page": range(10**9), "size": range(1, 1001)}


class Query:
    """The read route's parameters. Raises ValueError for one that cannot be read."""

    def __init__(self, parameters: Mapping[str, str]) -> None:
        given = {name: value for name, value in parameters.items() if value}
        self.device_id, self.upload_id = given.get("deviceId"), given.get("uploadId")
        self._choices = {
            name: given[name].split(",") for name in given.keys() & {"type", "subType"}
        }
        self._choices |= {name: [given[name]] for name in given.keys() & {"deviceId", "uploadId"}}
        self._start = spell(moment(given["startDate"])) if "startDate" in given else None
        self._end = spell(moment(given["endDate"])) if "endDate" in given else None
        if wrong := [name for name in _SWITCHES if given.get(name, "0") not in _BOOLEANS]:
            raise ValueError(f"{wrong[0]} must be true or false")
        self.switches = {name for name in _SWITCHES if _BOOLEANS[given.get(name, "0")]}

    def select(self, records: Iterable[Record]) -> list[Record]:
        found = list(records)
        for name, choices in self._choices.items():
            found = [record for record in found if record.get(name) in choices]
        if self._start:
            found = [record for record in found if record["time"] >= self._start]
        if self._end:
            found = [record for record in found if record["time"] <= self._end]
        if "latest" in self.switches:
            by_time = sorted(found, key=lambda record: str(record["time"]))
            found = list({record["type"]: record for record in by_time}.values())
        return found


def page_of(data_sets: list[Record], query: Mapping[str, str], by_device: bool) -> list[Record]:
    known = {"deleted", *_PAGING, *(("deviceId", "client.name") if by_device else ())}
    errors = [
        error_for("not-parsed", "not parsed", parameter=name)
        for name in sorted(query.keys() - known)
    ]
    for name in sorted(_PAGING.keys() & query.keys()):
        digits = query[name].removeprefix("-")
        if not (digits.isascii() and digits.isdigit() and len(digits) < 19):
            errors.append(error_for("type-not-int", "not a whole number", parameter=name))
        elif int(query[name]) not in _PAGING[name]:
            errors.append(error_for("value-out-of-range", "out of range", parameter=name))
    if query.get("deleted", "0") not in _BOOLEANS:
        errors.append(error_for("type-not-bool", "not true or false", parameter="deleted"))
    if errors:
        raise Refusal(invalid(errors))

    def is_wanted(data_set: Record) -> bool:
        device, client = data_set.get("deviceId"), data_set.get("client", {}).get("name")
        return (
            (_BOOLEANS[query.get("deleted", "0")] or "deletedTime" not in data_set)
            and query.get("deviceId", device) == device
            and query.get("client.name", client) == client
        )

    size = int(query.get("size", 100))
    start = int(query.get("page", 0)) * size
    return list(filter(is_wanted, data_sets))[start : start + size]
