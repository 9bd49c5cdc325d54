"""Composes the schema of one kind of record, in one form, from the files in `schemas/`.

A kind's schema is `common`, its type and the kind itself, then the same three for the form.
"""

import json
from functools import cache
from importlib.resources import files
from typing import Any

Schema = dict[str, Any]

FORMS = ("jellyfish", "platform", "client", "storage")
DISCRIMINATORS = {"basal": "deliveryType", "deviceEvent": "subType"}


@cache
def documented() -> dict[str, Any]:
    """Every definition by name, as the pages give it."""
    found: dict[str, Any] = {}
    for file in (files("reference_impl.model") / "schemas").iterdir():
        found |= json.loads(file.read_bytes())["$defs"]
    return found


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

    def inlined(value: Any) -> Any:
        if isinstance(value, list):
            return [inlined(item) for item in value]
        if not isinstance(value, dict):
            return value
        result = {key: inlined(item) for key, item in value.items() if key != "$ref"}
        if isinstance(result.get("pattern"), str):
            result["pattern"] = result["pattern"].replace("{day}", definitions["day"]["pattern"])
        if "$ref" in value:
            return _extended(inlined(definitions[value["$ref"].rpartition("/")[2]]), result)
        return result

    names = dict.fromkeys(["common", kind.partition(".")[0], kind])
    prefixes = ["", "client.", "storage."] if form == "storage" else ["", f"{form}."]
    schema: Schema = {}
    for name in (prefix + name for prefix in prefixes for name in names):
        schema = _extended(schema, inlined(definitions.get(name, {})))
    for field, member in schema["properties"].items():
        if isinstance(member, dict) and (inner := member.pop("x-embeds", None)):
            type, _, name = inner.partition(".")
            only = {"type": {"enum": [type]}, DISCRIMINATORS[type]: {"enum": [name]}}
            embedded = compose(definitions, inner, form)
            # The uploader stamps its upload's id on the outer record alone.
            embedded["required"] = [name for name in embedded["required"] if name != "uploadId"]
            schema["properties"][field] = _extended(embedded, {"properties": only})
    return schema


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
