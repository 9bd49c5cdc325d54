"""The platform as deployed."""

import base64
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
from reference_impl.model.times import canonical
from reference_impl.model.values import Malformed, Record
from reference_impl.platform import deduplicators
from reference_impl.platform.deduplicators import Batch, Deduplicator
from reference_impl.platform.documented import Platform
from reference_impl.response import Refusal, error_at, failure, invalid
from reference_impl.store import DataSet

_MEDTRONIC_MODELS = """523 523K 551 554 723 723K 751 754 1510 1510K 1511 1512 1580 1581 1582
    1710 1710K 1711 1712 1714 1714K 1715 1780 1781 1782"""
# The devices for which a data set needs to name no deduplicator. No models means all models.
_DEFAULTS = {
    "Medtronic": ("device.deactivate.hash", _MEDTRONIC_MODELS.split()),
    "Abbott": ("device.deactivate.hash", ["FreeStyle Libre"]),
    "LifeScan": (
        "device.deactivate.hash",
        ["OneTouch Ultra 2", "OneTouch UltraMini", "Verio", "Verio Flex"],
    ),
    "Trividia Health": (
        "device.deactivate.hash",
        ["TRUE METRIX", "TRUE METRIX AIR", "TRUE METRIX GO"],
    ),
    "Animas": ("device.truncate.dataset", []),
}
_SET_ID = re.compile(r"[0-9a-f]{32}|upid_[0-9a-f]{12}|upid_[0-9a-f]{32}")
_TIME = re.compile(r"(.*T)(\d\d?)(:\d\d:\d\d)(?:[.,](\d+))?(.*)")
_KIND_FIELDS = ("type", *DISCRIMINATORS.values())
_CHECKED_AFTER = {"reason": "status", "change": "to"}  # otherwise it goes by the alphabet


def _crash() -> Refusal:
    return Refusal(failure("internal-server-failure"))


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


class DeployedPlatform(Platform):
    @departs("platform.deleted-set-lives-on")
    def _is_shut(self, data_set: DataSet) -> bool:
        return data_set.closed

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
    def _choose_deduplicator(self, sent: Record) -> Deduplicator:
        name = sent.get("deduplicator", {}).get("name")
        if name is None and sent.get("dataSetType", "normal") == "normal" and "deviceId" in sent:
            for manufacturer in _DEFAULTS.keys() & sent.get("deviceManufacturers", []):
                default, models = _DEFAULTS[manufacturer]
                if not models or sent.get("deviceModel") in models:
                    name = deduplicators.PREFIX + default
        if name not in deduplicators.BY_NAME:
            raise _crash()
        return deduplicators.BY_NAME[name]

    def _new_set_id(self, sent: Record) -> str:
        id = str(sent.get("uploadId", sent.get("id", secrets.token_hex(16))))
        if id in self._data_sets or not _SET_ID.fullmatch(id):
            raise _crash()
        return id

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

    def _read_selectors(self, body: Any) -> set[tuple[str, str]]:
        try:
            selectors = super()._read_selectors(body)
        except Malformed:
            raise _crash() from None
        if len({name for name, _ in selectors}) != 1:
            raise _crash()
        return selectors

    @departs("platform.calibration-units")
    def _convert(self, calibration: Record) -> None:
        calibration["value"] = _in_mmol(calibration["value"], calibration["units"])
        calibration["units"] = "mmol/L"

    @departs("platform.repeats-survive")
    def _identify(self, data_set: DataSet, rule: Deduplicator, records: list[Record]) -> Batch:
        batch = []
        for record in records:
            digest = ""
            if rule.uses_identity:
                digest = _hash(data_set, rule, record)
                record["_deduplicator"] = {"hash": digest}
            record.setdefault("id", secrets.token_hex(16))
            record["uploadId"] = data_set.id
            _normalise(record)
            batch.append((digest, record))
        return batch

    def _activate(self, data_set: DataSet) -> None:
        by_device = self._deduplicator(data_set).name.startswith("device.")
        if by_device and "deviceId" not in data_set.record:
            raise _crash()
        super()._activate(data_set)


def _in_mmol(value: float, units: str) -> float:
    return math.floor(value / MG_PER_MMOL * 1e5 + 0.5) / 1e5 if units.lower() == "mg/dl" else value


def _hash(data_set: DataSet, rule: Deduplicator, record: Record) -> str:
    """The time counts in the sender's own offset, and to the nanosecond."""
    scope = data_set.id if isinstance(rule, deduplicators.DropHash) else record.get("deviceId")
    if scope is None or not (time := _TIME.fullmatch(record["time"])):
        raise _crash()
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
