"""What was sent to the reference, and what is wrong with it."""

import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from conformance.records import Form, Rules
from conformance.uploaders.charts import charts_of
from conformance.uploaders.checks.findings import MOST_PLACES, checks
from conformance.uploaders.checks.inspection import examine, not_judged_note
from conformance.uploaders.readers import Source
from conformance.verdict.chart import Chart
from conformance.verdict.results import Location, Result
from reference_impl.model.ids import identity
from reference_impl.model.values import Malformed, parse
from reference_impl.server import Exchange

ADVISED_BATCH = 1000

_ACTIONS = {
    "upload": "an upload",
    "create": "creating a data set",
    "add": "adding data",
    "close": "closing a data set",
    "delete": "deleting a data set",
}


@dataclass
class Account:
    """What one account sent to one API."""

    name: str
    form: Form
    records: list[Any] = field(default_factory=list)
    requests: list[int] = field(default_factory=list)  # for each record
    left_out: set[int] = field(default_factory=set)  # refused, or sent again in another upload
    _seen: dict[str, tuple[str, list[int]]] = field(default_factory=dict)

    def add(self, record: Any, request: int, upload: str, *, accepted: bool) -> None:
        index = len(self.records)
        self.records.append(record)
        self.requests.append(request)
        if not accepted or not isinstance(record, dict):
            self.left_out.add(index)
            return
        if self.form == "platform":
            record["uploadId"] = upload
        earlier_upload, earlier = self._seen.setdefault(identity(record), (upload, []))
        if earlier_upload == upload:
            earlier.append(index)
        elif self.form == "jellyfish":  # which keeps the first
            self.left_out.add(index)
        else:
            self.left_out.update(earlier)
            self._seen[identity(record)] = upload, [index]

    def source(self) -> Source:
        return Source(
            self.name,
            self.records,
            part_of=lambda index: f"in request {self.requests[index]}",
            left_out=self.left_out,
        )


class Traffic:
    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self.count = 0
        self.accounts: dict[tuple[str, str], Account] = {}
        self.notes: list[str] = []
        self.judged = 0
        self._protocol: dict[tuple[str, object], list[Result]] = {}
        self._open_sets: dict[str, int] = {}  # by id, the request that created it

    def take(self, exchange: Exchange) -> None:
        self.count += 1
        action, response = exchange.action, exchange.response
        if response.status >= 400:
            self._refused(exchange)
        elif action == "create" and response.body["data"]["dataSetType"] == "normal":
            self._open_sets[response.body["data"]["uploadId"]] = self.count
        elif action in ("close", "delete"):
            self._open_sets.pop(str(exchange.data_set_id), None)
        if action in ("upload", "add") and exchange.user_id and response.status in (200, 400):
            with suppress(Malformed):
                self._take_records(exchange, parse(exchange.body))

    def _take_records(self, exchange: Exchange, body: Any) -> None:
        records = body if isinstance(body, list) else [body]
        if len(records) > ADVISED_BATCH:
            message = f"a batch of {len(records):,} records"
            advice = f"Send at most {ADVISED_BATCH:,} at a time."
            self._note("protocol/batch-size", "warn", "upload.batch-size", message, advice)
        key = str(exchange.user_id), exchange.api
        if key not in self.accounts:
            # By number: a name is half of the credentials.
            name = f"{exchange.api} account {len(self.accounts) + 1}"
            self.accounts[key] = Account(name, "platform" if exchange.data_set_id else "jellyfish")
        response = exchange.response
        taken = len(records) if response.status == 200 else response.body.get("dataIndex", 0)
        upload = exchange.data_set_id or str(self.count)
        for position, record in enumerate(records):
            self.accounts[key].add(record, self.count, upload, accepted=position < taken)

    def _refused(self, exchange: Exchange) -> None:
        status, body = exchange.response.status, exchange.response.body
        first = body.get("errors", [body])[0]
        said = first.get("message") or first.get("detail")
        where = first.get("source", {}).get("pointer") or first.get("dataIndex")
        message = (
            f"{_ACTIONS.get(exchange.action, exchange.action)} was refused with {status}: {said}"
        )
        message += "" if where is None else f" (at {where})"
        if status == 400 and exchange.action == "add":
            message += "; nothing of the batch was stored"
        # A token may expire; an uploader that then logs in again has done nothing wrong.
        outcome = "warn" if status == 401 else "fail"
        response = json.dumps(body, ensure_ascii=False)[:600]
        self._note("protocol/refused", outcome, "upload.accepted", message, "", response, status)

    def _note(
        self,
        id: str,
        outcome: Any,
        requirement: str,
        message: str,
        advice: str,
        response: str = "",
        variant: object = None,
    ) -> None:
        place = Location(f"request {self.count}")
        result = Result(
            id, outcome, (requirement,), message, place, advice=advice, response=response
        )
        self._protocol.setdefault((id, variant), []).append(result)

    def results(self, *, over: bool) -> list[Result]:
        """Until it is `over`, what later requests could put right is held back."""
        found = [_grouped(results) for results in self._protocol.values()]
        if over and self._open_sets:
            found.append(_grouped(list(map(_never_closed, self._open_sets.values()))))
        self.notes, self.judged = [], 0
        for account in self.accounts.values():
            findings, intake = examine(account.source(), account.form, self._rules)
            self.notes += [f"{account.name}: {note}" for note in not_judged_note(intake)]
            self.judged += intake.judged
            found += findings.results()
        return [r for r in found if over or r.id not in checks() or not checks()[r.id].may_heal]

    @property
    def is_at_rest(self) -> bool:
        return not self._open_sets

    def timelines(self, results: list[Result]) -> Iterator[Chart]:
        for account in self.accounts.values():
            own = [r for r in results if r.location and r.location.file == account.name]
            yield from charts_of(account.name, account.records, own)


def _never_closed(request: int) -> Result:
    return Result(
        "protocol/never-closed",
        "fail",
        ("upload.data-set-closed",),
        "a data set was never closed, so nothing in it can be read",
        Location(f"request {request}"),
        advice="After the last batch, PUT /v1/datasets/{id}.",
    )


def _grouped(results: list[Result]) -> Result:
    first, *more = results
    return replace(
        first, repeats=tuple(each.location for each in more[:MOST_PLACES] if each.location)
    )
