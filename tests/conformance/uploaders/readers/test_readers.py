"""However a file was saved, the verdict is that of the clean one."""

import csv
import gzip
import io
import json
from datetime import datetime

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from conformance import check_files, check_records
from tests.helpers import clean_upload
from tests.reference_impl.model.test_schemas import AWKWARD, SEEDS, damaged_records

RECORDS = [
    record | {"id": f"{n:a>32}", "uploadId": "u1"} for n, record in enumerate(clean_upload())
]
RECORDS[0] |= {"scheduleName": "Été; 1,5"}
RECORDS[2] |= {"payload": {"suspended": {"cause": "low_glucose"}}}
RECORDS[4] |= {"duration": 7_080_000}  # 25 minutes into the next
COLUMNS = list({field: None for record in RECORDS for field in record})
ROWS = [{column: record.get(column) for column in COLUMNS} for record in RECORDS]
TEXT = json.dumps(RECORDS, indent=2, ensure_ascii=False)
LINES = "".join(json.dumps(record) + "\n" for record in RECORDS)


def table(separator=",", cell=lambda value: value):
    stream = io.StringIO()
    rows = ([n, *map(cell, row.values())] for n, row in enumerate(ROWS))
    csv.writer(stream, delimiter=separator).writerows([["", *COLUMNS], *rows])
    return stream.getvalue()


def exported(record):
    flat = {k: v for k, v in record.items() if k not in ("suppressed", "reason")}
    for outer in ("suppressed", "reason"):
        inner = record.get(outer, {})
        flat |= {f"{outer}.{k}": v for k, v in inner.items() if k not in ("percent", "suppressed")}
    flat |= {"payload": json.dumps(record["payload"])} if "payload" in record else {}
    return flat | {"duration": record["duration"] / 60_000}


def workbook(cut_short=False):
    headings = {"time": "Zulu Time", "type": "Tidepool Data Type", "duration": "Duration (mins)"}
    headings |= {"suppressed.rate": "Suppressed Rate", "deviceTime": "Device Time"}
    book, stream = openpyxl.Workbook(), io.BytesIO()
    book.active.title = "Basal"
    book.create_sheet("EXPORT ERROR").sheet_state = "visible" if cut_short else "veryHidden"
    rows = [
        exported(r) | {k: datetime.fromisoformat(r[k][:19]) for k in ("time", "deviceTime")}
        for r in RECORDS
    ]
    columns = list({field: None for row in rows for field in row})
    for cells in [
        [headings.get(c, c) for c in columns],
        *([row.get(c) for c in columns] for row in rows),
    ]:
        book["Basal"].append(cells)
    book.save(stream)
    return stream.getvalue()


def epoch(row):
    return row | {"time": int(datetime.fromisoformat(row["time"]).timestamp() * 1000)}


@pytest.fixture
def check(tmp_path):
    def run(content):
        (tmp_path / "data").write_bytes(content.encode() if isinstance(content, str) else content)
        return [r for r in check_files([tmp_path / "data"]).results if r.outcome != "pass"]

    return run


PRETTY_LINE = [n for n, line in enumerate(TEXT.split("\n"), 1) if line == "  {"][4]
SAVED = {
    "indented": (TEXT, PRETTY_LINE),
    "byte-order mark": (TEXT.encode("utf-8-sig"), PRETTY_LINE),
    "UTF-16": (TEXT.replace("\n", "\r\n").encode("utf-16"), PRETTY_LINE),
    "Windows-1252": (TEXT.encode("cp1252"), PRETTY_LINE),
    "old Mac": (TEXT.replace("\n", "\r"), PRETTY_LINE),
    "JSON Lines": (LINES, 5),
    "blank lines": (LINES.replace("\n", "\n\n"), 9),
    "gzip": (gzip.compress(LINES.encode()), 5),
    "uploads": (json.dumps([RECORDS[:3], RECORDS[3:]]), 1),
    "an envelope": (json.dumps({"data": RECORDS}), 1),
    "dataframe": (
        json.dumps([epoch(row) | {"duration": float(row["duration"])} for row in ROWS]),
        1,
    ),
    "dataframe with NaN": (json.dumps(ROWS).replace("null", "NaN"), 1),
    "by columns": (
        json.dumps({c: {str(n): row[c] for n, row in enumerate(ROWS)} for c in COLUMNS}),
        None,
    ),
    "split": (json.dumps({"columns": COLUMNS, "data": [list(row.values()) for row in ROWS]}), None),
    "CSV": (table(), 6),
    "a row of totals": (table() + "Total,,,39600000\r\n", 6),
    "a stray byte": (TEXT.encode().replace(b"low_", b"l\xf6w_"), PRETTY_LINE),
    "tabs": (table("\t").encode("utf-16"), 6),
    "German": (
        "sep=;\n" + table(";", lambda v: str(v).replace(".", ",") if isinstance(v, float) else v),
        7,
    ),
    "export": (json.dumps(list(map(exported, RECORDS))), 1),
    "workbook": (workbook(), 6),
}


@pytest.mark.parametrize(("content", "line"), SAVED.values(), ids=SAVED)
def test_the_same_finding_at_its_own_line(check, content, line):
    (found,) = check(content)
    assert (found.id, found.location.record, found.location.line) == ("stream/overlap", 4, line)
    assert "25m" in found.message


@pytest.mark.parametrize(
    "content",
    [
        json.dumps([*map(exported, RECORDS), {"exportError": "too large"}]),
        workbook(cut_short=True),
        TEXT[:-40],
        TEXT[:-2],
        LINES[:-40],
        gzip.compress(TEXT.encode())[:-4],
        table()[:-60],
    ],
    ids=["export", "workbook", "JSON", "between records", "JSON Lines", "gzip", "CSV"],
)
def test_a_file_that_was_cut_short_says_so_and_is_judged(check, content):
    found = check(content)
    assert any(r.outcome == "error" and "cut short" in r.message for r in found)
    assert any(r.id == "stream/overlap" for r in found)


UNREADABLE = {
    "empty": (" \n", "empty"),
    "no records": ("[]", "nothing to judge"),
    "something else": ('{"name": "left-pad"}', "nothing to judge"),
    "prose": ("Dear diary,", "neither JSON, nor a table"),
    "cut workbook": (workbook()[:-400], "not a whole .xlsx"),
    "a slip": (TEXT.replace("1.6,", "1.6", 1), ":7: not valid JSON at column 5"),
    "deep": ("[" + '{"a":' * 50_000 + "1" + "}" * 50_000 + "]", "nested deeper than the limit"),
    "deep enough": (LINES + '{"a":' * 200 + "1" + "}" * 200, ":8: nested deeper than the limit"),
    "bomb": (gzip.compress(b" " * 2**20) * 100, "200 times its size"),
    "regional dates": (
        table().replace("2023-01-17T04:00:00", "1/2/2023 4:00"),
        ":2: deviceTime is '1/2/2023 4:00'",
    ),
    "month names": (
        table().replace("2023-01-17T04:00:00", "17 Jan 2023 4:00"),
        "regional spelling",
    ),
    "accountant's minus": (table().replace("-480", "(480)"), ":2: timezoneOffset is '(480)'"),
    "another code page": (TEXT.replace("Été", "Будни").encode("cp1251"), "save it as UTF-8"),
    "twin columns": (table().replace(",rate,", ",duration,", 1), "two columns for duration"),
}


@pytest.mark.parametrize(("content", "said"), UNREADABLE.values(), ids=UNREADABLE)
def test_what_cannot_be_judged(check, content, said):
    (found,) = check(content)
    assert found.outcome == "error"
    assert said in found.message


@pytest.mark.parametrize(
    ("member", "outcome", "id"),
    [
        ('"payload": {"a": NaN}', "fail", "record/not-json"),
        ('"payload": {"a": 1e999}', "fail", "record/not-json"),
        ('"payload": {"a": %s}' % ("9" * 5000), "fail", "record/not-json"),
        ('"scheduleName": "\\ud800"', "fail", "record/not-json"),
        ('"rate": 9', "warn", "record/repeated-key"),
    ],
    ids=["NaN", "too large", "too long", "half a pair", "a key twice"],
)
@pytest.mark.parametrize("as_lines", [False, True])
def test_what_no_service_could_read(check, member, outcome, id, as_lines):
    first, last = (json.dumps(record) for record in RECORDS[5:])
    records = [first, f"{{{member}, {last[1:]}"]
    (found,) = check("\n".join(records) if as_lines else "[" + ",\n".join(records) + "]")
    assert (found.outcome, found.id, found.location.line) == (outcome, id, 2)


@settings(max_examples=250)
@given(st.lists(damaged_records() | st.sampled_from(SEEDS) | AWKWARD, min_size=1, max_size=6))
def test_no_records_break_the_check(records):
    for form in ("jellyfish", "platform", "stored"):
        for rules in ("documented", "deployed"):
            assert check_records([*SEEDS[:4], *records], form=form, rules=rules).results


def test_the_command(tidecheck, tmp_path):
    piped = tidecheck("check", "-", "--report", "r.json", input=LINES)
    (failure,) = (
        r
        for r in json.loads((tmp_path / "r.json").read_text())["results"]
        if r["outcome"] == "fail"
    )
    assert (piped.returncode, failure["location"]) == (
        1,
        {"file": "standard input", "line": 5, "record": 4},
    )
    assert "form stored (detected)" in piped.stdout
    assert tidecheck("check", "missing.json").returncode == 2
    assert tidecheck("check", "r.json", "--report", "r.json").returncode == 2
    assert "results" in (tmp_path / "r.json").read_text()
