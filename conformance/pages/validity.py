"""One example on its own."""

from collections.abc import Iterator
from typing import Any

from conformance.pages.page import Example, is_pump_record
from conformance.records import Record
from conformance.uploaders.files import check_records
from conformance.verdict.results import Location, Result
from reference_impl import Problem, validate
from reference_impl.model.problems import Path

COMMON_FIELDS = frozenset(
    """_active _groupId _schemaVersion _version clockDriftOffset conversionOffset createdTime
    deviceId deviceTime guid id source time timezoneOffset uploadId""".split()  # noqa: SIM905
)
_FORMS = {"stored": "client", "returned": "client", "storage": "storage"}
_AT_ODDS = {"time/local": "deviceTime", "suppressed/percent": "rate"}


def is_abridgement(problem: Problem) -> bool:
    return problem.keyword == "required" and problem.path[-1] in COMMON_FIELDS


def faults(record: Record, form: str) -> list[Problem]:
    return [problem for problem in validate(record, form) if not is_abridgement(problem)]


def form_of(example: Example, record: Record) -> str:
    """Where the page names no API, the one that the record suits better."""
    if example.role in _FORMS:
        return _FORMS[example.role]
    if example.cues.api:
        return example.cues.api
    if "previous" in record or record.get("status") == "resumed":
        return "jellyfish"
    forms = ["platform", "jellyfish", *([] if example.cues.role else ["client"])]
    return min(forms, key=lambda form: len(faults(record, form)))


def check_example(example: Example) -> Iterator[Result]:
    if example.skipped:
        yield Result("example", "skip", message=example.skipped, location=example.at())
        return
    parsed = example.block.parsed
    found = [
        Result("example/json", "fail", ("example.json",), message, Location(example.file, line))
        for line, message in (parsed.slips if example.block.claims_to_be_json else [])
    ]
    forms: dict[str, None] = {}
    for path, record in example.records:
        if is_pump_record(record):
            forms[form := form_of(example, record)] = None
            found += _findings(example, path, record, form)
    if example.role == "invalid":
        yield _as_counter_example(example, any(result.outcome == "fail" for result in found))
        return
    yield from found
    if not any(result.outcome == "fail" for result in found):
        message = f"{example.role}: valid in the {' and '.join(forms)} form"
        yield Result(
            "example/valid", "pass", ("example.valid", "example.json"), message, example.at()
        )


def _as_counter_example(example: Example, is_invalid: bool) -> Result:
    if is_invalid:
        return Result(
            "example/valid", "pass", ("example.valid",), "invalid, as the page says", example.at()
        )
    message = "the page calls this invalid, but it meets the schema"
    outcome: Any = "fail" if example.cues.is_given else "skip"  # the words may mean something else
    return Result("example/valid", outcome, ("example.valid",), message, example.at())


def _findings(example: Example, path: Path, record: Record, form: str) -> Iterator[Result]:
    problems = validate(record, form)
    # The pages print what is stored without the fields that the service adds.
    left_out = [
        p.field
        for p in problems
        if is_abridgement(p) and (p.field, example.role) != ("id", "stored")
    ]
    if left_out:
        message = f"abridged: no {', '.join(left_out)}"
        yield Result("example/abridged", "warn", ("example.complete",), message, example.at(path))
    for problem in problems:
        if not is_abridgement(problem):
            is_open = problem.keyword == "maximum" and form != "platform"
            requirement = "example.complete" if is_open else "example.valid"
            place = example.at((*path, *_faulty_value(record, problem)))
            message = f"{problem} ({example.role}, in the {form} form)"
            yield Result(
                "example/valid", "warn" if is_open else "fail", (requirement,), message, place
            )
    for result in check_records([record], form="stored").results:
        if result.id in _AT_ODDS and result.outcome != "pass":
            place = example.at((*path, _AT_ODDS[result.id]))
            yield Result("example/at-odds", "warn", ("example.complete",), result.message, place)


def _faulty_value(record: Any, problem: Problem) -> Path:
    """When an object lacks a key and has only another, that other is the mistake."""
    if problem.keyword == "required" and len(problem.path) > 1:
        for key in problem.path[:-1]:
            record = record[key]
        if len(record) == 1:
            return (*problem.path[:-1], *record)
    return problem.path
