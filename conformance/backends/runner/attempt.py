"""One case on one endpoint, under ids of its own: send a step, read the store, judge it."""

import secrets
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from conformance.backends.cases.case import DEVICE, UPLOAD, Ending, Step
from conformance.backends.comparison.compare import Comparison, as_expected, compare
from conformance.backends.comparison.patterns import pattern_of
from conformance.backends.endpoints.bodies import with_embedded
from conformance.backends.endpoints.endpoint import Endpoint, Reply
from conformance.records import Api, Record
from conformance.verdict.results import CannotJudge

# By these the suite knows its own data in an account. An uploadId has room for hex digits only.
DEVICE_MARK = "tidecheck-"
UPLOAD_MARK = "upid_71de"

# The bookkeeping fields that are the uploader's, so that the service must leave them alone.
KEPT_AS_SENT: dict[Api, tuple[str, ...]] = {"jellyfish": ("uploadId", "guid"), "platform": ()}


@dataclass(frozen=True)
class Judgement:
    ending: Ending  # the one that was met, or else the nearest
    symptom: str  # empty if it was met
    comparison: Comparison


class Attempt:
    def __init__(self, endpoint: Endpoint) -> None:
        self.endpoint = endpoint
        self.device = DEVICE_MARK + secrets.token_hex(8)
        self.upload = UPLOAD_MARK + secrets.token_hex(4)
        self.replies: list[Reply] = []
        self.ids: dict[str, str] = {}
        self._before: tuple[Record, ...] = ()
        self._devices = {self.device}
        self._uploads = {self.upload}
        self._sent_fields: set[str] = set()
        self._strays = False  # whether a record went out that no device of ours would show

    def send(self, step: Step) -> Reply:
        records = self._bind(list(step.send), sending=True)
        for record in with_embedded(records):
            self._sent_fields.update(record)
            device = record.get("deviceId")
            if isinstance(device, str) and self.device in device:
                self._devices.add(device)
            else:
                self._strays = True
        reply = self.endpoint.send(records, self.device)
        self.replies.append(reply)
        if reply.upload_id:
            self._uploads.add(reply.upload_id)
        return reply

    def read(self) -> list[Record]:
        if self._strays:
            return [
                record
                for record in self.endpoint.read(None)
                if self.device in str(record.get("deviceId"))
                or str(record.get("uploadId")) in self._uploads
            ]
        return [
            record
            for device in sorted(self._devices)
            for record in self.endpoint.read(device)
            if record.get("deviceId", device) == device
        ]

    def judge(self, step: Step, stored: Sequence[Record]) -> Judgement:
        """Hold the last reply and this store to the endings of the step."""
        reply = self.replies[-1]
        endings = [ending for ending in step.endings if ending.answer == reply.answer]
        judgements = []
        for ending in sorted(endings, key=lambda e: bool(e.warns)) or step.endings[:1]:
            expected = self._before if ending.stored is None else self._bind(list(ending.stored))
            comparison = compare(expected, stored, self._sent_fields)
            judgement = Judgement(ending, _symptom(ending, reply, comparison), comparison)
            if not judgement.symptom:
                return judgement
            judgements.append(judgement)
        return min(judgements, key=lambda judgement: len(judgement.comparison.differences))

    def is_unchanged(self, stored: Sequence[Record]) -> bool:
        return not compare(self._before, stored, self._sent_fields).differences

    def settle_on(self, stored: Sequence[Record], comparison: Comparison) -> None:
        """Take this store as the one that the next step starts from."""
        self.ids.update(comparison.ids)
        own = ({k: v for k, v in r.items() if k not in comparison.added_fields} for r in stored)
        names = {id: name for name, id in comparison.ids.items()}
        self._before = as_expected(own, KEPT_AS_SENT[self.endpoint.api], names)

    def _bind(self, value: Any, sending: bool = False) -> Any:
        if isinstance(value, str):
            return value.replace(DEVICE, self.device).replace(UPLOAD, self.upload)
        if isinstance(value, list | tuple):
            return [self._bind(item, sending) for item in value]
        if not isinstance(value, dict):
            return value
        if sending and (pattern := pattern_of(value)) and pattern[0] == "$id":
            if pattern[1] not in self.ids:
                raise CannotJudge(f"no earlier step stored a record with the id {pattern[1]!r}")
            return self.ids[pattern[1]]
        return {key: self._bind(item, sending) for key, item in value.items()}


def _symptom(ending: Ending, reply: Reply, comparison: Comparison) -> str:
    if reply.answer != ending.answer:
        if reply.answer == "crashed":
            return "the service answered with an internal error"
        wanted = "met with an internal error" if ending.answer == "crashed" else ending.answer
        return f"the upload was {reply.answer}, but should have been {wanted}"
    if comparison.differences:
        if reply.answer == "rejected" and ending.stored is None:
            return "the upload was rejected, yet the store changed"
        return "the store is not as expected"
    pointers = reply.pointers
    if ending.pointer is not None and pointers is not None:  # noqa: SIM102
        if not any(f"{pointer}/".startswith(f"{ending.pointer}/") for pointer in pointers):
            return f"no error points at {ending.pointer}"
    if ending.duplicates is not None and reply.duplicates is not None:  # noqa: SIM102
        if sorted(map(str, reply.duplicates)) != sorted(map(str, ending.duplicates)):
            return f"the reply should list the duplicates {list(ending.duplicates)}"
    return ""
