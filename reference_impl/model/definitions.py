"""Composes the schema of one kind of record, in one form. See `schemas/README.md`."""

from functools import cache, reduce
from importlib.resources import files
from importlib.resources.abc import Traversable
from typing import Any

from reference_impl.model.shorthands import Schema, expanded

FORMS = ("jellyfish", "platform", "client", "storage")
DISCRIMINATORS = {"basal": "deliveryType", "bolus": "subType", "deviceEvent": "subType"}


def read_yaml(file: Traversable) -> Any:
    import yaml

    return yaml.load(file.read_bytes(), getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def schema_files() -> list[Traversable]:
    folder = files("reference_impl.model") / "schemas"
    return [file for file in folder.iterdir() if file.name.endswith(".yaml")]


@cache
def documented() -> dict[str, Any]:
    """Every definition by name, under the documented rules."""
    return {name: each for file in schema_files() for name, each in read_yaml(file).items()}


def patched(value: Any, patch: Any) -> Any:
    """A JSON merge patch (RFC 7386): null removes a member, and a list replaces a list."""
    if not isinstance(patch, dict):
        return patch
    result = dict(value) if isinstance(value, dict) else {}
    for key, change in patch.items():
        if change is None:
            result.pop(key, None)
        else:
            result[key] = patched(result.get(key), change)
    return result


def compose(definitions: dict[str, Any], kind: str, form: str) -> Schema:
    """A schema that stands alone, for a kind such as `basal.temp`, `basal` or `common`."""
    composer = _Composer(definitions, form)
    schema = composer.record(kind)
    recursive: dict[str, Any] = {}
    while pending := sorted(composer.recursive - recursive.keys()):
        recursive |= {name: expanded(composer.inlined({"$ref": name})) for name in pending}
    return schema | {"$defs": recursive} if recursive else schema


class _Composer:
    def __init__(self, definitions: dict[str, Any], form: str) -> None:
        self._definitions = definitions
        self._prefixes = ["", "client.", "storage."] if form == "storage" else ["", f"{form}."]
        self.recursive: set[str] = set()  # the definitions that hold themselves

    def record(self, kind: str) -> Schema:
        names = list(dict.fromkeys(["common", kind.partition(".")[0], kind]))
        schema: Schema = expanded(self._merged(names, ()))
        for field, member in schema["properties"].items():
            if isinstance(member, dict) and member.get("x-embeds"):
                schema["properties"][field] = _extended(self._embedded(member["x-embeds"]), member)
        return schema

    def inlined(self, value: Any, within: tuple[str, ...] = ()) -> Any:
        if isinstance(value, list):
            return [self.inlined(item, within) for item in value]
        if not isinstance(value, dict):
            return value
        if (reference := value.get("$ref", [])) in within:
            self.recursive.add(reference)
            return {"$ref": f"#/$defs/{reference}"}
        own = {key: self.inlined(item, within) for key, item in value.items() if key != "$ref"}
        if isinstance(own.get("pattern"), str):
            own["pattern"] = own["pattern"].replace("{day}", self._definitions["day"]["pattern"])
        if names := [reference] if isinstance(reference, str) else reference:
            own = _extended(self._merged(names, (*within, *names)), own)
        if "x-unchecked" in value:
            return _extended(_fields_only(own.pop("x-unchecked")), own)
        return own

    def _merged(self, names: list[str], within: tuple[str, ...]) -> Any:
        parts = (self._definitions.get(p + name, {}) for p in self._prefixes for name in names)
        return reduce(_extended, (self.inlined(part, within) for part in parts), {})

    def _embedded(self, kind: str) -> Schema:
        """A whole record of this kind or, for a bare type, of any of its kinds."""
        type, _, name = kind.partition(".")
        field = DISCRIMINATORS[type]
        only_type = {"type": {"type": "string", "enum": [type]}}
        if name:
            only = only_type | {field: {"enum": [name]}}
            schema: Schema = _extended(self.record(kind), {"properties": only})
            # An uploader stamps the id of its upload on the outer record alone.
            return schema | {"required": [n for n in schema["required"] if n != "uploadId"]}
        choice = self.record(type)["properties"][field]
        return {
            "type": "object",
            "required": ["type", field],
            "properties": only_type | {field: choice},
            "allOf": [
                {
                    "if": {
                        "type": "object",
                        "required": [field],
                        "properties": {field: {"const": each}},
                    },
                    "then": self._embedded(f"{type}.{each}"),
                }
                for each in choice["enum"]
            ],
        }


def _fields_only(schema: Any) -> Schema:
    """The same fields at every depth, with none of their rules."""
    if not isinstance(schema, dict):
        return {}
    inner = schema.keys() & {"items", "additionalProperties"}
    result = {key: _fields_only(schema[key]) for key in inner}
    if "properties" in schema:
        result["properties"] = {n: _fields_only(each) for n, each in schema["properties"].items()}
    return result


def _extended(base: Any, more: Any) -> Any:
    if not isinstance(base, dict) or not isinstance(more, dict):
        return base if more == {} else more
    result = dict(base)
    for key, value in more.items():
        if key == "required" and isinstance(value, list):
            result[key] = list(dict.fromkeys([*base.get(key, []), *value]))
        else:
            result[key] = _extended(base[key], value) if key in base else value
    return result
