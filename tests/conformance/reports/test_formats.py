import json
from xml.etree import ElementTree

import pytest

from conformance import InputError, Report, Result, write_report
from conformance.reports.text import detail

HOSTILE = "</pre><script>alert(1)</script> ``` \x1b[2J \ud800 ]]>"


@pytest.mark.parametrize(
    ("outcomes", "verdict", "code"),
    [
        (["pass", "warn", "known", "skip"], "pass", 0),
        (["pass", "fail", "error"], "fail", 1),
        (["pass", "error"], "error", 2),
        (["skip"], "error", 2),
        ([], "error", 2),
    ],
)
def test_the_verdict(outcomes, verdict, code):
    report = Report("run", results=[Result("a", outcome) for outcome in outcomes])
    assert (report.verdict, report.exit_code) == (verdict, code)


def test_text_stays_text(tmp_path):
    result = Result(HOSTILE, "fail", ("common.id",), HOSTILE, response=HOSTILE)
    for ending in ("json", "xml", "md"):
        write_report(Report("run", {"target": HOSTILE}, [result]), tmp_path / f"r.{ending}")
    assert json.loads((tmp_path / "r.json").read_text())["results"][0]["message"] == HOSTILE
    assert "<script>" in ElementTree.parse(tmp_path / "r.xml").find(".//failure").get("message")
    assert "\n````text\n</pre>" in (tmp_path / "r.md").read_text()
    assert "\x1b" not in "".join(detail(result))


def test_a_report_that_cannot_be_written_says_so(tmp_path):
    (tmp_path / "file").write_text("")
    with pytest.raises(InputError, match="cannot be written"):
        write_report(Report("run"), tmp_path / "file/r.json")
