"""The fields that a schema knows, at every depth."""

from typing import Any

from reference_impl.model.problems import Path

_INT64 = range(-(2**63), 2**63)


def _variants(schema: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """What a suppressed basal may hold depends on its own delivery type."""
    return {
        rule["if"]["properties"]["deliveryType"]["const"]: rule["then"]
        | {"properties": schema["properties"] | rule["then"]["properties"]}
        for rule in schema.get("allOf", [])
        if rule is not True and "deliveryType" in rule.get("if", {}).get("properties", {})
    }


def closed(schema: Any) -> Any:
    """The schema that also refuses every field that it does not know."""
    if not isinstance(schema, dict) or "properties" not in schema:
        return schema
    if variants := _variants(schema):
        rules = zip(schema["allOf"], variants.values(), strict=True)
        return schema | {"allOf": [rule | {"then": closed(variant)} for rule, variant in rules]}
    properties = {name: closed(member) for name, member in schema["properties"].items()}
    return schema | {"properties": properties, "additionalProperties": False}


class Shape:
    def __init__(self, schema: Any) -> None:
        schema = schema if isinstance(schema, dict) else {}
        properties = schema.get("properties", {})
        self._is_free = "properties" not in schema
        self._is_integer = schema.get("type") == "integer"
        self._items = Shape(schema["items"]) if "items" in schema else None
        self._fields = {name: Shape(member) for name, member in properties.items()}
        self._flat = frozenset(name for name, shape in self._fields.items() if shape._is_free)
        self._variants = {name: Shape(variant) for name, variant in _variants(schema).items()}

    def strangers(self, value: Any) -> list[Path]:
        """The paths of the fields that are not known."""
        if self._is_free or not isinstance(value, dict):
            return []
        shape = self._variant(value) if self._variants else self
        if shape._flat.issuperset(value):
            return []
        found: list[Path] = []
        for name in value.keys() - shape._flat:
            if name in shape._fields:
                found += [(name, *path) for path in shape._fields[name].strangers(value[name])]
            else:
                found.append((name,))
        return sorted(found)

    def trimmed(self, value: Any, *, keep_strangers: bool = False) -> Any:
        """As a Go service reads it: no unknown fields, no nulls, integers by way of a double."""
        if isinstance(value, dict):
            fields = self._variant(value)._fields
            return {
                name: fields[name].trimmed(member) if name in fields else member
                for name, member in value.items()
                if member is not None and (name in fields or self._is_free or keep_strangers)
            }
        if self._items and isinstance(value, list):
            return [self._items.trimmed(item) for item in value]
        if self._is_integer and type(value) in (int, float) and value % 1 == 0:
            whole = int(float(value)) if abs(value) < 2**64 else 2**64
            return whole if whole in _INT64 else _INT64.start
        return value

    def _variant(self, value: dict[str, Any]) -> "Shape":
        if not self._variants:
            return self
        return self._variants.get(str(value.get("deliveryType")), self)
