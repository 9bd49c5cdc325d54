"""The errors that the platform's Go code reports for a record, and their order.

It reads every field, and then checks every field. An error in reading hides all others.
"""

from dataclasses import replace
from typing import Any

from reference_impl.model.definitions import DISCRIMINATORS
from reference_impl.model.kinds import Kind
from reference_impl.model.problems import Problem, essential
from reference_impl.model.shape import Shape
from reference_impl.model.values import Path

_KIND_FIELDS = ("type", "deliveryType", "subType")
_INNER_RECORDS = {"bolus", "status", "suppressed"}
_NAMES_A_KIND = "x-kind"  # stands for the keyword in a problem with the kind of a record
_BOUNDS = ("minimum", "maximum")
_LAST = 1_000_000_000


def is_from_parsing(problem: Problem) -> bool:
    codes = ("type-not-", "value-not-parsable", "not-parsed")
    return problem.code.startswith(codes) or problem.keyword == _NAMES_A_KIND


def as_go_reports(kind: Kind, record: Any) -> list[Problem]:
    problems = [_null_as_missing(problem, record) for problem in kind.broken_rules(record)]
    if kind.name != "dataSet":  # its `type` chooses nothing
        problems = _up_to_unknown_kinds(problems, record)
    if unread := list(filter(is_from_parsing, problems)):
        return sorted(unread, key=lambda problem: _position(problem, kind.shape, record, False))
    # An expected duration that may not be there is held to its range all the same.
    twice = [p for p in problems if p.path[-1:] == ("expectedDuration",) and p.keyword in _BOUNDS]
    checked = dict.fromkeys([*twice, *essential(problems)])
    return sorted(checked, key=lambda p: _position(p, kind.shape, record, True))


def _at(value: Any, path: Path) -> Any:
    for step in path:
        value = value.get(step) if isinstance(value, dict) else value[step]
    return value


def _missing(problem: Problem) -> Problem:
    return replace(problem, code="value-not-exists", message="is missing")


def _null_as_missing(problem: Problem, record: Any) -> Problem:
    is_null = problem.keyword == "type" and _at(record, problem.path) is None
    return _missing(problem) if is_null else problem


def _names_a_kind(path: Path, record: Any) -> bool:
    if not path or path[-1] not in _KIND_FIELDS or not {*path[:-1]} <= _INNER_RECORDS:
        return False
    return path[-1] in ("type", DISCRIMINATORS.get(str(_at(record, path[:-1]).get("type"))))


def _up_to_unknown_kinds(problems: list[Problem], record: Any) -> list[Problem]:
    """Nothing more is read of a record, or of one inside it, whose kind is not known."""
    unknown = [problem for problem in problems if _names_a_kind(problem.path, record)]
    unknown.sort(key=lambda p: (len(p.path), p.path[-1] != "type", p.keyword != "type"))
    for problem in unknown:
        if problem in problems:
            inside = problem.path[:-1]
            problems = [
                p for p in problems if len(p.path) <= len(inside) or p.path[: len(inside)] != inside
            ]
            problems.append(replace(problem, keyword=_NAMES_A_KIND))
            if problem.keyword == "type":
                problems.append(_missing(problems[-1]))
    return problems


def _position(
    problem: Problem, shape: Shape, value: Any, is_checking: bool
) -> list[tuple[int, Any]]:
    """Fields go in the order of their schema, and what concerns several of them comes last."""
    position: list[tuple[int, Any]] = []
    for depth, step in enumerate(problem.path, 1):
        shape = shape.variant(value)
        if isinstance(step, int):
            position.append((problem.keyword == "uniqueItems" and depth == len(problem.path), step))
        else:
            names = _in_order(shape, is_checking)
            ranks = (names.index(n) for n in (f"{step} {problem.code}", step) if n in names)
            position.append((next(ranks, len(names)), step))
        shape, value = shape.member(step), _at(value, (step,))
    return [*position, (_LAST, "")] if problem.code.startswith("values-not-exist") else position


def _in_order(shape: Shape, is_checking: bool) -> list[str]:
    names = list(shape.fields)
    if is_checking and (run := shape.schema.get("x-checkOrder")):
        start = names.index(run[0])
        return [*names[:start], *run, *names[start:]]
    return names
