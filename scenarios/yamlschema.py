"""Holds a YAML document to a JSON Schema, and words the first mistake for its author."""

from typing import Any

import jsonschema_rs

from scenarios.textfile import InputError, choices_hint, decimal_comma_hint, did_you_mean
from scenarios.yamlfile import Document

_compiled: dict[int, tuple[object, jsonschema_rs.Draft202012Validator]] = {}


def check_format(document: Document, newest: int) -> None:
    """Refuse a file with no `format` number, or with one from a later release."""
    if not isinstance(document.data, dict) or "format" not in document.data:
        raise document.error([], f"expected a mapping that starts with `format: {newest}`")
    number = document.data["format"]
    if isinstance(number, bool) or number not in range(1, newest + 1):
        hint = "; write numbers without quotes" if str(number) == str(newest) else ""
        cause = f"this release reads format {newest}, not {number!r}{hint}"
        raise document.error(["format"], cause)


def check_schema(document: Document, schema: dict[str, Any]) -> None:
    if id(schema) not in _compiled:
        _compiled[id(schema)] = schema, jsonschema_rs.Draft202012Validator(schema)
    if _compiled[id(schema)][1].is_valid(document.data):
        return
    import jsonschema  # slow to import, and needed only to explain

    errors = jsonschema.Draft202012Validator(schema).iter_errors(document.data)
    # A misspelt key also makes a required one go missing: the misspelling is the cause.
    error = min(errors, key=lambda e: e.validator != "additionalProperties", default=None)
    if error is None:
        raise document.error([], "does not match its schema")
    raise _worded(document, jsonschema.exceptions.best_match([error]))


def _worded(document: Document, error: Any) -> InputError:
    place = list(error.absolute_path)
    if error.validator == "additionalProperties":
        known = error.schema.get("properties", {})
        key = next(key for key in error.instance if key not in known)
        hint = did_you_mean(key, known) or f"; the keys here are {', '.join(known)}"
        return document.error([*place, key], f"unknown key{hint}")
    if error.validator == "enum":
        valid = [str(choice) for choice in error.validator_value]
        hint = choices_hint(error.instance, valid)
        return document.error(place, f"{error.instance!r:.80} is not allowed{hint}")
    if error.validator == "type" and error.instance is None:
        return document.error(place, "has no value; give one, or remove the key")
    if error.validator == "type" and (hint := decimal_comma_hint(error.instance)):
        return document.error(place, f"{error.instance!r} is not a number{hint}")
    if error.validator == "type" and "description" in error.schema:
        return document.error(
            place, f"{error.instance!r:.80} will not do. {error.schema['description']}"
        )
    shown = repr(error.instance)
    return document.error(place, error.message.replace(shown, shown[:80]))
