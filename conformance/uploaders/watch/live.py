"""Prints findings as uploads arrive, from a thread of its own so that no reply waits."""

import queue
import threading
import time
from collections.abc import Callable

from conformance.records import Api, Rules
from conformance.uploaders.readers.source import Request
from conformance.uploaders.watch.traffic import Traffic
from conformance.verdict.results import Report, Result
from reference_impl.server import Exchange

_QUIET_SECONDS = 1.0  # then an uploader with no open data set is taken to be done


def request_of(exchange: Exchange) -> Request:
    api: Api = "jellyfish" if exchange.api == "jellyfish" else "platform"
    action, body, response = exchange.action, exchange.body, exchange.response
    return Request(
        action, api, exchange.user_id, exchange.data_set_id, body, response.status, response.body
    )


class Watcher:
    def __init__(self, rules: Rules, announce: Callable[[Result], None]) -> None:
        self._traffic, self._announce = Traffic(rules), announce
        self._inbox: queue.SimpleQueue[Exchange | None] = queue.SimpleQueue()
        self._announced: set[object] = set()
        self._failure: Exception | None = None
        self._thread = threading.Thread(target=self._work, daemon=True)
        self._thread.start()

    def observe(self, exchange: Exchange) -> None:
        self._inbox.put(exchange)

    def finish(self, report: Report, *, timelines: bool) -> None:
        """The report is worked out afresh, from everything that arrived."""
        self._inbox.put(None)
        self._thread.join()
        if self._failure:
            raise self._failure
        report.about["requests"] = str(self._traffic.count)
        if not self._traffic.report_into(report, charts=timelines):
            message = "there is nothing to judge: no record was uploaded"
            report.results.append(Result("serve", "error", message=message))
        self._tell(report.results)

    def _work(self) -> None:
        try:
            self._follow()
        except Exception as error:
            self._failure = error

    def _follow(self) -> None:
        has_news, rest_until = False, 0.0
        while True:
            try:
                exchange = self._inbox.get(timeout=_QUIET_SECONDS)
            except queue.Empty:
                if has_news:
                    self._tell(self._traffic.results(over=self._traffic.is_at_rest))
                has_news = False
                continue
            if exchange is None:
                return
            self._traffic.take(request_of(exchange))
            has_news = True
            if self._inbox.empty() and (started := time.monotonic()) > rest_until:
                self._tell(self._traffic.results(over=False))
                # Each look goes over everything, so a long upload is looked at less and less often.
                rest_until = time.monotonic() + 4 * (time.monotonic() - started)

    def _tell(self, results: list[Result]) -> None:
        for result in results:
            if (key := (result.id, result.outcome, result.location)) not in self._announced:
                self._announced.add(key)
                self._announce(result)
