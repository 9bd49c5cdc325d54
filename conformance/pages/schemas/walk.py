"""Finds every schema, example and `$ref` that some documents hold or lead to."""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from conformance.pages.schemas.dialects import JSON_TYPES, LISTED_SCHEMAS, subschemas
from conformance.pages.schemas.documents import Node
from conformance.pages.schemas.library import Library, Unfollowed, is_reference
from scenarios.textfile import InputError

Direction = Literal["sent", "returned", ""]

_DIRECTIONS: dict[str, Direction] = {
    "requestBody": "sent",
    "requestBodies": "sent",
    "parameters": "sent",
    "responses": "returned",
}
_METHODS = ("get", "put", "post", "delete", "patch")
# Their keys are the author's own, and may be `schema` or `example`.
_TABLES = ("headers", "parameters", "responses", "requestBodies", "content", "paths")


class Schema(NamedTuple):
    node: Node
    is_part: bool  # of the schema around it, as a member of `allOf` is


class Sample(NamedTuple):
    node: Node
    schema: Node | None
    direction: Direction = ""
    media_type: str = ""
    skipped: str = ""


class MediaType(NamedTuple):
    node: Node


class DeadEnd(NamedTuple):
    node: Node
    why: Unfollowed


Found = Schema | Sample | MediaType | DeadEnd | InputError


class _Step(NamedTuple):
    node: Node
    is_schema: bool
    direction: Direction = ""


def is_api_description(root: Node) -> bool:
    return "openapi" in root or "swagger" in root


def is_specification(root: Node) -> bool:
    return _is_schema(root) or _is_api_part(root) or _is_table_of_schemas(root)


def _is_schema(node: Node) -> bool:
    if "$schema" in node:  # a settings file names its own schema in the same way
        return "json-schema.org" in str(node.get("$schema"))
    types = node.get("type") if isinstance(node.get("type"), list) else [node.get("type")]
    return (
        any(name in JSON_TYPES for name in types)
        or any(isinstance(node.get(key), list) for key in (*LISTED_SCHEMAS, "enum"))
        or any(isinstance(node.get(key), dict) for key in ("properties", "$defs", "definitions"))
    )


def _is_api_part(node: Node) -> bool:
    return (
        is_api_description(node)
        or any(isinstance(node.get(key), dict) for key in ("schema", "content", "responses"))
        or any(
            "responses" in node[key] or "schemas" in node[key]
            for key in (*_METHODS, "components")
            if key in node
        )
    )


def _is_table_of_schemas(node: Node) -> bool:
    is_table = isinstance(node.value, dict) and bool(node.value)
    return is_table and all(_is_schema(each) or is_reference(each) for each in node.members())


def _wraps(key: str) -> bool:
    """Whether it is a key of OpenAPI's Example Object. A reading has a `value` too."""
    return key in ("value", "summary", "description") or key.startswith("x-")


class Walk:
    def __init__(self, library: Library) -> None:
        self._library = library
        self._seen: set[int] = set()
        self._pending: list[_Step] = []
        self.documents_reached: set[str] = set()
        self.files_given_up: set[str] = set()

    def from_root(self, root: Node) -> Iterator[Found]:
        if _is_api_part(root) or _is_schema(root):
            self._pending.append(_Step(root, not _is_api_part(root)))
        else:
            self._pending += (_Step(each, True) for each in root.members())
        while self._pending:
            step = self._pending.pop()
            if not isinstance(step.node.value, dict | list) or id(step.node.value) in self._seen:
                continue
            if step.node.document.file in self.files_given_up:
                continue
            self._seen.add(id(step.node.value))
            self.documents_reached.add(step.node.document.uri)
            start = len(self._pending)
            yield from self._follow(step)
            yield from self._in_schema(step) if step.is_schema else self._in_api(step)
            self._pending[start:] = reversed(self._pending[start:])

    def _follow(self, step: _Step) -> Iterator[Found]:
        if not is_reference(step.node):
            return
        try:
            target = self._library.target(step.node)
        except (Unfollowed, InputError) as error:
            yield DeadEnd(step.node, error) if isinstance(error, Unfollowed) else error
            return
        self._pending.append(step._replace(node=target))
        try:
            self._library.end_of_chain(step.node)
        except Unfollowed:
            pass  # the later link reports itself
        except InputError as error:
            yield error

    def _in_schema(self, step: _Step) -> Iterator[Found]:
        node = step.node
        if not isinstance(node.value, dict):
            return
        is_listed = len(node.path) > 1 and node.path[-2] in LISTED_SCHEMAS
        yield Schema(node, is_listed or node.path[-1:] in (("if",), ("then",), ("else",), ("not",)))
        if "example" in node:
            yield Sample(node["example"], node)
        if isinstance(node.get("examples"), list):
            yield from (Sample(each, node) for each in node.members_of("examples"))
        else:
            yield from self._named_examples(node, "examples", node, "", "")
        yield from self._named_examples(node, "x-examples", node, "", "")  # as Stoplight saves them
        self._pending += (_Step(each, True) for each in subschemas(node))

    def _in_api(self, step: _Step) -> Iterator[Found]:
        node, direction = step.node, step.direction
        name = node.path[-1] if node.path else ""
        is_table = name in _TABLES
        if not is_table and name != "components":
            yield from self._examples_beside_a_schema(node, direction)
        for member in node.members():
            key = str(member.path[-1])
            if is_table:
                self._pending.append(_Step(member, False, direction))
            elif key in ("schemas", "definitions"):
                self._pending += (_Step(each, True) for each in member.members())
            elif key not in ("example", "examples", "default", "links") and key[:2] != "x-":
                self._pending.append(
                    _Step(member, key == "schema", _DIRECTIONS.get(key, direction))
                )

    def _examples_beside_a_schema(self, node: Node, direction: Direction) -> Iterator[Found]:
        schema = node.child("schema")
        media_type = str(node.path[-1]) if node.path[-2:-1] == ("content",) else ""
        if media_type and isinstance(node.value, dict):
            yield MediaType(node)
        if "example" in node:
            yield Sample(node["example"], schema, direction, media_type)
        yield from self._named_examples(node, "examples", schema, direction, media_type)

    def _named_examples(
        self, holder: Node, key: str, schema: Node | None, direction: Direction, media_type: str
    ) -> Iterator[Found]:
        for entry in holder.members_of(key):
            name = str(entry.path[-1])
            if re.match(r"(application|text)/", name):  # OpenAPI 2
                yield Sample(entry, schema, direction, name)
                continue
            try:
                example = self._library.end_of_chain(entry)
            except (Unfollowed, InputError) as error:
                yield DeadEnd(entry, error) if isinstance(error, Unfollowed) else error
                continue
            self.documents_reached.add(example.document.uri)
            if "externalValue" in example:
                yield Sample(example, schema, skipped="kept elsewhere, as an externalValue")
            else:
                is_wrapped = "value" in example and all(map(_wraps, example.value))
                value = example["value"] if is_wrapped else example
                yield Sample(value, schema, direction, media_type)
