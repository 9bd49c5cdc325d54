"""The platform API, as documented: finished intervals, in data sets, all or nothing."""

import secrets
from collections.abc import Callable, Mapping
from functools import wraps
from hashlib import blake2s
from typing import Any, ParamSpec

from reference_impl.model.definitions import DISCRIMINATORS
from reference_impl.model.glucose import store_in_mmol
from reference_impl.model.kinds import Kind, Model
from reference_impl.model.problems import Problem
from reference_impl.model.times import canonical, now
from reference_impl.model.values import Malformed, Record, copy, parse
from reference_impl.platform import deduplicators
from reference_impl.platform.deduplicators import Batch, Deduplicator
from reference_impl.queries import page_of
from reference_impl.response import (
    Refusal,
    Response,
    bare_failure,
    error_at,
    error_for,
    failure,
    invalid,
    success,
)
from reference_impl.store import Accounts, DataSet

P = ParamSpec("P")

MOST_FAULTY_RECORDS = 1000  # explained in one reply
NOT_YOURS = bare_failure(
    403, "unauthorized", "authentication token is not authorized for requested action"
)
_EMBEDDING = ("alarm", "reservoirChange")
_SET_BY_THE_SERVICE = ("deletedTime", "deletedUserId", "modifiedUserId")


def _route(method: Callable[P, Response]) -> Callable[P, Response]:
    @wraps(method)
    def answer(*args: P.args, **kwargs: P.kwargs) -> Response:
        try:
            return method(*args, **kwargs)
        except Refusal as refusal:
            return refusal.response
        except Malformed:
            return failure("json-malformed")

    return answer


class Platform:
    """A method for each route. `user_id` is who asks; a body is JSON bytes or a JSON value."""

    def __init__(self, accounts: Accounts, model: Model) -> None:
        self._accounts, self._model = accounts, model
        self._data_sets: dict[str, DataSet] = {}

    @_route
    def create_data_set(self, user_id: str, body: Any) -> Response:
        sent = self._read_data_set(parse(body))
        deduplicator, id = self._choose_deduplicator(sent), self._new_set_id(sent)
        record = {key: value for key, value in sent.items() if key not in _SET_BY_THE_SERVICE}
        record |= {
            key: sorted(sent[key]) for key in sent.keys() & {"deviceTags", "deviceManufacturers"}
        }
        record |= {
            "id": sent.get("id", id),
            "uploadId": id,
            "type": "upload",
            "dataSetType": sent.get("dataSetType", "normal"),
            "deduplicator": {
                "name": deduplicators.PREFIX + deduplicator.name,
                "version": deduplicator.version,
            },
            "time": canonical(sent.get("time", now())),
            "createdTime": now(),
            "modifiedTime": now(),
            "createdUserId": user_id,
            "byUser": sent.get("byUser", user_id),
        }
        data_set = DataSet(user_id, record, active=record["dataSetType"] == "continuous")
        self._data_sets[id] = data_set
        self._accounts[user_id].data_sets.append(data_set)
        return success(copy(record), 201)

    @_route
    def add_data(self, user_id: str, data_set_id: str, body: Any) -> Response:
        data_set = self._open_set(user_id, data_set_id)
        records = self._read_batch(parse(body))
        deduplicator = self._deduplicator(data_set)
        links = []
        for record in records:
            if record["type"] == "deviceEvent":
                if record["subType"] in _EMBEDDING and "status" in record:
                    links.append(record)
                elif record["subType"] == "calibration":
                    self._convert(record)
        records += [record["status"] for record in links]
        batch = self._identify(data_set, deduplicator, records)
        for record in links:
            record["status"] = record["status"]["id"]
        deduplicator.add(self._accounts[user_id], data_set, batch)
        return success([])

    @_route
    def close_data_set(self, user_id: str, data_set_id: str) -> Response:
        data_set = self._open_set(user_id, data_set_id)
        if data_set.record["dataSetType"] == "continuous":
            return failure("unauthorized")
        data_set.closed = True
        self._activate(data_set)
        data_set.record["modifiedTime"] = now()
        return success(copy(data_set.record))

    @_route
    def delete_data_set(self, user_id: str, data_set_id: str) -> Response:
        data_set = self._own_set(user_id, data_set_id)
        self._deduplicator(data_set).delete(self._accounts[user_id], data_set)
        return success({})

    @_route
    def delete_data(self, user_id: str, data_set_id: str, body: Any) -> Response:
        """The body lists `{id}`, `{origin: {id}}` or `{deduplicator: {hash}}` selectors."""
        data_set = self._open_set(user_id, data_set_id)
        selectors = self._read_selectors(body)
        doomed = [record for record in data_set.records if not selectors.isdisjoint(_keys(record))]
        deduplicators.erase(self._accounts[user_id], data_set, doomed)
        return success([])

    @_route
    def list_data_sets(
        self, user_id: str, query: Mapping[str, str] | None = None, *, bare: bool = False
    ) -> Response:
        """`bare` is the newer route, `data_sets`: no envelope, and more filters."""
        active = [each.record for each in self._accounts[user_id].data_sets[::-1] if each.active]
        found = copy(page_of(active, query or {}, by_device=bare))
        return Response(200, found) if bare else success(found)

    def get_data_set(self, user_id: str, data_set_id: str) -> Response:
        if (data_set := self._data_sets.get(data_set_id)) is None:
            detail = f'resource with id "{data_set_id}" not found'
            return bare_failure(404, "resource-not-found", "resource not found", detail)
        return Response(200, copy(data_set.record)) if data_set.user_id == user_id else NOT_YOURS

    def _own_set(self, user_id: str, id: str) -> DataSet:
        if id not in self._data_sets:
            raise Refusal(failure("data-set-id-not-found", id))
        if self._data_sets[id].user_id != user_id:
            raise Refusal(failure("unauthorized"))
        return self._data_sets[id]

    def _open_set(self, user_id: str, id: str) -> DataSet:
        data_set = self._own_set(user_id, id)
        if self._is_shut(data_set):
            raise Refusal(failure("data-set-closed", id))
        return data_set

    def _deduplicator(self, data_set: DataSet) -> Deduplicator:
        return deduplicators.BY_NAME[data_set.record["deduplicator"]["name"]]

    def _refuse_batch(self, faults: list[tuple[int, Any, Problem]]) -> Refusal:
        errors = []
        for index, record, problem in faults:
            errors.append(error_at(problem, index))
            if "." in self._model.kind_of(record).name:
                names = "type", DISCRIMINATORS[record["type"]]
                errors[-1]["meta"] = {name: record[name] for name in names}
        return Refusal(invalid(errors))

    def _faults(self, records: list[Any]) -> list[tuple[int, Any, Problem]]:
        kind_of = self._model.kind_of
        bad = [n for n, record in enumerate(records) if not kind_of(record).is_valid(record)]
        return [
            (index, records[index], problem)
            for index in bad[:MOST_FAULTY_RECORDS]
            for problem in kind_of(records[index]).explain(records[index])
        ]

    # What follows is where Tidepool's code goes its own way: see `deployed/`.

    def _is_shut(self, data_set: DataSet) -> bool:
        return data_set.closed or data_set.deleted

    def _read_data_set(self, body: Any) -> Record:
        if not isinstance(body, dict):
            raise Malformed
        kind: Kind = self._model.data_set
        if problems := kind.problems(body):
            raise Refusal(invalid([error_at(problem) for problem in problems]))
        sent: Record = kind.shape.trimmed(body)
        return sent

    def _choose_deduplicator(self, sent: Record) -> Deduplicator:
        """Unless the client chooses, uploading the same data again changes nothing."""
        default = (
            "dataset.drop.hash"
            if sent.get("dataSetType") == "continuous"
            else "device.deactivate.hash"
        )
        name = sent.get("deduplicator", {}).get("name", deduplicators.PREFIX + default)
        if name not in deduplicators.BY_NAME:
            detail = f"{name} is not a deduplicator"
            raise Refusal(
                invalid([error_for("value-not-allowed", detail, pointer="/deduplicator/name")])
            )
        return deduplicators.BY_NAME[name]

    def _new_set_id(self, sent: Record) -> str:
        sent.pop("id", None)
        return secrets.token_hex(16)

    def _read_batch(self, body: Any) -> list[Record]:
        if not isinstance(body, list):
            raise Malformed
        if faults := self._faults(body):
            raise self._refuse_batch(faults)
        return body

    def _read_selectors(self, body: Any) -> set[tuple[str, str]]:
        selectors = parse(body)
        if not isinstance(selectors, list) or not all(map(_keys, selectors)):
            raise Malformed
        return {key for selector in selectors for key in _keys(selector)}

    def _convert(self, calibration: Record) -> None:
        calibration.pop("inputUnits", None)
        store_in_mmol(calibration)

    def _identify(self, data_set: DataSet, rule: Deduplicator, records: list[Record]) -> Batch:
        """Give each record its id, and return those to keep.

        A repeat gets the id of what it replaces, so a link from an earlier upload still holds.
        """
        set_id, fresh = data_set.id, {}
        salt = "" if rule.uses_identity else secrets.token_hex(16)
        replaces_other_sets = isinstance(rule, deduplicators.DeactivateHash) and not data_set.active
        scope = "" if replaces_other_sets else set_id
        for number, record in enumerate(records):
            get = record.get
            time = record["time"] = canonical(record["time"])
            what = get("deliveryType") or get("alarmType") or get("primeTarget") or get("subType")
            text = (
                f"{salt}{number}" if salt else f"{get('deviceId')}|{time}|{record['type']}|{what}"
            )
            id = record["id"] = blake2s((scope + text).encode()).hexdigest()[:32]
            record["uploadId"], fresh[id] = set_id, record
        if rule.uses_identity:
            for id in fresh.keys() & data_set.keys.keys():  # the later of two in one set wins
                earlier = data_set.keys[id][-1]
                earlier.clear()
                earlier.update(fresh.pop(id))
        return list(fresh.items())

    def _activate(self, data_set: DataSet) -> None:
        data_set.active = True
        self._deduplicator(data_set).close(self._accounts[data_set.user_id], data_set)


def _keys(value: Any) -> list[tuple[str, str]]:
    """What a selector names, or what a record can be selected by."""
    if not isinstance(value, dict):
        return []
    places = {
        "id": value,
        "origin": value.get("origin"),
        "hash": value.get("deduplicator") or value.get("_deduplicator"),
    }
    return [
        (name, key)
        for name, holder in places.items()
        if isinstance(holder, dict)
        and isinstance(key := holder.get("hash" if name == "hash" else "id"), str)
    ]
