"""Why a value does not meet its schema. Slow, so asked only after the fast validator said no."""

import difflib
import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from reference_impl.model.keywords import KEYWORDS
from reference_impl.model.values import is_finite

Path = tuple[str | int, ...]

_TYPES = {
    "integer": ("type-not-int", "a whole number"),
    "number": ("type-not-float64", "a number"),
    "string": ("type-not-string", "a string"),
    "object": ("type-not-object", "an object"),
    "array": ("type-not-array", "an array"),
    "boolean": ("type-not-bool", "true or false"),
}
_BOUNDS = {
    "minimum": ("value-out-of-range", "is {value}, below the least of {bound}"),
    "maximum": ("value-out-of-range", "is {value}, above the most of {bound}"),
    "maxLength": ("length-out-of-range", "is longer than {bound} characters"),
    "maxItems": ("length-out-of-range", "has more than {bound} items"),
    "minLength": ("value-empty", "is empty or too short"),
    "minItems": ("value-empty", "is empty"),
    "minProperties": ("value-empty", "is empty"),
}


@dataclass(frozen=True)
class Problem:
    path: Path
    code: str  # in the platform's vocabulary, such as value-out-of-range
    message: str  # reads on from the name of the field
    keyword: str  # of the schema

    @property
    def field(self) -> str:
        return ".".join(map(str, self.path))

    def __str__(self) -> str:
        return f"{self.field or 'the record'} {self.message}"


def explainer(schema: dict[str, Any]) -> Callable[[Any], list[Problem]]:
    validator = _validator_class()(schema)

    def explain(value: Any) -> list[Problem]:
        found: dict[Path, Problem] = {}
        for error in validator.iter_errors(value):
            for problem in _problems(error):
                if problem.keyword == "type" or problem.path not in found:
                    found[problem.path] = problem
        # A value cannot be measured against a neighbour that is itself at fault.
        return [
            problem
            for path, problem in found.items()
            if problem.keyword != "x-ordered" or (*path[:-1], "duration") not in found
        ]

    return explain


@cache
def _validator_class() -> Any:
    import jsonschema

    base: Any = jsonschema.Draft202012Validator

    def pattern(_: Any, expression: str, value: Any, __: Any) -> Iterator[Any]:
        # Python's `$` lets a final newline through.
        if isinstance(value, str) and not re.search(re.sub(r"\$$", r"\\Z", expression), value):
            yield jsonschema.ValidationError("")

    def own(name: str) -> Callable[..., Iterator[Any]]:
        def check(_: Any, operand: Any, value: Any, __: Any) -> Iterator[Any]:
            if KEYWORDS[name](operand, value):
                yield jsonschema.ValidationError("")

        return check

    types = base.TYPE_CHECKER.redefine(
        "number", lambda _, value: type(value) in (int, float) and is_finite(value)
    )
    extend: Any = jsonschema.validators.extend
    return extend(base, {"pattern": pattern} | {k: own(k) for k in KEYWORDS}, type_checker=types)


def _problems(error: Any) -> Iterator[Problem]:
    keyword, operand, value = error.validator, error.validator_value, error.instance
    path, description = tuple(error.absolute_path), error.schema.get("description", "")

    def problem(code: str, message: str, *member: str | int) -> Problem:
        code = error.schema.get("x-codes", {}).get(keyword, code)
        return Problem((*path, *member), code, message, keyword)

    if keyword == "required":
        yield from (problem("value-not-exists", "is missing", n) for n in operand if n not in value)
    elif keyword == "additionalProperties":
        unknown = value.keys() - error.schema["properties"].keys()
        yield from (problem("not-parsed", "is not a known field", n) for n in sorted(unknown))
    elif keyword in KEYWORDS and (breach := KEYWORDS[keyword](operand, value)):
        yield problem(breach.code, breach.message, *filter(None, [breach.field]))
    elif keyword == "type":
        types = [_TYPES[name] for name in ([operand] if isinstance(operand, str) else operand)]
        wanted = " or ".join(words for _, words in types)
        yield problem(types[0][0], f"is {_shown(value)}, but must be {wanted}")
    elif keyword == "enum":
        near = difflib.get_close_matches(str(value)[:80], operand, n=1)
        hint = f"did you mean {near[0]}?" if near else f"it may be {', '.join(operand)}"
        yield problem("value-not-allowed", f"is {_shown(value)}, which is not allowed; {hint}")
    elif keyword == "pattern":
        yield problem("value-not-valid", f"is {_shown(value)}, but must be {description}")
    elif keyword == "uniqueItems":
        repeats = (index for index, item in enumerate(value) if item in value[:index])
        yield problem("value-duplicate", "repeats an earlier item", next(repeats, 0))
    elif keyword == "not":
        yield problem("value-exists", f"must not be there: {description}")
    elif keyword in _BOUNDS:
        code, words = _BOUNDS[keyword]
        yield problem(code, words.format(value=_shown(value), bound=operand))
    else:
        yield problem("value-not-valid", f"is not valid: {description}")


def _shown(value: Any) -> str:
    if isinstance(value, dict | list):
        return "an object" if isinstance(value, dict) else "an array"
    text = json.dumps(value, ensure_ascii=False, default=repr)
    return text if len(text) <= 60 else f"{text[:57]}..."
