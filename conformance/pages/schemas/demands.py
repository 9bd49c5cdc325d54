"""What the reference asks of one place in a record, in terms that compare with a schema's."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

from reference_impl.model.shorthands import Schema
from reference_impl.rules import model_for

# The values that the published schema lets a field have, or None if it lists none.
Choices = Callable[[tuple[str, ...]], list[Any] | None]

_OF_A_TARGET = ("high", "low", "range", "target")


@dataclass(frozen=True)
class Demands:
    certain: tuple[Schema, ...]
    # These hang on a value that the published schema leaves open, such as the units.
    possible: tuple[Schema, ...]
    recursive: Schema

    @classmethod
    def of(cls, kind: str, form: str, rules: str) -> "Demands":
        schema = model_for(form, rules).named(kind).schema
        return cls((schema,), (), schema.get("$defs", {}))

    def given(self, choices: Choices) -> "Demands":
        found = [
            each
            for schemas, is_certain in ((self.certain, True), (self.possible, False))
            for schema in schemas
            for each in self._unfolded(schema, is_certain, choices)
        ]
        certain, possible = (tuple(s for s, sure in found if sure is it) for it in (True, False))
        return Demands(certain, possible, self.recursive)

    def field(self, name: str) -> "Demands":
        return self._inner(lambda schema: schema.get("properties", {}).get(name))

    def others(self) -> "Demands":
        return self._inner(lambda schema: schema.get("items", schema.get("additionalProperties")))

    def __bool__(self) -> bool:
        return bool(self.certain or self.possible)

    @property
    def field_names(self) -> set[str]:
        return {n for schema in self.certain + self.possible for n in schema.get("properties", {})}

    @property
    def required(self) -> list[str]:
        return list(dict.fromkeys(n for names in self.stated("required") for n in names))

    def may_require(self, name: str) -> bool:
        every = self.certain + self.possible
        return any(
            name in schema.get(key, ()) for schema in every for key in ("required", "x-anyOf")
        )

    @property
    def allowed(self) -> list[Any] | None:
        enums = self.stated("enum")
        return [value for value in enums[0] if all(value in e for e in enums)] if enums else None

    def mentions(self, keyword: str) -> bool:
        return any(keyword in schema for schema in self.certain + self.possible)

    def stated(self, keyword: str) -> list[Any]:
        return [schema[keyword] for schema in self.certain if keyword in schema]

    def limits(self, keyword: str) -> list[float]:
        tightest = min if keyword.startswith("max") else max
        sure = self.stated(keyword)
        each = [tightest([s[keyword], *sure]) for s in self.possible if keyword in s]
        return sorted({*each, *([tightest(sure)] if sure else [])})

    def _inner(self, pick: Callable[[Schema], Any]) -> "Demands":
        certain, possible = (
            tuple(inner for inner in map(pick, schemas) if isinstance(inner, dict))
            for schemas in (self.certain, self.possible)
        )
        return Demands(certain, possible, self.recursive)

    def _unfolded(
        self, schema: Any, is_certain: bool, choices: Choices
    ) -> Iterator[tuple[Schema, bool]]:
        if not isinstance(schema, dict):
            return
        schema = self.recursive[schema["$ref"].rpartition("/")[2]] if "$ref" in schema else schema
        yield schema, is_certain
        inner = [(each, is_certain) for each in schema.get("allOf", [])]
        inner += ((each, False) for each in schema.get("dependentSchemas", {}).values())
        if "x-target" in schema:
            limits = {"minimum": 0, "maximum": schema["x-target"]}
            inner.append(({"properties": dict.fromkeys(_OF_A_TARGET, limits)}, is_certain))
        if "if" in schema:
            outcomes = _outcomes(schema["if"], (), choices)
            for branch, outcome in (("then", True), ("else", False)):
                if outcome in outcomes:
                    inner.append((schema.get(branch), is_certain and len(outcomes) == 1))
        for each, is_sure in inner:
            yield from self._unfolded(each, is_sure, choices)


def _outcomes(condition: Schema, path: tuple[str, ...], choices: Choices) -> set[bool]:
    if "enum" in condition or "const" in condition:
        wanted, values = condition.get("enum", [condition.get("const")]), choices(path)
        return {value in wanted for value in values} if values else {True, False}
    if len(fields := condition.get("properties", {})) == 1:
        [(name, inner)] = fields.items()
        return _outcomes(inner, (*path, name), choices)
    return {True, False}
