"""Judges an uploader by its records: each against its schema, then each device's stream."""

from collections.abc import Iterable
from os import PathLike
from typing import Any

from conformance.memory import no_garbage_collection
from conformance.records import FORMS, Form, Rules
from conformance.uploaders.checks.inspection import inspect
from conformance.uploaders.readers import Source, read_source
from conformance.verdict.results import Location, Report, Result
from scenarios.textfile import InputError


def check_files(
    paths: Iterable[str | PathLike[str]],
    *,
    form: Form | None = None,
    rules: Rules = "documented",
    timelines: bool = False,
) -> Report:
    """What `tidecheck check` does. Each file is judged on its own."""
    report = _report(form, rules)
    for path in [paths] if isinstance(paths, str | PathLike) else paths:
        try:
            with no_garbage_collection():
                inspect(read_source(path), report, form, rules, timelines=timelines)
        except InputError as error:
            place = Location(error.file, error.line)
            report.results.append(Result("read", "error", message=str(error), location=place))
    return report


def check_records(
    records: Iterable[Any], *, form: Form | None = None, rules: Rules = "documented"
) -> Report:
    """The same for records in memory."""
    report = _report(form, rules)
    inspect(Source("records", list(records)), report, form, rules)
    return report


def _report(form: Form | None, rules: Rules) -> Report:
    if form not in (None, *FORMS):
        raise ValueError(f"form must be one of {', '.join(FORMS)}, not {form!r}")
    return Report("check", {"rules": rules})
