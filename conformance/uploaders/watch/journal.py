"""The requests that reached the server: the latest, and counts of those it could not serve."""

from collections import Counter, defaultdict, deque
from collections.abc import Callable
from datetime import UTC, datetime
from typing import NamedTuple

from conformance.verdict.results import Report
from reference_impl.server import Visit

SHOWN_VISITS = 50
MOST_NAMED = 100  # routes and origins; any more are only counted

_LACKING = "requests for routes that serve lacks"
_FOREIGN = "requests from web pages whose origin is not allowed"


class Line(NamedTuple):
    number: int
    time: datetime
    visit: Visit


class Journal:
    def __init__(self, say: Callable[[str], None]) -> None:
        self.count = 0
        self._say = say
        self._latest: dict[str | None, deque[Line]] = defaultdict(
            lambda: deque(maxlen=SHOWN_VISITS)
        )
        self._unserved = Counter[str]()
        self._named = Counter[str]()

    def log(self, visit: Visit) -> None:
        self.count += 1
        self._latest[visit.user_id].append(Line(self.count, datetime.now(UTC), visit))
        if visit.refused_origin:
            self._note(_FOREIGN, f"refused origin: {visit.refused_origin} (see --allow-origin)")
        elif visit.is_unknown:
            self._note(_LACKING, f"unknown route: {visit.method} {visit.route}")

    def _note(self, kind: str, text: str) -> None:
        self._unserved[kind] += 1
        if text in self._named:
            self._named[text] += 1
        elif len(self._named) < MOST_NAMED:
            self._named[text] = 1
            self._say(text)

    def latest(self, user_id: str) -> list[Line]:
        """The newest first. A request with no valid token is nobody's, so everyone sees it."""
        lines = [*self._latest[user_id], *self._latest[None]]
        return sorted(lines, key=lambda line: -line.number)[:SHOWN_VISITS]

    def report_into(self, report: Report) -> None:
        report.about["requests"] = str(self.count)
        report.not_covered += self._unserved
        report.notes += [
            f"{text}, {'once' if count == 1 else f'{count:,} times'}"
            for text, count in self._named.most_common()
        ]
