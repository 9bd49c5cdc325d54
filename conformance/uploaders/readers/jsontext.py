"""JSON arrays and JSON Lines.

A clean file is only indexed, and each record decoded when it is wanted, so that the whole is
never in memory as objects. Anything else goes to a slower reader that can say what is wrong.
"""

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any, overload

import msgspec

from conformance.uploaders.readers.source import Flaw, Source
from reference_impl.model.values import MAX_DEPTH, is_finite, is_too_deep
from scenarios.textfile import InputError

_CHUNK = 1000
_SPACE = re.compile(r"[\s\x1a]*")  # old Windows tools end a file with Ctrl-Z
_SURROGATE = re.compile("[\ud800-\udfff]")
_LONGEST_NUMBER = 400
_TOO_DEEP = f"nested deeper than the limit of {MAX_DEPTH} levels"


def read_json(content: bytes, name: str) -> Source:
    is_array = bool(re.match(rb"\s*\[", content))
    try:
        if is_array:
            texts = msgspec.json.decode(content, type=list[msgspec.Raw])
        else:
            texts = msgspec.json.Decoder(msgspec.Raw).decode_lines(content)
    except (msgspec.DecodeError, RecursionError):
        return _read_slowly(content.decode(), name)
    if texts and bytes(texts[0]).startswith(b"["):
        return _read_slowly(content.decode(), name)
    records = _Indexed(content, texts, name)
    return Source(
        name, records, records.line_of, "JSON" if is_array else "JSON Lines", flaws=records.flaws
    )


class _Indexed(Sequence[Any]):
    def __init__(self, content: bytes, texts: list[msgspec.Raw], name: str) -> None:
        self._content, self._texts, self._name = content, texts, name
        self._lines: list[int] = []
        self._scanned = self._last_start = 0
        self.flaws: list[Flaw] = []

    def __len__(self) -> int:
        return len(self._texts)

    @overload
    def __getitem__(self, index: int) -> Any: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Any]: ...
    def __getitem__(self, index: int | slice) -> Any:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        try:
            return msgspec.json.decode(self._texts[index])
        except (msgspec.MsgspecError, RecursionError):
            return self._carefully(index, [])

    def __iter__(self) -> Iterator[Any]:
        self.flaws.clear()
        for start in range(0, len(self), _CHUNK):
            text = b"[%b]" % b",".join(self._texts[start : start + _CHUNK])
            try:
                records = msgspec.json.decode(text)
                # A repeated key is lost in decoding, and its colon with it.
                is_clean = msgspec.json.encode(records).count(b":") == text.count(b":")
            except (msgspec.MsgspecError, RecursionError):
                is_clean = False
            if not is_clean or is_too_deep(text):
                indexes = range(start, min(start + _CHUNK, len(self)))
                records = [self._carefully(index, self.flaws) for index in indexes]
            yield from records

    def _carefully(self, index: int, flaws: list[Flaw]) -> Any:
        try:
            return _Decoder().record(bytes(self._texts[index]).decode(), 0, index, flaws)[0]
        except RecursionError:
            raise InputError(self._name, _TOO_DEEP, self.line_of(index)) from None

    def line_of(self, index: int) -> int:
        """Worked out only for findings, by finding each record's text in turn."""
        content, lines = self._content, self._lines
        for text in self._texts[len(lines) : index + 1]:
            start = content.index(text, self._scanned)
            lines.append(
                (lines[-1] if lines else 1) + content.count(b"\n", self._last_start, start)
            )
            self._last_start, self._scanned = start, start + len(text)
        return lines[index]


class _Decoder(json.JSONDecoder):
    def __init__(self) -> None:
        super().__init__(object_pairs_hook=self._object, parse_int=self._integer)
        self._repeated: list[str] = []

    @staticmethod
    def _integer(digits: str) -> float:
        return int(digits) if len(digits) < _LONGEST_NUMBER else float(digits)

    def _object(self, pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(members := dict(pairs)) < len(pairs):
            seen: set[str] = set()
            for key, _ in pairs:
                self._repeated += [key] if key in seen else []
                seen.add(key)
        return members

    def record(self, text: str, start: int, index: int, flaws: list[Flaw]) -> tuple[Any, int]:
        """The value at `start`, and where it ends."""
        self._repeated.clear()
        value, end = self.raw_decode(text, start)
        own = text[start:end]
        if is_too_deep(own.encode()):
            raise RecursionError
        if self._repeated:
            flaws.append(
                Flaw(index, "repeated-key", f"the key {self._repeated[0]!r} is there twice")
            )
        if not is_finite(value):
            flaws.append(Flaw(index, "not-json", "a number is NaN, infinite or too large"))
        if "\\u" in own and _SURROGATE.search(spelt := json.dumps(value, ensure_ascii=False)):
            flaws.append(Flaw(index, "not-json", "a string holds half of a surrogate pair"))
            value = json.loads(_SURROGATE.sub("\ufffd", spelt))
        return value, end


def _read_slowly(text: str, name: str) -> Source:
    """Any run of records, and of arrays of records or of uploads."""
    decoder, records, lines, flaws = _Decoder(), list[Any](), list[int](), list[Flaw]()
    position = counted = depth = 0
    line, after = 1, "start"  # what came last: start, comma or value

    def refusal(cause: str, at: int) -> InputError:
        if not text[at:].strip() or cause.startswith("Unterminated"):
            cause, at = (
                f"the file was cut short after {len(records)} whole record(s)",
                len(text.rstrip()),
            )
        else:
            cause = f"not valid JSON at column {at - text.rfind(chr(10), 0, at)}: {cause}"
        return InputError(name, cause, text.count("\n", 0, at) + 1)

    while (position := _skip_space(text, position)) < len(text):
        mark = text[position]
        if depth and mark == "]":
            if after == "comma":
                raise refusal("a comma before the end of the array", position)
            depth, position, after = depth - 1, position + 1, "value"
        elif depth and after == "value":
            if mark != ",":
                raise refusal("a comma is missing", position)
            position, after = position + 1, "comma"
        elif mark == "[" and depth < 2:
            depth, position, after = depth + 1, position + 1, "start"
        else:
            line, counted = line + text.count("\n", counted, position), position
            try:
                record, position = decoder.record(text, position, len(records), flaws)
            except json.JSONDecodeError as error:
                is_last_word = re.fullmatch(r"[-+.\w\\]{0,30}\s*", text[error.pos :])
                raise refusal(error.msg, len(text) if is_last_word else error.pos) from None
            except RecursionError:
                raise InputError(name, _TOO_DEEP, line) from None
            records.append(record)
            lines.append(line)
            after = "value"
    if depth:
        raise refusal("", position)
    return Source(name, records, lines.__getitem__, "JSON", flaws=flaws)


def _skip_space(text: str, position: int) -> int:
    space = _SPACE.match(text, position)
    return space.end() if space else position
