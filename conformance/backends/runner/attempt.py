"""One case on one endpoint, under ids of its own: make a step, read the store, judge it."""

import json
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from conformance.backends.cases.case import READS, Ending, Step
from conformance.backends.comparison.compare import Comparison, as_expected, compare
from conformance.backends.comparison.data_sets import misdescriptions
from conformance.backends.endpoints.bodies import data_set_id, unwrapped, with_embedded
from conformance.backends.endpoints.endpoint import Endpoint, Reply
from conformance.backends.endpoints.routes import Account, Request, RoutedEndpoint
from conformance.backends.runner.placeholders import Placeholders
from conformance.backends.runner.requester import Requester
from conformance.backends.runner.symptoms import symptom_of_answer, symptom_of_details
from conformance.records import Api, Record
from conformance.verdict.results import Difference

# The bookkeeping fields that are the uploader's, so that the service must leave them alone.
KEPT_AS_SENT: dict[Api, tuple[str, ...]] = {"jellyfish": ("uploadId", "guid"), "platform": ()}
_MOST_UPLOADS_TO_READ = 8


@dataclass(frozen=True)
class Judgement:
    ending: Ending  # the one that was met, or else the nearest
    symptom: str  # empty if it was met
    comparison: Comparison  # of the owner's store
    differences: tuple[Difference, ...]  # those behind the symptom
    expected: Sequence[Record]  # in the owner's store


class Attempt:
    def __init__(self, endpoint: Endpoint, placeholders: Placeholders | None = None) -> None:
        self.endpoint = endpoint
        self.placeholders = placeholders or Placeholders()
        self.replies: list[Reply] = []
        self.sent: list[Record] = []
        self.stored_by_other: list[Record] = []  # as of the last `read`
        self._requester = Requester(endpoint, self.placeholders)
        self._before: tuple[Record, ...] = ()
        self._before_by_other: tuple[Record, ...] = ()
        self._devices = {self.placeholders.device}
        self._sent_fields: set[str] = set()
        self._strays = False  # whether a record went out that no device of ours would show
        self._involves_other = False

    def send(self, step: Step) -> Reply:
        sent = with_embedded(self.placeholders.bind(step.records, sending=True))
        self.sent += sent
        for record in sent:
            self._sent_fields.update(record)
            device = record.get("deviceId")
            # Jellyfish rewrites a device id that holds a quote, so that cannot be asked for either.
            if isinstance(device, str) and self.placeholders.device in device and "'" not in device:
                self._devices.add(device)
            else:
                self._strays = True
        self._involves_other |= step.involves_other
        self.replies.append(self._requester.make(step, len(self.replies) + 1))
        return self.replies[-1]

    def ask_again(self, step: Step) -> None:
        """Repeat a step that only reads."""
        self.replies[-1] = self._requester.make(step, len(self.replies))

    def read(self) -> list[Record]:
        if self._involves_other:
            self.stored_by_other = self._store("other")
        return self._store("owner")

    def returned_records(self) -> list[Record]:
        """Those of this case in the reply to a read."""
        return [each for each in self._returned() if each.get("type") != "upload"]

    def returned_data_sets(self, step: Step) -> list[tuple[str, Record]]:
        """Those of this case in the last reply, each with its name."""
        names = self.placeholders.names_of_data_sets()
        return [
            (names[id], each)
            for each in self._returned()
            if step.action != "read" or each.get("type") == "upload"
            if (id := data_set_id(each)) in names
        ]

    def judge(self, step: Step, stored: Sequence[Record]) -> Judgement:
        """Hold the last reply and this store to the endings of the step."""
        endings = [ending for ending in step.endings if ending.answer == self.replies[-1].answer]
        judgements = []
        for ending in sorted(endings, key=lambda e: bool(e.warns)) or step.endings[:1]:
            judgements.append(self._judge(step, ending, stored))
            if not judgements[-1].symptom:
                return judgements[-1]
        return min(judgements, key=lambda judgement: len(judgement.differences))

    def changes(self, stored: Sequence[Record]) -> tuple[Difference, ...]:
        """Since the store was last settled on."""
        stores = (self._before, stored), (self._before_by_other, self.stored_by_other)
        return tuple(
            d for old, new in stores for d in compare(old, new, self._sent_fields).differences
        )

    def settle_on(self, stored: Sequence[Record], comparison: Comparison) -> None:
        """Take this store as the one that the next step starts from."""
        self.placeholders.ids.update(comparison.ids)
        names = {id: name for name, id in comparison.ids.items()}
        keep = KEPT_AS_SENT[self.endpoint.api]

        def expected(records: Sequence[Record]) -> tuple[Record, ...]:
            own = (
                {k: v for k, v in r.items() if k not in comparison.added_fields} for r in records
            )
            return as_expected(own, keep, names)

        self._before, self._before_by_other = expected(stored), expected(self.stored_by_other)

    def _judge(self, step: Step, ending: Ending, stored: Sequence[Record]) -> Judgement:
        reply = self.replies[-1]
        expected = self._before if ending.stored is None else self.placeholders.bind(ending.stored)
        comparison = self._compare(ending, expected, stored)
        if ending.any_store:
            comparison = replace(comparison, differences=(), added_fields=frozenset())
        symptom, differences = next(
            (found for found in self._mismatches(step, ending, comparison) if found[1]), ("", ())
        )
        symptom = (
            symptom_of_answer(step, ending, reply) or symptom or symptom_of_details(ending, reply)
        )
        return Judgement(ending, symptom, comparison, differences, expected)

    def _mismatches(
        self, step: Step, ending: Ending, comparison: Comparison
    ) -> Iterator[tuple[str, tuple[Difference, ...]]]:
        bind, is_accepted = self.placeholders.bind, self.replies[-1].answer == "accepted"
        if ending.stored is None and not is_accepted:
            yield "the request was refused, yet the store changed", comparison.differences
        yield "the store is not as expected", comparison.differences
        if self._involves_other:
            expected = (
                self._before_by_other
                if ending.stored_by_other is None
                else bind(ending.stored_by_other)
            )
            found = self._compare(ending, expected, self.stored_by_other).differences
            yield "the second account's store is not as expected", found
        if step.action not in READS:
            return
        if not is_accepted:
            yield (
                "the request was refused, yet the reply holds the data",
                compare([], self.returned_records()).differences,
            )
        if ending.returns is not None:
            found = self._compare(ending, bind(ending.returns), self.returned_records()).differences
            yield "the read did not return what it should", found
        if ending.data_sets is not None:
            yield (
                "the data sets in the reply are not as expected",
                tuple(self._wrong_data_sets(step, ending.data_sets)),
            )

    def _wrong_data_sets(self, step: Step, expected: Sequence[str]) -> Iterator[Difference]:
        returned = self.returned_data_sets(step)
        names = Counter(name for name, _ in returned)
        for name in Counter(expected) - names:
            yield Difference(f"data set {name}", "", json.dumps(name), None)
        for name in names - Counter(expected):
            yield Difference(f"data set {name}", "", None, json.dumps(name))
        for name, record in returned:
            yield from misdescriptions(name, self.placeholders.data_sets[name].description, record)

    def _compare(
        self, ending: Ending, expected: Sequence[Record], found: Sequence[Record]
    ) -> Comparison:
        return compare(expected, found, self._sent_fields, exact=ending.exact_reply is not None)

    def _returned(self) -> list[Record]:
        body = unwrapped(self.replies[-1].body)
        return self._ours(body if isinstance(body, list) else [body])

    def _ours(self, records: list[Any]) -> list[Record]:
        uploads = {self.placeholders.upload, *self.placeholders.names_of_data_sets()}
        return [
            record
            for record in records
            if isinstance(record, dict)
            if self.placeholders.device in str(record.get("deviceId"))
            or str(record.get("uploadId") or record.get("id")) in uploads
        ]

    def _store(self, account: Account) -> list[Record]:
        found = [
            record
            for device in sorted(self._devices)
            for record in self._read(device, account)
            if record.get("deviceId", device) == device
        ]
        if not self._strays:
            return found
        named = [record for record in found if record.get("deviceId") in self._devices]
        others = self._ours(self._read_by_upload(account))
        return named + [
            record for record in others if str(record.get("deviceId")) not in self._devices
        ]

    def _read(self, device: str | None, account: Account) -> list[Record]:
        if isinstance(self.endpoint, RoutedEndpoint):
            return self.endpoint.read(device, account)
        return self.endpoint.read(device)

    def _read_by_upload(self, account: Account) -> list[Record]:
        """Or the whole account, which is slow, if the service cannot be asked for less."""
        ids = {
            str(record.get("uploadId")) for record in self.sent if self.endpoint.api == "jellyfish"
        }
        ids |= self.placeholders.names_of_data_sets().keys()
        if (
            not isinstance(self.endpoint, RoutedEndpoint)
            or len(ids) > _MOST_UPLOADS_TO_READ
            or "None" in ids
        ):
            return self._read(None, account)
        found = []
        for id in sorted(ids):
            reply = self.endpoint.call(
                Request("read", query={"uploadId": id}, caller=account, account=account)
            )
            if reply.answer != "accepted" or not isinstance(reply.body, list):
                return self._read(None, account)
            found += [
                each for each in reply.body if isinstance(each, dict) and each.get("uploadId") == id
            ]
        return found
