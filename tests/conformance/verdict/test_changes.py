"""`tidecheck diff`"""

import json

import pytest

from conformance import InputError, Report
from conformance.verdict.changes import report_changes
from tests.helpers import ROOT


def saved(path, *results, command="run"):
    path.write_text(json.dumps({"format": 1, "command": command, "results": results}))
    return str(path)


def result(outcome, id="a", **more):
    return {"id": id, "outcome": outcome, "requirements": ["prime.kept", "acme.theirs"]} | more


@pytest.mark.parametrize(
    ("old", "new", "outcome"),
    [
        ([result("pass")], [result("fail")], "fail"),
        ([], [result("fail")], "fail"),
        ([result("known")], [result("fail")], "fail"),
        ([result("fail")], [result("fail", repeats=[{"file": "x"}])], "fail"),
        ([result("fail")], [result("fail"), result("pass"), result("fail")], "fail"),
        ([result("pass")], [result("error")], "error"),
        ([result("pass")], [result("warn")], "warn"),
        ([result("pass")], [result("known")], "warn"),
        ([result("fail")], [], "warn"),
        ([result("pass")], [result("skip")], "warn"),
        ([result("fail", cause="x")], [result("fail", cause="y")], "warn"),
        ([result("fail")], [result("fail", cause="y")], "known"),
        ([result("fail")], [result("pass")], "pass"),
        ([], [result("pass")], "pass"),
    ],
)
def test_only_what_got_worse_fails(old, new, outcome, tmp_path):
    report = Report("diff")
    report_changes(saved(tmp_path / "old", *old), saved(tmp_path / "new", *new), report)
    assert [each.outcome for each in report.results] == [outcome]


def test_the_command_names_what_broke_and_what_was_mended(tidecheck, tmp_path):
    saved(tmp_path / "old.json", result("pass", "a"), result("pass", "b"), result("fail", "c"))
    saved(
        tmp_path / "new.json",
        *(result("fail", id, cause="one bug") for id in "ab"),
        result("pass", "c"),
    )
    done = tidecheck("diff", "old.json", "new.json")
    assert (done.returncode, done.stdout.count("it now fails (was: pass)")) == (1, 2), done.stdout
    assert "1 now pass: c" in done.stdout


def test_a_released_report_is_read():
    file, report = str(ROOT / "tests/released/format-1/report.json"), Report("diff")
    report_changes(file, file, report)
    assert report.verdict == "pass"


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("<testsuites/>", "new:1: not a JSON report"),
        ("[]", "it has no results"),
        ('{"format": 1, "results": [{"id": "a", "outcome": "fial"}]}', "did you mean 'fail'"),
        (
            '{"format": 1, "command": "check", "results": []}',
            "reports of check and run do not compare",
        ),
    ],
)
def test_what_is_no_report_is_refused(text, said, tmp_path):
    (tmp_path / "new").write_text(text)
    with pytest.raises(InputError, match=said):
        report_changes(saved(tmp_path / "old"), str(tmp_path / "new"), Report("diff"))
