"""The fast validator, which only says yes or no."""

from typing import Any

import jsonschema_rs

from reference_impl.model.keywords import KEYWORDS
from reference_impl.model.shorthands import Schema


def _fast_keyword(name: str) -> type:
    breaches = KEYWORDS[name]

    class Keyword:
        def __init__(self, _parent: Any, operand: Any, _path: Any) -> None:
            self.operand = operand

        def validate(self, value: Any) -> None:
            for _ in breaches(self.operand, value):
                raise ValueError(name)

    return Keyword


_FAST_KEYWORDS = {name: _fast_keyword(name) for name in KEYWORDS}


def _for_speed(schema: Any) -> Any:
    """The same rules, with fewer calls from the fast validator back into Python."""
    if isinstance(schema, list):
        return [_for_speed(item) for item in schema]
    if not isinstance(schema, dict):
        return schema
    result = {key: _for_speed(value) for key, value in schema.items()}
    if result.pop("x-inEra", None):
        result |= {"if": {"pattern": "^(000|9999)"}, "then": {"x-inEra": True}}
    if names := result.pop("x-anyOf", None):
        result["anyOf"] = [{"required": [name]} for name in names]
    return result


def compiled(schema: Schema) -> jsonschema_rs.Draft202012Validator:
    return jsonschema_rs.Draft202012Validator(
        _for_speed(schema), keywords=_FAST_KEYWORDS, pattern_options=jsonschema_rs.RegexOptions()
    )
