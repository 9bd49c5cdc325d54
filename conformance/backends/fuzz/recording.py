"""A series of uploads: the file that `replay` reads, and the case that it amounts to."""

import json
from dataclasses import dataclass, replace
from typing import Any

from conformance.backends.cases.case import DEVICE, Case, Step
from conformance.backends.cases.open_points import endings_for, is_like_a_history
from conformance.backends.suite.oracle import Oracle
from conformance.records import APIS, RULES, Api, Record, Rules
from reference_impl.model.values import Malformed, parse
from scenarios.textfile import InputError, read_text
from scenarios.yamlfile import Document
from scenarios.yamlschema import check_format, check_schema

FORMAT = 1

Batches = list[list[Record]]

_OURS = {"type": "string", "pattern": f"\\{DEVICE}"}
_SCHEMA = {
    "type": "object",
    "required": ["api", "rules", "seed", "requests"],
    "properties": {
        "api": {"enum": list(APIS)},
        "rules": {"enum": list(RULES)},
        "seed": {"type": "integer"},
        "requests": {
            "type": "array",
            "minItems": 1,
            "items": {
                "type": "array",
                "items": {"type": "object", "properties": {"deviceId": _OURS}},
            },
        },
    },
}


class Expectations:
    """What the reference makes of each upload in turn, loosened where the pages are silent."""

    def __init__(self, api: Api, rules: Rules) -> None:
        self._api, self._rules, self._oracle = api, rules, Oracle(api, rules)
        self._sent: list[Record] = []

    def step(self, batch: list[Record]) -> Step:
        step = self._oracle.play(Step(tuple(batch), ()))
        (ending,) = step.endings
        if self._rules == "deployed":
            return step
        self._sent += batch
        if ending.answer == "accepted" and is_like_a_history(self._sent, self._api):
            return replace(step, endings=endings_for(ending.stored or (), self._api, self._sent))
        return replace(step, endings=(replace(ending, pointer=None, duplicates=None),))


@dataclass(frozen=True)
class Recording:
    api: Api
    rules: Rules
    seed: int
    requests: Batches

    def case(self) -> Case:
        steps = tuple(map(Expectations(self.api, self.rules).step, self.requests))
        size = sum(map(len, self.requests))
        title = f"{size} generated record(s) in {len(steps)} upload(s)"
        return Case(f"fuzz/{self.seed}", self.api, title, ("service.matches-reference",), steps)

    def text(self) -> str:
        return json.dumps({"format": FORMAT} | vars(self), indent=1, ensure_ascii=False) + "\n"

    @classmethod
    def read(cls, path: str, rules: Rules | None = None) -> "Recording":
        text = read_text(path)
        try:
            data: Any = parse(text.encode())
        except Malformed as error:
            raise InputError(path, f"not a replay file: {error}", _line_of_fault(text)) from None
        document = Document(path, data)
        check_format(document, FORMAT)
        check_schema(document, _SCHEMA)
        return cls(data["api"], rules or data["rules"], data["seed"], data["requests"])


def _line_of_fault(text: str) -> int | None:
    try:
        json.loads(text)
    except (ValueError, RecursionError) as error:
        return getattr(error, "lineno", None)
    return None
