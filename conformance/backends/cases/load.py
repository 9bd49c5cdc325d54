"""Reads case files."""

from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from os import PathLike
from pathlib import Path
from typing import Any

from conformance.backends.cases.case import Case, Ending, Step
from conformance.backends.cases.families import members
from conformance.backends.cases.filling import ABSENT, Filler
from conformance.backends.comparison.patterns import misuse
from conformance.records import APIS, Api, Record
from conformance.verdict.requirements import errata, outcome_of_breaking, requirements
from scenarios.bundled import schema
from scenarios.textfile import InputError, did_you_mean
from scenarios.yamlfile import Document, parse_yaml, read_yaml
from scenarios.yamlschema import check_format, check_schema

FORMAT = 1

Place = tuple[str | int, ...]


@cache
def bundled_cases() -> tuple[Case, ...]:
    return tuple(
        case
        for folder in ("examples", "cases")
        for file in sorted((files("scenarios") / folder).iterdir(), key=lambda file: file.name)
        for case in _cases(parse_yaml(file.read_text(encoding="utf-8"), file.name), own=False)
    )


def load_cases(path: str | PathLike[str]) -> list[Case]:
    """From a file, or from every YAML file under a folder."""
    paths = sorted(Path(path).rglob("*.y*ml")) if Path(path).is_dir() else [Path(path)]
    if not (cases := [case for each in paths for case in _cases(read_yaml(each), own=True)]):
        raise InputError(str(path), "there are no cases here")
    return cases


def _cases(document: Document, *, own: bool) -> Iterator[Case]:
    check_format(document, FORMAT)
    check_schema(document, schema("case"))
    seen: set[str] = set()
    for section in ("cases", "families"):
        for index, written in enumerate(document.data.get(section, [])):
            place = section, index
            _check_names(document, place, written)
            if own and (fault := misuse(written)):
                raise document.error((*place, *fault[0]), fault[1])
            for entry in members(written) if section == "families" else [written]:
                for api in _apis(document, place, entry):
                    case = _case(entry, api, document.file if own else None)
                    if case.id in seen:
                        raise document.error((*place, "name"), f"{case.id} is there twice")
                    seen.add(case.id)
                    yield case


def _check_names(document: Document, place: Place, entry: Record) -> None:
    for key in entry.keys() & {"requirements", "warns", "errata"}:
        known = errata() if key == "errata" else requirements()
        for index, id in enumerate(entry[key]):
            if id not in known:
                raise document.error((*place, key, index), f"unknown id{did_you_mean(id, known)}")
    for key in entry.keys() & {"steps", "or"}:
        for index, inner in enumerate(entry[key]):
            _check_names(document, (*place, key, index), inner)


def _binding(ids: list[str], api: Api) -> tuple[str, ...]:
    return tuple(id for id in ids if api in requirements()[id].apis)


def _apis(document: Document, place: Place, entry: Record) -> list[Api]:
    bound = [api for api in APIS if _binding(entry["requirements"], api)]
    if unbound := set(entry.get("apis", [])) - set(bound):
        raise document.error((*place, "apis"), f"none of the requirements binds {min(unbound)}")
    return [api for api in bound if api in entry.get("apis", APIS)]


def _case(entry: Record, api: Api, file: str | None) -> Case:
    cited, filler = _binding(entry["requirements"], api), Filler(api)
    steps: list[Step] = []
    before: tuple[Record, ...] = ()
    for step in entry["steps"]:
        written = [step, *step.get("or", [])]
        if entry.get("if_only_advised") and outcome_of_breaking(cited) == "warn":
            written.append(entry["if_only_advised"] | {"warns": cited})
        send = tuple(map(filler.to_send, step["send"]))
        endings = tuple(_ending(each, step["send"], before, filler) for each in written)
        steps.append(Step(send, endings, _binding(step.get("requirements", []), api)))
        before = before if endings[0].stored is None else endings[0].stored
    errata = tuple(entry.get("errata", ()))
    return Case(entry["name"], api, entry["title"], cited, tuple(steps), file, errata)


def _ending(written: Record, send: list[Any], before: tuple[Record, ...], filler: Filler) -> Ending:
    stored = written.get("stored")
    if stored == "sent":
        sent = (record | {"previous": ABSENT} for record in send if isinstance(record, dict))
        stored = (*before, *map(filler.to_expect, sent))
    elif stored is not None:
        stored = tuple(map(filler.to_expect, stored))
    duplicates = tuple(written["duplicates"]) if "duplicates" in written else None
    answer, warns = written.get("answer", "accepted"), tuple(written.get("warns", ()))
    return Ending(answer, stored, written.get("pointer"), duplicates, warns)
