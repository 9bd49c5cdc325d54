"""A record against its schema."""

from typing import Any

from conformance.records import Form, Record, Rules
from conformance.uploaders.checks.findings import Findings, Group
from reference_impl.model.kinds import Kind
from reference_impl.model.problems import Problem
from reference_impl.rules import model_for

CHECKS = (
    "record/missing-field",
    "record/wrong-value",
    "record/out-of-range",
    "record/out-of-advised-range",
    "record/expected-below-actual",
    "record/forbidden-field",
)
_AMOUNTS = ("duration", "expectedDuration", "rate", "percent", "volume", "value")
_RANGES = ("value-out-of-range", "size-out-of-range", "length-out-of-range")
_ADVICE = {
    "previous": "Remove `previous`, and send each event whole, with its duration.",
    "percent": "Send percent as a ratio: 0.5 for half the scheduled rate.",
    "time": "Send UTC, as in 2024-03-08T11:30:00.000Z.",
}


class Validity:
    def __init__(self, findings: Findings, form: Form, rules: Rules) -> None:
        self.model = model_for("client" if form == "stored" else form, rules)
        self._findings, self._form, self._rules = findings, form, rules
        self._seen: dict[object, list[Group]] = {}

    def report(self, kind: Kind, record: Any, index: int) -> None:
        """Explain an invalid record. One with the faults of an earlier one is only counted."""
        is_upload = isinstance(record, dict) and record.get("type") == "upload"
        try:
            key = kind.name, is_upload, kind.symptoms(record) if isinstance(record, dict) else ()
        except ValueError:  # a value that only Python can hold
            key = kind.name, is_upload, (index,)
        if key in self._seen:
            for group in self._seen[key]:
                group.add(index)
        else:
            groups = (self._add(kind, record, index, problem) for problem in kind.explain(record))
            self._seen[key] = [group for group in groups if group]

    def _add(self, kind: Kind, record: Record, index: int, problem: Problem) -> Group | None:
        leaf = problem.path[-1] if problem.path else ""
        lenient = ""
        if self._form == "stored" and problem.path == ("id",) and problem.keyword == "required":
            lenient = "the file may have been stripped of its ids"
        elif self._form == "stored" and problem.path and record.get("type") == "upload":
            lenient = "the service writes this record"
        elif self._findings.source.is_export and "suppressed" in problem.path:
            return None
        label = kind.name.replace(".", "/") if "." in kind.name else "record"
        return self._findings.add(
            self._check(problem),
            index,
            f"{label}: {problem}",
            variant=f"{problem.field} {problem.keyword}",
            advice=_ADVICE.get(str(leaf), "") if problem.keyword != "required" else "",
            lenient=lenient,
        )

    def _check(self, problem: Problem) -> str:
        if problem.keyword == "x-ordered":
            return "record/expected-below-actual"
        if problem.code in _RANGES and problem.keyword != "enum":
            is_negative = problem.keyword == "minimum" and problem.path[-1] in _AMOUNTS
            is_refused = self._form == "platform" or (self._rules, self._form) == (
                "deployed",
                "jellyfish",
            )
            return (
                "record/out-of-range"
                if is_negative or is_refused
                else "record/out-of-advised-range"
            )
        if problem.code == "value-exists":
            return "record/forbidden-field"
        return "record/missing-field" if "not-exist" in problem.code else "record/wrong-value"
