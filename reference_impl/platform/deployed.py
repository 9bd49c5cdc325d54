"""The platform as deployed."""

import base64
import itertools
import math
import re
import secrets
from collections.abc import Iterable
from hashlib import sha256
from typing import Any

from reference_impl.model.definitions import DISCRIMINATORS, documented
from reference_impl.model.departures import departs
from reference_impl.model.glucose import MG_PER_MMOL
from reference_impl.model.kinds import Model
from reference_impl.model.problems import Path, Problem
from reference_impl.model.times import canonical, without_zeros
from reference_impl.model.values import Malformed, Record, parse
from reference_impl.platform.deduplicators import Deduplicator, DropHash
from reference_impl.platform.deployed_deduplicators import DEPLOYED, default_name
from reference_impl.platform.documented import Platform
from reference_impl.platform.selectors import Selection, strict_selection
from reference_impl.response import Refusal, crash, error_at, failure, invalid
from reference_impl.store import DataSet, Entry

_ARRIVALS = itertools.count()
_SET_TIMES = ("time", "createdTime", "modifiedTime", "deletedTime")
_SET_ID = re.compile(r"[0-9a-f]{32}|upid_[0-9a-f]{12}|upid_[0-9a-f]{32}")
_TIME = re.compile(r"(.*T)(\d\d?)(:\d\d:\d\d)(?:[.,](\d+))?(.*)")
_KIND_FIELDS = ("type", *DISCRIMINATORS.values())
_CHECKED_AFTER = {"reason": "status", "change": "to"}  # otherwise it goes by the alphabet


class DeployedPlatformModel(Model):
    def as_read(self, record: Any) -> Any:
        kind = self.kind_of(record)
        return kind.shape.trimmed(record, keep_strangers="." not in kind.name)


def _names_a_kind(path: Path) -> bool:
    return bool(path) and path[-1] in _KIND_FIELDS and {*path[:-1]} <= {"suppressed", "status"}


def _is_from_parsing(problem: Problem) -> bool:
    codes = ("type-not-", "value-not-parsable", "not-parsed")
    return problem.code.startswith(codes) or _names_a_kind(problem.path)


def _as_go_reports(problems: Iterable[Problem]) -> list[Problem]:
    """Common fields first, then by name. Nothing more is read of an object of unknown kind."""
    common = documented()["common"]["properties"]

    def position(problem: Problem) -> list[tuple[bool, str]]:
        names = (f"{_CHECKED_AFTER[s]}~" if s in _CHECKED_AFTER else str(s) for s in problem.path)
        return [(name not in common, name) for name in names]

    found = sorted(problems, key=position)
    for unknown in sorted((p for p in found if _names_a_kind(p.path)), key=position):
        if unknown in found:
            inside = unknown.path[:-1]
            found = [p for p in found if p is unknown or p.path[: len(inside)] != inside]
            if unknown.keyword == "type":
                missing = Problem(unknown.path, "value-not-exists", "is missing", "required")
                found.insert(found.index(unknown) + 1, missing)
    return found


class _RevisedDataSet(DataSet):
    @departs("read.revision")
    def revise(self, records: Iterable[Record]) -> None:
        for record in records:
            record["revision"] = record.get("revision", 0) + 1


def with_go_times(upload: Record) -> Record:
    return upload | {name: without_zeros(upload[name]) for name in _SET_TIMES if name in upload}


class DeployedPlatform(Platform):
    @departs("platform.deleted-set-lives-on")
    def _is_shut(self, data_set: DataSet) -> bool:
        return data_set.closed

    def _shown(self, data_set: DataSet) -> Record:
        upload = with_go_times(super()._shown(data_set))
        upload.pop("revision", None)
        return upload

    @departs("platform.set-fields-kept")
    def _read_data_set(self, body: Any) -> Record:
        if not isinstance(body := {} if body is None else body, dict):
            raise Malformed
        kind = self._model.data_set
        sent: Record = kind.shape.trimmed(body, keep_strangers=True)
        if problems := sorted(kind.problems(sent), key=lambda problem: problem.field):
            first = list(filter(_is_from_parsing, problems)) or problems
            raise Refusal(invalid([error_at(problem) for problem in first]))
        return sent

    @departs("platform.internal-errors")
    def _open(self, user_id: str, upload: Record) -> DataSet:
        """The set is stored before its deduplicator is looked for, and stays if that fails."""
        data_set = _RevisedDataSet(user_id, self._accounts[user_id], upload)
        if not data_set.id or data_set.id in self._data_sets:
            raise crash()
        self._insert(data_set)
        name = _deduplicator_name(data_set) or default_name(upload)
        if name not in DEPLOYED or not _SET_ID.fullmatch(data_set.id):
            raise crash()
        self._begin(data_set, DEPLOYED[name])
        return data_set

    def _deduplicator(self, data_set: DataSet) -> Deduplicator:
        if (name := _deduplicator_name(data_set)) not in DEPLOYED:
            raise crash()
        return DEPLOYED[name]

    @departs("platform.continuous-set-stays-open")
    def _close(self, data_set: DataSet) -> None:
        if data_set.continuous:
            raise Refusal(failure("unauthorized"))
        if not _SET_ID.fullmatch(data_set.id):
            raise crash()
        super()._close(data_set)

    def _delete(self, data_set: DataSet) -> None:
        named = _deduplicator_name(data_set)
        (self._deduplicator(data_set) if named else Deduplicator()).delete(data_set)

    @departs("platform.parse-errors-first", "platform.fields-dropped")
    def _read_batch(self, body: Any) -> list[Record]:
        if not isinstance(body := [] if body is None else body, list):
            raise Malformed
        records = [self._model.as_read(record) for record in body]
        by_record: dict[int, list[Problem]] = {}
        for index, record, problem in self._faults(records):
            if record is not None:
                by_record.setdefault(index, []).append(problem)
        faults = [
            (index, records[index], problem)
            for index, problems in by_record.items()
            for problem in _as_go_reports(problems)
        ]
        if faults:
            raise self._refuse_batch([f for f in faults if _is_from_parsing(f[2])] or faults)
        return [record for record in records if record is not None]

    def _read_selectors(self, body: Any) -> Selection:
        try:
            return strict_selection(parse(body))
        except Malformed:
            raise crash() from None

    @departs("platform.calibration-units")
    def _convert(self, calibration: Record) -> None:
        calibration["value"] = _in_mmol(calibration["value"], calibration["units"])
        calibration["units"] = "mmol/L"

    @departs("platform.repeats-survive")
    def _identify(
        self, data_set: DataSet, deduplicator: Deduplicator, records: list[Record]
    ) -> list[Entry]:
        batch = []
        for record in records:
            digest = ""
            if deduplicator.uses_identity:
                digest = _hash(data_set, deduplicator, record)
                record["_deduplicator"] = {"hash": digest}
            record.setdefault("id", secrets.token_hex(16))
            record["uploadId"], record["_id"] = data_set.id, next(_ARRIVALS)
            _normalise(record)
            batch.append(Entry(record, digest, data_set))
        return batch


def _deduplicator_name(data_set: DataSet) -> str | None:
    name: str | None = data_set.record.get("deduplicator", {}).get("name")
    return name


def _in_mmol(value: float, units: str) -> float:
    return math.floor(value / MG_PER_MMOL * 1e5 + 0.5) / 1e5 if units.lower() == "mg/dl" else value


def _hash(data_set: DataSet, rule: Deduplicator, record: Record) -> str:
    """The time counts in the sender's own offset, and to the nanosecond."""
    scope = data_set.record["id"] if isinstance(rule, DropHash) else record.get("deviceId")
    if scope is None or not (time := _TIME.fullmatch(record["time"])):
        raise crash()
    fraction = f".{(time[4] or '')[:9]}".rstrip("0").rstrip(".")
    zone = "Z" if time[5][1:] in ("", "00:00") else time[5]
    fields = [data_set.user_id, scope, f"{time[1]}{time[2]:0>2}{time[3]}{fraction}{zone}"]
    fields += [str(record[name]) for name in _KIND_FIELDS if name in record]
    return base64.b64encode(sha256("|".join(fields).encode()).digest()).decode()


def _normalise(record: Record) -> None:
    record["time"] = canonical(record["time"])
    if record.get("notes") == []:
        del record["notes"]
    if "tags" in record:
        record["tags"].sort()
    if record["type"] != "deviceEvent":
        return
    for clock in (record.get("from", {}), record.get("to", {})):
        if "time" in clock:
            clock["time"] += "Z"
    if target := record.get("bgTarget"):
        units = record["units"]["bg"]
        record["bgTarget"] = {name: _in_mmol(level, units) for name, level in target.items()}
        record["units"]["bg"] = "mmol/L"
