"""YAML as its author meant it, with the line of every value.

PyYAML's own constructor reads `12:30` as 750 and `off` as false, keeps the last of two equal
keys, and expands aliases without bound. This builds plain JSON values from its events instead.
"""

import json
import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from os import PathLike
from typing import Any

import yaml

from scenarios.textfile import InputError, decimal_comma_hint, read_text

MAX_DEPTH = 64
MAX_VALUES = 2_000_000  # with every alias expanded

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_WORDS = {"": None, "~": None, "null": None, "true": True, "false": False}
# A leading zero keeps digits as text: `0123` is a serial number, not an octal.
_INTEGER = re.compile(r"[-+]?(0|[1-9][0-9]*)")
_FLOAT = re.compile(r"[-+]?((0|[1-9][0-9]*)(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")
_JSON_ESCAPE = re.compile(r"\\\\|(\\ud[89ab][0-9a-f]{2}\\ud[c-f][0-9a-f]{2})", re.IGNORECASE)

Place = Iterable[str | int]


@dataclass
class Document:
    """A file's data. Aliased values are shared, so copy before changing them."""

    file: str
    data: Any = None
    _lines: dict[int, tuple[Any, dict[str | int, int]]] = field(default_factory=dict, repr=False)

    def line(self, place: Place) -> int:
        """The line of the value at this path of keys, or of its nearest parent."""
        value, line = self.data, 1
        for key in place:
            _, lines = self._lines.get(id(value), (None, {}))
            if key not in lines:
                break
            value, line = value[key], lines[key]
        return line

    def error(self, place: Place, cause: str) -> InputError:
        """An error that reads `file:line: events[2].for: cause`."""
        keys = list(place)
        path = "".join(f"[{key}]" if isinstance(key, int) else f".{key}" for key in keys)
        return InputError(self.file, f"{path[1:]}: {cause}" if keys else cause, self.line(keys))


def _touch(one: Any, two: Any) -> bool:
    """Whether these are unquoted values with a single character between them."""
    return (
        all(isinstance(each, yaml.ScalarEvent) and not each.style for each in (one, two))
        and one.end_mark.line == two.start_mark.line
        and bool(one.end_mark.column + 1 == two.start_mark.column)
    )


class _Builder:
    def __init__(self, document: Document, events: Iterator[Any]) -> None:
        self.document, self.events = document, events
        self.anchors: dict[str, tuple[Any, int, int]] = {}  # value, size, height
        self.size = 0
        self.deepest = 0

    def refuse(self, event: Any, cause: str) -> InputError:
        return InputError(self.document.file, cause, event.start_mark.line + 1)

    def grow(self, event: Any, size: int, depth: int) -> None:
        self.size += size
        self.deepest = max(self.deepest, depth)
        if depth > MAX_DEPTH:
            raise self.refuse(event, f"nested deeper than the limit of {MAX_DEPTH} levels")
        if self.size > MAX_VALUES:
            raise self.refuse(event, f"over the limit of {MAX_VALUES:,} values, aliases expanded")

    def value(self, event: Any, depth: int) -> Any:
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise self.refuse(event, f"the alias *{event.anchor} has no anchor before it")
            value, size, height = self.anchors[event.anchor]
            self.grow(event, size, depth + height)
            return value
        if event.tag not in (None, "!", "tag:yaml.org,2002:str"):
            raise self.refuse(event, f"the tag {event.tag} is not supported")
        size_before, deepest_before, self.deepest = self.size, self.deepest, 0
        if isinstance(event, yaml.ScalarEvent):
            # Long text counts by its length, or aliases could multiply it unnoticed.
            self.grow(event, 1 + len(event.value) // 64, depth)
            value = self.scalar(event)
        else:
            self.grow(event, 1, depth)
            is_mapping = isinstance(event, yaml.MappingStartEvent)
            value = self.mapping(depth + 1) if is_mapping else self.sequence(depth + 1)
        if event.anchor:
            self.anchors[event.anchor] = value, self.size - size_before, self.deepest - depth
        self.deepest = max(self.deepest, deepest_before)
        return value

    def scalar(self, event: Any) -> Any:
        text = event.value
        if event.style or event.tag:
            return text
        if text.lower() in _WORDS:
            return _WORDS[text.lower()]
        if not _FLOAT.fullmatch(text):
            return text
        if len(text) > 400 or math.isinf(float(text)):
            raise self.refuse(event, f"the number {text[:20]} is too large")
        return int(text) if _INTEGER.fullmatch(text) else float(text)

    def refuse_decimal_comma(self, before: Any, event: Any) -> None:
        """Between brackets a comma ends a value, so `0,5` would be read as two."""
        if _touch(before, event) and (hint := decimal_comma_hint(f"{before.value},{event.value}")):
            raise self.refuse(event, f"the comma splits {before.value},{event.value} in two{hint}")

    def sequence(self, depth: int) -> list[Any]:
        items: list[Any] = []
        before = joined = None
        has_spaces = False
        lines: dict[str | int, int] = {}
        self.document._lines[id(items)] = items, lines
        while not isinstance(event := next(self.events), yaml.SequenceEndEvent):
            lines[len(items)] = event.start_mark.line + 1
            items.append(self.value(event, depth))
            if _touch(before, event):
                joined = joined or (before, event)
            else:
                has_spaces = before is not None
            before = event
            if joined and has_spaces:  # `[1,2,3]` is plain enough, but `[0,5, 1]` is not
                self.refuse_decimal_comma(*joined)
        return items

    def mapping(self, depth: int) -> dict[str, Any]:
        members: dict[str, Any] = {}
        lines: dict[str | int, int] = {}
        written: dict[str, int] = {}
        before = None
        self.document._lines[id(members)] = members, lines
        while not isinstance(event := next(self.events), yaml.MappingEndEvent):
            line = event.start_mark.line + 1
            if not isinstance(event, yaml.ScalarEvent):
                raise self.refuse(event, "a key must be plain text")
            key, first = event.value, next(self.events)
            if isinstance(first, yaml.ScalarEvent) and not (first.value or first.style):
                self.refuse_decimal_comma(before, event)
            before = first
            if key in written:
                raise self.refuse(event, f"duplicate key {key!r}, first on line {written[key]}")
            written[key] = line
            value = self.value(first, depth)
            if key != "<<" or event.style:
                members[key], lines[key] = value, line
                continue
            for parent in value if isinstance(value, list) else [value]:
                if not isinstance(parent, dict):
                    raise self.refuse(event, "<< merges mappings only")
                for name in [name for name in parent if name not in members]:
                    members[name] = parent[name]
                    lines[name] = self.document._lines[id(parent)][1][name]
        return members


def _with_pairs_joined(text: str) -> str:
    """JSON escapes an emoji as two halves, which YAML does not take."""
    try:
        json.loads(text)
    except (ValueError, RecursionError):
        return text
    return _JSON_ESCAPE.sub(
        lambda found: json.loads(f'"{found[1]}"') if found[1] else found[0], text
    )


def parse_yaml(text: str, file: str) -> Document:
    document = Document(file)
    events = yaml.parse(_with_pairs_joined(text), Loader=_LOADER)
    builder = _Builder(document, events)
    try:
        for event in events:
            if isinstance(event, yaml.DocumentStartEvent):
                data = builder.value(next(events), 0)
                if document.data is None:
                    document.data = data
                elif data is not None:
                    raise builder.refuse(event, "a second YAML document; a file holds one")
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark or error.context_mark
        cause = " ".join(filter(None, [error.problem, error.context]))
        line = mark.line + 1 if mark else None
        if line and "\t" in "".join(text.split("\n")[line - 1 : line]):
            cause += " (indent with spaces, not tabs)"
        elif text.lstrip().startswith("```"):
            cause += " (remove the lines of ``` around it)"
        elif ":\xa0" in text:
            cause += " (there is a no-break space after a colon)"
        raise InputError(file, f"not valid YAML: {cause}", line) from None
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise InputError(file, f"not valid YAML: {error.reason}", line) from None
    return document


def read_yaml(path: str | PathLike[str]) -> Document:
    return parse_yaml(read_text(path), str(path))
