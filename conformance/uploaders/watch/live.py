"""All that `serve` keeps of its traffic, for the terminal, the live page and the reports."""

from collections import defaultdict
from collections.abc import Callable

from conformance.records import Api, Rules
from conformance.uploaders.readers.source import Request
from conformance.uploaders.watch.journal import Journal
from conformance.uploaders.watch.judge import Judge
from conformance.uploaders.watch.recent import Recent
from conformance.verdict.results import Report, Result
from reference_impl.server import Exchange


def request_of(exchange: Exchange) -> Request:
    api: Api = "jellyfish" if exchange.api == "jellyfish" else "platform"
    action, body, response = exchange.action, exchange.body, exchange.response
    return Request(
        action, api, exchange.user_id, exchange.data_set_id, body, response.status, response.body
    )


class Watcher:
    def __init__(
        self, rules: Rules, announce: Callable[[Result], None], say: Callable[[str], None]
    ) -> None:
        self.rules = rules
        self.journal = Journal(say)
        self.judge = Judge(rules, announce)
        self.recent: dict[str, Recent] = defaultdict(Recent)  # by account

    def observe(self, exchange: Exchange) -> None:
        # The journal hears of a request next, as its reply is sent.
        request, number = request_of(exchange), self.journal.count + 1
        self.judge.take(request, number)
        if request.account:
            self.recent[request.account].take(request, number)

    def finish(self, report: Report, *, charts: bool) -> None:
        self.journal.report_into(report)
        self.judge.finish(report, charts=charts)
