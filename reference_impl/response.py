"""Replies, and the shapes that errors take in them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from reference_impl.model.problems import Problem
from reference_impl.model.values import Record

_TITLES = {
    "length-out-of-range": "length is out of range",
    "not-parsed": "not parsed",
    "size-out-of-range": "size is out of range",
    "value-duplicate": "value is a duplicate",
    "value-empty": "value is empty",
    "value-exists": "value exists",
    "value-not-allowed": "value is not one of the allowed values",
    "value-not-exists": "value does not exist",
    "value-not-parsable": "value is not a parsable time",
    "value-not-valid": "value is not valid",
    "value-out-of-range": "value is out of range",
    "values-not-exist-for-any": "values do not exist for any",
    "values-not-exist-for-one": "values do not exist for one",
}
# code: status, title, detail
_FAILURES = {
    "json-malformed": (400, "json is malformed", "JSON is malformed"),
    "unauthorized": (
        403,
        "auth token is not authorized for requested action",
        "Auth token is not authorized for requested action",
    ),
    "data-set-id-not-found": (
        404,
        "data set with specified id not found",
        "Data set with id {} not found",
    ),
    "data-set-closed": (
        409,
        "data set with specified id is closed for new data",
        "Data set with id {} is closed for new data",
    ),
    "internal-server-failure": (500, "internal server failure", "Internal server failure"),
}


@dataclass(frozen=True)
class Response:
    """What a route answers. The HTTP shell adds `meta` to one that is `enveloped`."""

    status: int
    body: Any
    enveloped: bool = False


class Refusal(Exception):
    """Ends a request early, with this response."""

    def __init__(self, response: Response) -> None:
        self.response = response


def success(data: Any, status: int = 200) -> Response:
    return Response(status, {"data": data}, enveloped=True)


def failure(code: str, data_set_id: str = "") -> Response:
    status, title, detail = _FAILURES[code]
    error = {"code": code, "title": title, "detail": detail.format(data_set_id)}
    return Response(status, {"errors": [error | {"status": str(status)}]}, enveloped=True)


def crash() -> Refusal:
    return Refusal(failure("internal-server-failure"))


def bare_failure(status: int, code: str, title: str, detail: str = "") -> Response:
    return Response(status, {"code": code, "title": title, "detail": detail or title})


def invalid(errors: Sequence[Record]) -> Response:
    return Response(400, errors[0] if len(errors) == 1 else {"errors": list(errors)})


def error_for(code: str, detail: str, **source: str) -> Record:
    title = _TITLES.get(code, code.replace("type-not-", "type is not "))
    return {"code": code, "title": title, "detail": detail, "source": source}


def error_at(problem: Problem, *prefix: int) -> Record:
    steps = (str(step).replace("~", "~0").replace("/", "~1") for step in (*prefix, *problem.path))
    return error_for(problem.code, str(problem), pointer="".join(f"/{step}" for step in steps))
