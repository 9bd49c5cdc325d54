"""The loose parser against Python's own, on sound and on damaged text."""

import json
import random

from conformance import Report
from conformance.pages import check_pages
from conformance.pages.loose_json import parse_loosely
from tests.helpers import basal, status

ROUNDS = 100
SCALARS = [None, True, 0, -1.5, 1e21, "", "a b", "// no", "...", 'é"\\\n', "<x>", "{{y}}", "😀"]
DEBRIS = [*'{}[],:"\\\n -.0e', "null", "//", "/*", "*/", "...", "'", "NaN", "<a>", "\x00", "1e999"]


def some_value(chance, depth=0):
    if depth > 3 or (depth and chance.random() < 0.5):
        return chance.choice(SCALARS)
    members = [some_value(chance, depth + 1) for _ in range(chance.randrange(4))]
    return members if chance.random() < 0.5 else {f"k{n}": v for n, v in enumerate(members)}


def damaged(chance, text):
    for _ in range(chance.randint(1, 3)):
        at = chance.randrange(len(text) + 1)
        text = text[:at] + chance.choice([*DEBRIS, "", ""]) + text[at + chance.randrange(3) :]
    return text


def parsed(text):
    return parse_loosely(text, 0, len(text), 1)


def test_json_is_read_as_json_with_each_key_on_its_line():
    chance = random.Random(1)
    for _ in range(ROUNDS * 20):
        value = some_value(chance)
        text = json.dumps(value, indent=1, ensure_ascii=chance.random() < 0.5)
        found, lines = parsed(text), text.split("\n")
        assert (found.value, found.slips, found.end) == (value, [], len(text))
        for path, line in found.lines.items():
            if path and isinstance(path[-1], str):
                assert lines[line - 1].startswith(" " * len(path) + f'"{path[-1]}":')


def test_what_passes_without_a_remark_is_json():
    chance = random.Random(2)
    for _ in range(ROUNDS * 20):
        text = damaged(chance, json.dumps(some_value(chance), indent=chance.choice([None, 1])))
        found = parsed(text)
        assert all(1 <= line <= text.count("\n") + 1 for line, _ in found.slips)
        is_excused = found.has_gap or found.has_placeholder or "//" in text or "/*" in text
        if not (found.slips or is_excused):
            assert json.loads(text[: found.end]) == found.value, text


def test_a_damaged_page_always_gets_a_verdict(tmp_path):
    chance = random.Random(3)
    records = [
        basal("10:00"),
        status("10:00"),
        status("10:30", "resumed", previous=status("10:00")),
    ]
    for number in range(ROUNDS):
        sent = chance.choice(records)
        sent = sent | {chance.choice([*sent, "suppressed", "annotations"]): some_value(chance, 1)}
        texts = [json.dumps(each, indent=1) for each in (sent, [sent])]
        texts = [damaged(chance, text) if chance.random() < 0.4 else text for text in texts]
        page = "Send:\n```json\n{}\n```\nIt stores:\n```json\n{}\n```\n".format(*texts)
        (tmp_path / f"{number}.md").write_text(page, encoding="utf-8")
    check_pages([str(tmp_path)], report := Report("examples"))
    assert report.about["pages"] == f"{ROUNDS:,}"
    assert "error" not in report.counts
