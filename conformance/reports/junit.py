"""The JUnit XML report."""

from collections import Counter
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from conformance.reports.text import detail, printable, versions
from conformance.verdict.results import Report, Result

# JUnit knows no warnings: one passes, with its text as output. A known failure is a skip.
_TAGS = {"fail": "failure", "error": "error", "skip": "skipped", "known": "skipped"}


def render(report: Report) -> str:
    tags = Counter(_TAGS.get(result.outcome) for result in report.results)
    totals = {
        "name": f"tidecheck {report.command}",
        "tests": str(len(report.results)),
        "failures": str(tags["failure"]),
        "errors": str(tags["error"]),
        "skipped": str(tags["skipped"]),
    }
    root = Element("testsuites", totals)
    suite = SubElement(root, "testsuite", totals, timestamp=f"{report.started:%Y-%m-%dT%H:%M:%S}")
    properties = SubElement(suite, "properties")
    for name, value in ({"verdict": report.verdict} | report.about | versions()).items():
        SubElement(properties, "property", name=printable(name), value=printable(value))
    suite.extend(_test_case(result, report.command) for result in report.results)
    SubElement(suite, "system-out").text = printable("\n".join(report.notes))
    indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(root, encoding="unicode")}\n'


def _test_case(result: Result, command: str) -> Element:
    case = Element(
        "testcase",
        classname=f"tidecheck.{command}",
        name=printable(result.id),
        time=f"{result.seconds:.3f}",
    )
    if result.location:
        case.set("file", printable(result.location.file))
        if result.location.line:
            case.set("line", str(result.location.line))
    if tag := _TAGS.get(result.outcome):
        SubElement(case, tag, message=printable(result.message)).text = "\n".join(detail(result))
    elif result.outcome == "warn":
        SubElement(case, "system-out").text = "warning: " + "\n".join(detail(result))
    return case
