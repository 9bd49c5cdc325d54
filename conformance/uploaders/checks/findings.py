"""Collects what the checks find, and groups the repeats."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

from conformance.records import Record
from conformance.uploaders.readers import Source
from conformance.verdict.requirements import outcome_of_breaking
from conformance.verdict.results import Result
from scenarios.yamlfile import parse_yaml

MOST_PLACES = 1000  # kept for one finding; the rest are counted


class Check(NamedTuple):
    requirement: str
    outcome: str
    advice: str
    excused_by: tuple[str, ...] = ()  # parts of annotation codes
    may_heal: bool = False  # a record that is yet to come could put it right


@cache
def checks() -> dict[str, Check]:
    text = (files("scenarios") / "checks.yaml").read_text(encoding="utf-8")
    return {
        id: Check(outcome=outcome_of_breaking([entry["requirement"]]), **entry)
        for id, entry in parse_yaml(text, "checks").data["checks"].items()
    }


def codes_of(record: Record) -> list[str]:
    notes = record.get("annotations")
    return (
        [str(n.get("code")) for n in notes if isinstance(n, dict)]
        if isinstance(notes, list)
        else []
    )


@dataclass
class Group:
    message: str
    advice: str
    indexes: list[int] = field(default_factory=list)
    count: int = 0

    def add(self, index: int) -> None:
        self.count += 1
        if self.count <= MOST_PLACES:
            self.indexes.append(index)


class Findings:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.groups: dict[tuple[str, str, str], Group] = {}  # by check, outcome and variant
        self.ran: set[str] = set()

    def record(self, index: int) -> Any:
        return self.source.records[index]

    def add(
        self,
        check: str,
        index: int,
        message: str,
        *,
        other: int | None = None,
        variant: str = "",
        advice: str = "",
        lenient: str = "",
    ) -> Group:
        """`other` is a second record involved. `lenient` says why this is only a warning."""
        rule = checks()[check]
        outcome = rule.outcome
        if outcome == "fail" and (why := lenient or self._excuse(rule, index, other)):
            outcome, message = "warn", f"{message} ({why})"
        key = check, outcome, variant
        if key not in self.groups:
            self.groups[key] = Group(message, advice or rule.advice)
        self.groups[key].add(index)
        return self.groups[key]

    def add_again(self, check: str, variant: str, index: int) -> bool:
        """Count a warning that has been given before, and spare the wording of it."""
        if group := self.groups.get((check, "warn", variant)):
            group.add(index)
        return group is not None

    def _excuse(self, rule: Check, *indexes: int | None) -> str:
        if rule.may_heal and self.source.cut_short:
            return "the file was cut short"
        records = (self.record(index) for index in indexes if index is not None and rule.excused_by)
        codes = (code for record in records for code in codes_of(record))
        owned = next((code for code in codes if any(part in code for part in rule.excused_by)), "")
        return owned and f"annotated {owned}"

    def results(self) -> Iterator[Result]:
        """The findings in file order, then a pass for each check that ran and found nothing."""
        source = self.source
        for (check, outcome, _), group in sorted(
            self.groups.items(), key=lambda g: g[1].indexes[0]
        ):
            first, *more = group.indexes
            part = f", {source.part_of(first)}" if source.part_of else ""
            again = f"; {group.count - 1:,} more like it" if group.count > 1 else ""
            yield Result(
                check,
                "fail" if outcome == "fail" else "warn",
                (checks()[check].requirement,),
                group.message + part + again,
                source.locate(first),
                tuple(map(source.locate, sorted(more))),
                group.advice,
            )
        for check in sorted(self.ran - {check for check, _, _ in self.groups}):
            yield Result(check, "pass", (checks()[check].requirement,), f"none in {source.name}")
