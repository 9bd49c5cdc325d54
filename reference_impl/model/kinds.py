"""The data model under one set of rules: picks a record's schema, and validates against it."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import jsonschema_rs

from reference_impl.model.definitions import DISCRIMINATORS, Schema, compose, documented
from reference_impl.model.keywords import KEYWORDS
from reference_impl.model.problems import Problem, explainer
from reference_impl.model.shape import Shape, closed


def _fast_keyword(name: str) -> type:
    class Keyword:
        def __init__(self, _parent: Any, operand: Any, _path: Any) -> None:
            self.operand = operand

        def validate(self, value: Any) -> None:
            if KEYWORDS[name](self.operand, value):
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


def _compiled(schema: Schema) -> jsonschema_rs.Draft202012Validator:
    return jsonschema_rs.Draft202012Validator(
        _for_speed(schema), keywords=_FAST_KEYWORDS, pattern_options=jsonschema_rs.RegexOptions()
    )


class Kind:
    """One kind of record in one form. It is `judged` if more than its common fields are known."""

    def __init__(self, name: str, schema: Schema) -> None:
        self.name, self.schema = name, schema
        self.judged = "." in name and name in documented()
        self._fast = _compiled(schema)
        self.is_valid: Callable[[Any], bool] = self._fast.is_valid

    @cached_property
    def is_exact(self) -> Callable[[Any], bool]:
        """Valid, and with no field that the schema does not know."""
        return _compiled(closed(self.schema)).is_valid

    def symptoms(self, value: Any) -> tuple[object, ...]:
        """Equal for values with the same faults, and far cheaper than explaining them."""
        return tuple(
            (*error.schema_path, "required" in error.schema_path[-1:] and error.message)
            for error in self._fast.iter_errors(value)
        )

    @cached_property
    def shape(self) -> Shape:
        return Shape(self.schema)

    @cached_property
    def explain(self) -> Callable[[Any], list[Problem]]:
        return explainer(self.schema)

    def problems(self, value: Any) -> list[Problem]:
        try:
            if self.is_valid(value):
                return []
        except ValueError:  # a value that only Python can hold
            pass
        return self.explain(value)


class Model:
    """The kinds of one form, each compiled when it is first met."""

    def __init__(self, definitions: dict[str, Any], form: str) -> None:
        self._definitions, self._form = definitions, form
        self._by_name: dict[str, Kind] = {}
        self._by_fields: dict[tuple[str, str | None], Kind] = {}

    def kind_of(self, record: Any) -> Kind:
        try:
            type = record["type"]
            key = type, record.get(DISCRIMINATORS.get(type, "type"))
            return self._by_fields[key]
        except KeyError:
            if "type" not in record:
                return self.named("common")
        except TypeError:  # no object, or a list where a name belongs
            type = record["type"] if isinstance(record, dict) else None
            return self.named(type if type in ("basal", "deviceEvent") else "common")
        if type not in DISCRIMINATORS:
            name = "common"
            is_known = type in self._definitions["type"]["enum"]
        else:
            is_known = f"{type}.{key[1]}" in self._definitions
            name = f"{type}.{key[1]}" if is_known else type
        if is_known:  # what a client makes up must not fill the table
            self._by_fields[key] = self.named(name)
        return self.named(name)

    def named(self, name: str) -> Kind:
        if name not in self._by_name:
            self._by_name[name] = Kind(name, compose(self._definitions, name, self._form))
        return self._by_name[name]

    def as_read(self, record: Any) -> Any:
        """What the service sees of a record."""
        return record

    def problems(self, record: Any) -> list[Problem]:
        return self.kind_of(record).problems(self.as_read(record))

    @cached_property
    def data_set(self) -> Kind:
        return Kind("dataSet", compose(self._definitions | {"common": {}}, "dataSet", ""))
