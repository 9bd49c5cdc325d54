import json

import pytest

from scenarios.yamlfile import parse_yaml


@pytest.mark.parametrize("text", ["🏃 and 日常", r"\ud83c\udfc3", "\\🏃"])
def test_json_is_read_as_json_dump_wrote_it(text):
    assert parse_yaml(json.dumps({text: [text]}), "a.json").data == {text: [text]}


def test_yaml_keeps_what_only_looks_like_an_escape():
    assert parse_yaml(r"a: '\ud83c\udfc3'", "a.yaml").data == {"a": r"\ud83c\udfc3"}
