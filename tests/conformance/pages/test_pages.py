"""Pages of our own. A line that should get a failure ends in `// here`."""

import json

import pytest

from conformance import Report
from conformance.pages import check_pages
from tests.helpers import basal, status

SUSPEND, RESUME = status("10:00"), status("10:30", "resumed")
OPEN = SUSPEND | {"annotations": [{"code": "status/incomplete-tuple"}]}
CLOSED = SUSPEND | {"duration": 1_800_000, "reason": {"suspended": "manual", "resumed": "manual"}}
BASAL = basal("10:00")


def block(value, mark="", fence="```"):
    """`mark` is text on the line that is at fault; the last line that has it."""
    lines = json.dumps(value, indent=2).split("\n")
    if mark:
        lines[max(n for n, line in enumerate(lines) if mark in line)] += "  // here"
    return "\n".join([f"{fence}json", *lines, fence] if fence else lines)


def story(previous=SUSPEND, stored=CLOSED, marks=("", ""), fence="```"):
    return [
        "First, upload a suspend:",
        block(SUSPEND, fence=fence),
        "Once you have sent it, the service returns:",
        block([OPEN], fence=fence),
        "Now send the resume for the stored suspend:",
        block(RESUME | {"previous": previous}, marks[0], fence),
        "This is what is stored:",
        block([stored], marks[1], fence),
    ]


def check(tmp_path, parts):
    text = "\n\n".join(parts) + "\n"
    (tmp_path / "page.md").write_text(text)
    report = Report("examples")
    check_pages([str(tmp_path)], report)
    return report, [n for n, line in enumerate(text.split("\n"), 1) if line.endswith("// here")]


PAGES = {
    "a true story": story(),
    "with tildes": story(fence="~~~"),
    "bare": story(fence=""),
    "two stories": [*story(), "## Another", *story()],
    "a wrong duration": story(stored=CLOSED | {"duration": 1800}, marks=("", "duration")),
    "a wrong duration, bare": story(
        stored=CLOSED | {"duration": 1800}, marks=("", "duration"), fence=""
    ),
    "a previous that is off": story(previous=status("09:00"), marks=('"time"', "")),
    "a day that is none": story(
        stored=CLOSED | {"time": "2024-01-00T10:00:00.000Z"}, marks=("", '"time"')
    ),
    "a placeholder id": story(previous="<id of the suspend>"),
    "steps under headings": [
        "### Request",
        block(BASAL),
        "### Response",
        block([BASAL | {"rate": 2}], "rate"),
    ],
    "the wrong reason": [
        "Send this:",
        block(SUSPEND | {"reason": {"resumed": "manual"}}, "resumed"),
    ],
    "previous, stored": ["The database holds:", block(BASAL | {"previous": "abc"}, "previous")],
    "previous, on the platform": [
        "Send this to the platform:",
        block(BASAL | {"previous": "abc"}, "previous"),
    ],
    "previous, on jellyfish": ["Send this:", block(BASAL | {"previous": "abc"})],
    "an override": [
        "<!-- tidecheck: sent platform -->",
        "It stores:",
        block(BASAL | {"rate": 25}, "rate"),
    ],
    "specimens": [
        "Example (ingestion)",
        block(BASAL),
        "Example (client)",
        block(basal("10:00", 5, id="x")),
    ],
    "a counter-example": ["This one is rejected:", block(BASAL | {"rate": -1})],
    "abridged": [
        "Send:",
        block({k: BASAL[k] for k in ("type", "deliveryType", "rate", "duration")}),
    ],
    "a trailing comma": [block(BASAL).replace('cc"\n', 'cc",  // here\n')],
    "a missing comma": [block(BASAL).replace('"basal",', '"basal"  // here')],
    "a key twice": [block(BASAL).replace('"rate"', '"rate": 1,\n"rate": 1,  // here\n"x"')],
    "NaN": [block(BASAL | {"payload": {"a": float("nan")}}, "NaN")],
    "comments": [block(BASAL).replace('"rate"', '/* two\nlines */ # more\n"rate"')],
    "quoted": ["> " + block(BASAL | {"rate": "1"}, "rate").replace("\n", "\n> ")],
}


@pytest.mark.parametrize("parts", PAGES.values(), ids=PAGES)
def test_failures_are_at_the_marked_lines_and_nowhere_else(tmp_path, parts):
    report, marked = check(tmp_path, parts)
    assert [r.location.line for r in report.results if r.outcome == "fail"] == marked
    assert report.verdict == ("fail" if marked else "pass")


def test_a_true_story_is_really_replayed(tmp_path):
    report, _ = check(tmp_path, story())
    assert [r.outcome for r in report.results if r.id == "example/sequence"] == ["pass", "pass"]


def test_what_is_no_whole_example_is_skipped_and_counted(tmp_path):
    parts = [
        block(BASAL | {"time": "see_common_fields"}),
        block(BASAL).replace("1.0", "<rate>"),
        block(BASAL).replace('"rate": 1.0,', "..."),
        block({"name": "left-pad"}),
        "<!-- tidecheck: skip -->\n" + block(BASAL | {"rate": -1}),
        "# The kind `pulsed`\n" + block(BASAL | {"deliveryType": "pulsed"}),
        "```python\n" + block(BASAL | {"rate": -1}, fence="") + "\n```",
        "[a link](x.md) and {% tags %}",
    ]
    report, _ = check(tmp_path, parts)
    assert (report.counts, report.notes[0]) == ({"error": 1, "skip": 6}, "skipped 2: a template")


@pytest.mark.parametrize(
    ("text", "code", "said"),
    [
        ("<!-- tidecheck: stord -->\n" + block(BASAL), 2, "did you mean 'stored'?"),
        (block(BASAL)[:-40], 1, "page.txt:"),
        ('{"type": "basal", "a": ' + "[" * 5000, 1, "nested deeper"),
        (block(BASAL | {"scheduleName": "\ud800"}), 1, "is not JSON"),
        ("[" * 3_000_000, 2, "nothing to judge"),
        ("\r\n".join(story(fence="")), 0, "PASS"),
    ],
    ids=["a misspelt override", "cut off", "deep", "half a pair", "brackets", "no blank lines"],
)
def test_the_command(tidecheck, tmp_path, text, code, said):
    (tmp_path / "page.txt").write_text(text, encoding="utf-16")
    done = tidecheck("examples", "page.txt")
    assert (done.returncode, said in done.stdout) == (code, True), done.stdout
