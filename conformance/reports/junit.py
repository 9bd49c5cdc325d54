"""The JUnit XML report."""

from collections import Counter
from collections.abc import Iterator
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from conformance.reports.findings import worst_first
from conformance.reports.text import detail, not_covered, one_line, printable, versions
from conformance.verdict.results import Report, Result

# JUnit knows no warnings: one passes, with its text as output. A known failure is a skip.
_TAGS = {"fail": "failure", "error": "error", "skip": "skipped", "known": "skipped"}


def render(report: Report) -> str:
    tags = _TAGS | ({"warn": "failure"} if report.strict else {})
    counts = Counter(tags.get(result.outcome) for result in report.results)
    totals = {
        "name": f"tidecheck {report.command}",
        "tests": str(len(report.results)),
        "failures": str(counts["failure"]),
        "errors": str(counts["error"]),
        "skipped": str(counts["skipped"]),
    }
    root = Element("testsuites", totals)
    suite = SubElement(root, "testsuite", totals, timestamp=f"{report.started:%Y-%m-%dT%H:%M:%S}")
    verdict = {"verdict": report.verdict} | ({"strict": "true"} if report.strict else {})
    _add_properties(suite, verdict | report.about | versions())
    results = worst_first(report.results)
    for result, name in zip(results, _unique_names(results), strict=True):
        suite.append(_test_case(result, name, report.command, tags.get(result.outcome)))
    remarks = [*report.notes, *(f"not covered: {what}" for what in not_covered(report))]
    SubElement(suite, "system-out").text = printable("\n".join(remarks))
    indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(root, encoding="unicode")}\n'


def _unique_names(results: list[Result]) -> Iterator[str]:
    """GitLab shows only the first test of a name. An id that occurs once is left as it is."""
    ids = Counter(result.id for result in results)
    taken: set[str] = set()
    tries: Counter[str] = Counter()
    for result in results:
        place = f" at {result.location}" if result.location and ids[result.id] > 1 else ""
        name = stem = one_line(result.id + place)
        while name in taken:
            tries[stem] += 1
            name = f"{stem} ({tries[stem] + 1})"
        taken.add(name)
        yield name


def _add_properties(parent: Element, values: dict[str, str]) -> None:
    properties = SubElement(parent, "properties")
    for name, value in values.items():
        SubElement(properties, "property", name=printable(name), value=printable(value))


def _test_case(result: Result, name: str, command: str, tag: str | None) -> Element:
    case = Element(
        "testcase", classname=f"tidecheck.{command}", name=name, time=f"{result.seconds:.3f}"
    )
    if result.location:
        case.set("file", printable(result.location.file))
        if result.location.line:
            case.set("line", str(result.location.line))
    if tag:
        SubElement(case, tag, message=printable(result.message)).text = "\n".join(detail(result))
    elif result.outcome == "warn":
        SubElement(case, "system-out").text = "warning: " + "\n".join(detail(result))
    return case
