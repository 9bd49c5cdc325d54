import json
from collections import Counter

import pytest

from conformance import Report, Result, check_files
from conformance.reports import html, junit, markdown
from conformance.reports import json as json_report
from conformance.reports.redaction import Redactor
from conformance.verdict.results import Difference, Evidence, Harm, Location
from tests.helpers import at, basal

PRIVATE = ("Hanna", "Serial", "2024", "10:00", "1.375", "upid_", "Dialysis", "clinic")


@pytest.fixture
def upload(tmp_path):
    own = {"deviceId": "Serial9", "rate": 1.375, "scheduleName": "Dialysis"}
    records = [
        basal("10:00", **own),
        basal("12:00", **own, Hanna=1),
        basal("13:00", **own | {"deliveryType": "Hanna"}),
        at("10:00", type="pumpSettings", basalSchedules={"Dialysis": [{"start": 0, "rate": -1}]}),
    ]
    (tmp_path / "Hanna.json").write_text(json.dumps(records))
    return tmp_path / "Hanna.json"


def leaks(text):
    return [word for word in PRIVATE if word in text]


@pytest.mark.parametrize("format", [html, json_report, junit, markdown])
def test_no_format_shows_anything_of_the_person(format, upload):
    report = check_files([upload, upload.with_name("clinic.csv")], timelines=True)
    difference = Difference("basal at 2024-01-15", "payload.Hanna", '"Dialysis"', "1.375")
    texts = dict.fromkeys(("message", "advice", "response", "reproduce", "curl", "cause"), "Hanna")
    report.results.append(
        Result("clinic/a.yaml/events", "fail", differences=(difference,), **texts)
    )
    report.about["target"] = "https://clinic.example"
    report.notes.append("Hanna")
    report.not_covered["records of 'Hanna' in clinic.csv since 2024-01-15"] += 1
    assert len(leaks(format.render(report))) >= 6
    assert leaks(format.render(Redactor(["clinic/a.yaml"]).report(report))) == []


def test_what_a_maintainer_needs_is_kept():
    place = Location("a.json", 7, 5)
    evidence = Evidence(place, {"type": "basal", "deliveryType": "temp"}, "suppressed.rate")
    difference = Difference("basal at 10:00", "duration", "60000", '"60000"')
    result = Result(
        "a", "warn", ("common.id",), "", place, harm=Harm(2.75, 8_000_000), evidence=(evidence,)
    )
    results = [result, Result("b", "pass", differences=(difference,))]
    about = {"rules": "deployed", "file a.json": "12 records, CSV"}
    report = Report("check", about, results, not_covered=Counter(excluded=2), strict=True)
    kept = Redactor().report(report)
    assert (kept.verdict, kept.not_covered) == ("fail", {"excluded": 2})
    assert kept.about == {"rules": "deployed", "file-1": "… records, CSV"}
    assert kept.results[0].message == "suppressed.rate of the basal/temp record"
    assert kept.results[0].location == Location("file-1", 7, 5)
    assert kept.results[0].harm == Harm(3, 7_200_000)
    assert kept.results[1].differences == (
        Difference("record 1", "duration", "a number", "a string"),
    )


def test_the_flag_holds_for_the_terminal_too(tidecheck, upload):
    done = tidecheck("check", upload, "--redact", "--report", "r.json")
    assert (done.returncode, leaks(done.stdout + done.stderr)) == (1, [])
    assert "FAIL stream/gap" in done.stdout
    assert leaks(upload.with_name("r.json").read_text()) == []
