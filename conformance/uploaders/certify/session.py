"""One scenario: a fresh service, the command twice, and the results."""

import secrets
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from conformance.backends.comparison.compare import as_expected, compare
from conformance.backends.endpoints.credentials import Password, Token
from conformance.backends.endpoints.http import log_in
from conformance.backends.endpoints.target import Target
from conformance.backends.endpoints.transport import Transport
from conformance.output_files import whole_file, write_json_items
from conformance.records import Api, Record
from conformance.uploaders.certify import process
from conformance.uploaders.certify.delivery import Truth, compare_delivery
from conformance.uploaders.certify.events import compare_events
from conformance.uploaders.charts import chart_of
from conformance.uploaders.watch.live import request_of
from conformance.uploaders.watch.traffic import Traffic
from conformance.verdict.chart import Chart
from conformance.verdict.results import Difference, Outcome, Result
from conformance.verdict.secrets import hide_secrets
from reference_impl import Service
from reference_impl.server import Exchange, create_app, running
from simulator import History

_SHOWN_OUTPUT = 1500


@dataclass
class Certifier:
    command: Sequence[str]
    api: Api
    timeout: float
    timelines: list[Chart] | None = None

    def certify(self, name: str, history: History) -> list[Result]:
        service, exchanges = Service(), list[Exchange]()
        login = Password(f"vendor-{secrets.token_hex(8)}", secrets.token_hex(12))
        app = create_app(service, {login.username: login.password}, exchanges.append)
        with running(app) as url, tempfile.TemporaryDirectory(prefix="tidecheck-") as folder:
            with closing(Transport(self.timeout + 10, None, None)) as transport:
                token = log_in(Target(url), login, transport)
            log = Path(folder, "pump-log.json")
            with whole_file(log) as stream:
                write_json_items(stream, history.stream("log"))

            def upload() -> tuple[process.Ending, list[Record]]:
                ending = self._run(url, log, login, token)
                return ending, [r for r in service.read(token.user_id) if r["type"] != "upload"]

            found = list(self._judge(name, history, upload, exchanges))
        return [_without_secrets(replace(r, id=f"{self.api}/{name}/{r.id}")) for r in found]

    def _run(self, url: str, log: Path, login: Password, token: Token) -> process.Ending:
        settings = {
            "TIDECHECK_URL": url,
            "TIDECHECK_API": self.api,
            "TIDECHECK_LOG": str(log),
            "TIDECHECK_USERNAME": login.username,
            "TIDECHECK_PASSWORD": login.password,
            "TIDECHECK_TOKEN": token.token,
            "TIDECHECK_USER_ID": token.user_id,
        }
        words = [word.replace("{log}", str(log)).replace("{url}", url) for word in self.command]
        return process.run(words, settings, log, self.timeout)

    def _judge(
        self,
        name: str,
        history: History,
        upload: Callable[[], tuple[process.Ending, list[Record]]],
        exchanges: list[Exchange],
    ) -> Iterator[Result]:
        ending, stored = upload()
        traffic = Traffic("documented")
        for exchange in list(exchanges):
            traffic.take(request_of(exchange))
        yield from (result for result in traffic.results(over=True) if result.outcome != "pass")
        fault = ending.fault or ("" if stored else "left nothing in the store")
        if not fault and any(exchange.api != self.api for exchange in exchanges):
            fault = f"used an API other than {self.api}"
        yield _ran("runs", "upload.runs", fault, ending)
        if fault:
            return

        truth = Truth(history.records("stored"))
        days = history.insulin_per_day()
        claim = f"{sum(days.values()):.3f} U of basal insulin over {len(days)} day(s)"
        delivery = _held("delivery", "upload.true-delivery", claim, compare_delivery(truth, stored))
        events = _held(
            "events", "upload.true-events", "the device events", compare_events(truth, stored)
        )
        yield from (delivery, events)
        if self.timelines is not None:
            self.timelines.append(chart_of(f"{name}: what the pump did", truth.records))
            if "fail" in (delivery.outcome, events.outcome):
                self.timelines.append(chart_of(f"{name}: what was stored", stored))

        ending, again = upload()
        if ending.fault:
            yield _ran("repeat", "upload.repeatable", f"{ending.fault} on its second run", ending)
        else:
            changes = compare(
                as_expected(stored), again, {key for r in again for key in r}
            ).differences
            message = f"a second run changed {'the store' if changes else 'nothing'}"
            outcome: Outcome = "fail" if changes else "pass"
            yield Result("repeat", outcome, ("upload.repeatable",), message, differences=changes)


def _ran(id: str, requirement: str, fault: str, ending: process.Ending) -> Result:
    if not fault:
        return Result(id, "pass", (requirement,), "the command ran")
    output = hide_secrets(ending.output)[-_SHOWN_OUTPUT:]
    return Result(id, "fail", (requirement,), f"the command {fault}", response=output)


def _held(id: str, requirement: str, claim: str, differences: list[Difference]) -> Result:
    if not differences:
        return Result(id, "pass", (requirement,), f"the store shows {claim}")
    message = f"the store does not show {claim}"
    return Result(id, "fail", (requirement,), message, differences=tuple(differences))


def _without_secrets(result: Result) -> Result:
    """An uploader may put anything it was given into a record."""
    differences = tuple(
        replace(d, stored=d.stored and hide_secrets(d.stored)) for d in result.differences
    )
    message, response = hide_secrets(result.message), hide_secrets(result.response)
    return replace(result, message=message, response=response, differences=differences)
