"""What a command found, and the one place where the verdict is worked out."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from conformance.timeline import Timeline

Outcome = Literal["pass", "fail", "warn", "skip", "error", "known"]
Verdict = Literal["pass", "fail", "error"]

OUTCOMES: tuple[Outcome, ...] = ("fail", "error", "warn", "known", "skip", "pass")  # worst first
EXIT_CODES: dict[Verdict, int] = {"pass": 0, "fail": 1, "error": 2}


class CannotJudge(Exception):
    """Something other than the subject's conduct stands in the way of a verdict."""


@dataclass(frozen=True, slots=True)
class Location:
    file: str
    line: int | None = None
    record: int | None = None  # counts from 0, in file order

    def __str__(self) -> str:
        place = self.file if self.line is None else f"{self.file}:{self.line}"
        return place if self.record is None else f"{place} (record {self.record})"

    def beside(self, other: Location | None) -> str:
        """Without the file, if that has just been named."""
        if other is None or other.file != self.file:
            return str(self)
        return f"line {self.line}" if self.record is None else f"record {self.record}"


@dataclass(frozen=True, slots=True)
class Difference:
    """One field, or one whole record, that is not as expected. `None` means absent."""

    record: str  # such as "basal/suspend at 2024-03-08T11:30:00.000Z"
    field: str  # a dotted path; empty for a whole record
    expected: str | None  # JSON text
    stored: str | None


@dataclass(frozen=True, slots=True)
class Result:
    id: str
    outcome: Outcome
    requirements: tuple[str, ...] = ()
    message: str = ""
    location: Location | None = None
    repeats: tuple[Location, ...] = ()  # further places with the same finding
    advice: str = ""  # what to change
    differences: tuple[Difference, ...] = ()
    response: str = ""  # what the endpoint or the command answered
    reproduce: str = ""  # a shell command that runs this alone
    curl: str = ""
    seconds: float = 0.0


@dataclass
class Report:
    """Everything that a renderer may show."""

    command: str
    about: dict[str, str] = field(default_factory=dict)  # target, rules, seed, form...
    results: list[Result] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)  # such as what was not judged
    timelines: list[Timeline] = field(default_factory=list)
    started: datetime = field(default_factory=lambda: datetime.now(UTC))

    @property
    def counts(self) -> dict[Outcome, int]:
        seen = Counter(result.outcome for result in self.results)
        return {outcome: seen[outcome] for outcome in OUTCOMES if seen[outcome]}

    @property
    def verdict(self) -> Verdict:
        """A failure stands whatever else went wrong; a pass needs something judged."""
        seen = self.counts.keys()
        if "fail" in seen:
            return "fail"
        return "error" if "error" in seen or seen <= {"skip"} else "pass"

    @property
    def exit_code(self) -> int:
        return EXIT_CODES[self.verdict]
