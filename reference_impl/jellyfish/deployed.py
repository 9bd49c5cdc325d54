"""Jellyfish as deployed."""

from typing import Any

from reference_impl.jellyfish.documented import Ingestion
from reference_impl.model.annotations import (
    FABRICATED,
    INCOMPLETE_TUPLE,
    UNKNOWN_PREVIOUS,
    annotate,
    clear,
    is_annotated,
)
from reference_impl.model.departures import departs
from reference_impl.model.glucose import store_in_mmol
from reference_impl.model.ids import hashed, identity
from reference_impl.model.kinds import Model
from reference_impl.model.times import milliseconds_between, moment, spell
from reference_impl.model.values import Record

_DEEPEST_PAYLOAD = 80


class DeployedJellyfishModel(Model):
    @departs("jellyfish.other-types")
    def as_read(self, record: Any) -> Any:
        if not isinstance(record, dict) or None not in record.values():
            return record
        return {key: value for key, value in record.items() if value is not None}


class DeployedIngestion(Ingestion):
    @departs("jellyfish.id-from-spelling")
    def identify(self, record: Record) -> str:
        stored = spell(moment(record["time"]))
        text = identity(record if record["time"].endswith("Z") else record | {"time": stored})
        record["time"] = stored
        return text

    def id_of(self, reference: Record | str, like: str) -> str:
        return reference if isinstance(reference, str) else hashed([identity(reference, like)])[0]

    def insert(self, record: Record, id: str) -> bool:
        own = record.get("id")
        return super().insert(record, own if isinstance(own, str) else id)

    @departs("jellyfish.previous-stored")
    def take(self, record: Record, id: str) -> bool:
        return self.insert(record, id)

    @departs("jellyfish.input-units-stored")
    def take_calibration(self, calibration: Record, id: str) -> bool:
        store_in_mmol(calibration)
        return self.take(calibration, id)

    @departs("jellyfish.repeats-have-effects")
    def take_basal(self, basal: Record, id: str) -> bool:
        self.follow(basal, id)
        if is_new := self.insert(basal, id):
            self.account.series[self.series_of(basal)].unsorted.append(basal)
        return is_new

    @departs("jellyfish.series-by-source")
    def series_of(self, basal: Record) -> object:
        return basal["deviceId"], repr(basal.get("source"))

    def precedes(self, earlier: Record, basal: Record) -> bool:
        return True

    @departs(
        "jellyfish.fabricated-basal-corrected",
        "jellyfish.no-duration-from-sequence",
        "jellyfish.negative-duration",
    )
    def end_basal(self, basal: Record, time: str, *, chained: bool) -> None:
        elapsed, sent = milliseconds_between(basal["time"], time), basal.get("duration")
        if is_annotated(basal, FABRICATED):
            basal["duration"] = elapsed
            clear(basal, FABRICATED)
        elif isinstance(sent, int | float) and elapsed < sent:
            basal["duration"], basal["expectedDuration"] = elapsed, sent

    @departs(
        "jellyfish.payload-nests", "jellyfish.no-expected-duration", "jellyfish.reason-overwritten"
    )
    def take_status(self, status: Record, id: str) -> bool:
        resumed = status["status"] == "resumed"
        if status.get("previous") is None:
            annotate(status, UNKNOWN_PREVIOUS if resumed else INCOMPLETE_TUPLE)
            return self.insert(status, id)
        previous_id = self.id_of(status["previous"], "deviceEvent")
        if (previous := self.account.by_id.get(previous_id)) is None:
            annotate(status, UNKNOWN_PREVIOUS, id=previous_id)
            return self.insert(status, id)

        clear(previous, INCOMPLETE_TUPLE)
        previous["duration"] = milliseconds_between(previous["time"], status["time"])
        previous["reason"] = _members(previous.get("reason")) | status["reason"]
        if not resumed:
            annotate(status, INCOMPLETE_TUPLE)
            return self.insert(status, id)
        parts = {"suspended": previous.get("payload"), "resumed": status.get("payload")}
        if payload := {key: part for key, part in parts.items() if _has_content(part)}:
            previous["payload"] = payload
            for _ in range(_DEEPEST_PAYLOAD):
                payload = _members(payload.get("suspended"))
            payload.pop("suspended", None)
        return True


def _members(value: Any) -> Record:
    return value if isinstance(value, dict) else {}


def _has_content(value: Any) -> bool:
    return isinstance(value, dict | list | str) and bool(value)
