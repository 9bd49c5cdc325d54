"""Verifies the JSON examples in documentation."""

from collections import Counter
from collections.abc import Iterable, Iterator
from pathlib import Path

from conformance.pages.page import read_examples
from conformance.pages.sequences import check_sequences
from conformance.pages.validity import check_example
from conformance.verdict.results import Location, Report, Result
from scenarios.textfile import InputError, read_text

_PAGES = (".md", ".markdown", ".mdx", ".txt", ".rst")


def check_pages(paths: Iterable[str], report: Report) -> None:
    pages, counts = 0, Counter[str]()
    for path in _files(paths):
        try:
            examples = read_examples(read_text(path), str(path))
        except InputError as error:
            place = Location(error.file, error.line)
            report.results.append(Result("read", "error", message=str(error), location=place))
            continue
        pages += 1
        counts.update(example.skipped or "checked" for example in examples)
        results = [result for example in examples for result in check_example(example)]
        results += check_sequences(examples, report.charts)
        report.results += sorted(results, key=lambda r: (r.location and r.location.line) or 0)
    report.about |= {"pages": str(pages), "examples checked": str(counts.pop("checked", 0))}
    report.notes += [f"skipped {count}: {why}" for why, count in counts.most_common()]
    if report.counts.keys() <= {"skip"}:
        message = "there is nothing to judge: no whole example of a basal or a device event"
        report.results.append(Result("examples", "error", message=message))


def _files(paths: Iterable[str]) -> Iterator[Path]:
    for path in map(Path, paths):
        if not path.is_dir():
            yield path
            continue
        for file in sorted(path.rglob("*")):
            parts = file.relative_to(path).parts
            is_hidden = any(part.startswith(".") or part == "node_modules" for part in parts)
            if file.suffix.lower() in _PAGES and file.is_file() and not is_hidden:
                yield file
