"""All the cases there are, and the choice of those to run."""

from collections.abc import Callable, Collection, Iterable, Sequence
from fnmatch import fnmatchcase
from os import PathLike
from typing import TypeVar

from conformance.backends.cases import bundled_cases, load_cases
from conformance.backends.cases.case import Case
from conformance.backends.runner.baseline import bundled_baseline
from conformance.backends.suite.histories import scenario_cases
from conformance.backends.suite.oracle import as_deployed
from conformance.records import Api, Rules
from conformance.verdict.results import CannotJudge
from scenarios.textfile import InputError, did_you_mean

T = TypeVar("T")


def all_cases(own: Iterable[str | PathLike[str]] = ()) -> list[Case]:
    """Ours, then those in the user's own files or folders."""
    cases = {case.id: case for case in [*bundled_cases(), *scenario_cases()]}
    for path in own:
        for case in load_cases(path):
            if cases.setdefault(case.id, case) is not case:
                raise InputError(case.file or str(path), f"the case id {case.name} is taken")
    return list(cases.values())


def choose(
    cases: Sequence[Case],
    apis: Collection[Api],
    rules: Rules,
    select: Sequence[str] = (),
    requirements: Sequence[str] = (),
) -> list[Case]:
    """The cases to run, with the expectations of these rules."""
    chosen = [case for case in cases if case.api in apis]
    chosen = matching(chosen, select, lambda case: (case.id, case.name), "case")
    chosen = matching(chosen, requirements, cited_by, "case's requirement")
    if rules == "documented":
        return chosen
    departing = bundled_baseline()
    return [as_deployed(case) if case.id in departing else case for case in chosen]


def cited_by(case: Case) -> Iterable[str]:
    yield from case.requirements
    for step in case.steps:
        yield from step.requirements
        yield from (id for ending in step.endings for id in ending.warns)


def matching(
    items: list[T], globs: Sequence[str], names: Callable[[T], Iterable[str]], noun: str
) -> list[T]:
    """Every glob must match, so that a misspelt one cannot shrink the gate unnoticed."""
    matched: set[int] = set()
    for glob in globs:
        positions = {
            position
            for position, item in enumerate(items)
            if any(name == glob or fnmatchcase(name, glob) for name in names(item))
        }
        if not positions:
            hint = did_you_mean(glob, (name for item in items for name in names(item)))
            raise CannotJudge(f"nothing selected: no {noun} matches {glob!r}{hint}")
        matched |= positions
    return [items[position] for position in sorted(matched)] if globs else items
