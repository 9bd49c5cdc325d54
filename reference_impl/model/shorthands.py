"""Turns the shorthands of the schema files into plain JSON Schema."""

from collections.abc import Callable, Iterator
from typing import Any

Schema = dict[str, Any]

_ON_A_FIELD = ("x-exactlyIf", "x-onlyIf", "x-notWith")


def with_members(schema: Schema, change: Callable[[Any], Any]) -> Schema:
    """A copy in which the schema of each field, item or other member is changed."""
    result = schema | {
        k: change(schema[k]) for k in ("items", "additionalProperties") if k in schema
    }
    if "properties" in schema:
        result["properties"] = {name: change(each) for name, each in schema["properties"].items()}
    return result


def expanded(schema: Any) -> Any:
    if not isinstance(schema, dict):
        return schema
    result = with_members(schema, expanded)
    if "then" in schema:
        result["then"] = expanded(schema["then"])
    if "allOf" in schema:
        result["allOf"] = list(map(expanded, schema["allOf"]))
    rules = list(_presence_rules(result.get("properties", {})))
    if paths := result.pop("x-units", None):
        rules += [rule for path in paths for rule in _unit_rules(result, path.split("."))]
        result = _without_tables(result)
    return result | {"allOf": [*result.get("allOf", []), *rules]} if rules else result


def _presence_rules(properties: dict[str, Any]) -> Iterator[Schema]:
    for name, member in properties.items():
        for shorthand in _ON_A_FIELD:
            if isinstance(member, dict) and (other := member.pop(shorthand, None)):
                yield _presence_rule(name, shorthand, other)


def _presence_rule(name: str, shorthand: str, other: str | dict[str, list[str]]) -> Schema:
    def forbidden(why: str) -> Schema:
        return {"properties": {name: {"not": {}, "description": why}}}

    condition: Schema
    if isinstance(other, str):
        condition, words = {"required": [other]}, other
    else:
        [(field, values)] = other.items()
        condition = {"required": [field], "properties": {field: {"enum": values}}}
        words = f"the {field} {' or '.join(values)}"
    if shorthand == "x-notWith":
        return {"if": condition, "then": forbidden(f"it does not go with {words}")}
    rule = {"if": condition, "else": forbidden(f"it goes only with {words}")}
    return rule | {"then": {"required": [name]}} if shorthand == "x-exactlyIf" else rule


def _unit_rules(schema: Schema, path: list[str]) -> Iterator[Schema]:
    field = schema
    for step in path:
        field = field["properties"][step]
    spellings: dict[str, list[str]] = {}
    for units in field["enum"]:
        spellings.setdefault(units.lower(), []).append(units)
    for units, names in spellings.items():
        condition: Schema = {"enum": names}
        for step in reversed(path):
            condition = {"type": "object", "required": [step], "properties": {step: condition}}
        if ranges := _ranges(schema, units):
            yield {"if": condition, "then": ranges}


def _ranges(schema: Any, units: str) -> Schema:
    """What the `x-byUnits` tables at any depth ask for in these units."""
    if not isinstance(schema, dict):
        return {}
    found = with_members(schema, lambda member: _ranges(member, units))
    found["properties"] = {name: each for name, each in found.get("properties", {}).items() if each}
    result = {k: found[k] for k in ("properties", "items", "additionalProperties") if found.get(k)}
    for name, rule in schema.get("x-byUnits", {}).items():
        if name.lower() == units:
            result |= rule if isinstance(rule, dict) else {"minimum": rule[0], "maximum": rule[1]}
    return result


def _without_tables(schema: Any) -> Any:
    if not isinstance(schema, dict):
        return schema
    return {k: v for k, v in with_members(schema, _without_tables).items() if k != "x-byUnits"}
