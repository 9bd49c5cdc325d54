"""The reference, bent: by what it lets in, what it refuses, and what it gives back."""

import copy
import json
from dataclasses import replace

from conformance import Reply
from conformance.backends.endpoints.in_process import InProcessEndpoint
from conformance.backends.runner.runner import Runner
from reference_impl import Service, validate


def run_case(case, endpoint):
    return Runner(endpoint).run_one(case)


class Bent:
    """`before` changes a record on its way in, and `after` on its way out; both work in place.

    `overlooks` picks the problems that do not stop a record, `refuses` valid records that do,
    and `shows` rewrites the whole store.
    """

    def __init__(self, api, before=None, after=None, overlooks=None, refuses=None, shows=None):
        self.api, self.inner = api, InProcessEndpoint(Service(), api)
        self.before, self.after, self.shows = before, after, shows
        self.overlooks, self.refuses = overlooks, refuses
        self.extra, self.sent = [], []

    def send(self, records, device_id):
        records = copy.deepcopy(list(records))
        objects = [record for record in records if isinstance(record, dict)]
        self.sent += copy.deepcopy(objects)
        if self.refuses and any(map(self.refuses, objects)):
            return Reply("rejected", pointers=None)
        for record in objects:
            problems = validate(record, self.api)
            if self.overlooks and problems and all(map(self.overlooks, problems)):
                records.remove(record)
                self.keep(record)
            elif self.before:
                self.before(record)
        return self.deliver(records, device_id)

    def deliver(self, records, device_id):
        return self.inner.send(records, device_id)

    def keep(self, record):
        self.extra.append(record | {"id": f"extra-{len(self.extra)}"})

    def read(self, device_id):
        stored = [r for r in self.inner.read(None) if r["type"] != "upload"] + copy.deepcopy(
            self.extra
        )
        for record in stored if self.after else []:
            self.after(record)
        stored = self.shows(stored, self.sent) if self.shows else stored
        return [record for record in stored if device_id in (None, record.get("deviceId"))]


class Crashing(Bent):
    def deliver(self, records, device_id):
        reply = super().deliver(records, device_id)
        return Reply("crashed", "HTTP 500") if reply.answer == "rejected" else reply


class OneByOne(Bent):
    """Goes on past a bad record."""

    def deliver(self, records, device_id):
        replies = [self.inner.send([record], device_id) for record in records]
        failed = any(reply.answer == "rejected" for reply in replies)
        return Reply("rejected" if failed else "accepted")


class Atomic(Bent):
    def deliver(self, records, device_id):
        if any(validate(record, self.api) for record in records):
            return Reply("rejected")
        return super().deliver(records, device_id)


class StoringWhatItRefuses(Bent):
    def deliver(self, records, device_id):
        reply = super().deliver(records, device_id)
        if reply.answer == "rejected":
            self.keep(records[-1])
        return reply


class Doubling(Bent):
    def deliver(self, records, device_id):
        for record in records:
            if self.sent.count(record) > 1:
                self.keep(record)
        return super().deliver(records, device_id)


class FirstOnly(Bent):
    def deliver(self, records, device_id):
        return super().deliver(records[:1], device_id)


class Terse(Bent):
    """Says neither where a fault is nor which records were duplicates."""

    def deliver(self, records, device_id):
        return replace(super().deliver(records, device_id), pointers=(), duplicates=())


def with_other_ids(stored, _sent):
    text = json.dumps(stored)
    notes = [note for record in stored for note in record.get("annotations", [])]
    for id in {each["id"] for each in stored + notes if "id" in each} - {"0123456789abcdef" * 2}:
        text = text.replace(id, id[::-1])
    return json.loads(text)
