"""Finds the JSON in a page, fenced or bare, with the prose that leads up to it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from conformance.pages.loose_json import Parsed, parse_loosely

_FENCE = re.compile(r"[ \t]*(?:[-*] +|\d+\. +)?(`{3,}|~{3,})([^`]*)")
_QUOTE = re.compile(r"^(?: {0,3}> ?)+", re.MULTILINE)
# An object, or an array of objects; not a link, a footnote or a template tag.
_OPENING = re.compile(
    r"""[ \t]*(?=(\[\s*+(//.*+\s*+){0,20}+){0,3}\{\s*+(["'\u201c/#.…]|\w+\s*:))"""
)
_CURL = re.compile(r"[ \t$]*curl ")
_CURL_BODY = re.compile(r"(?<!\S)(-d|--data(-raw|-binary)?|--json)[ =]?'")
# The words before a command say nothing of the JSON after it.
_AFTER_A_COMMAND = "\ncurl\n"
_SHELLS = ("", "sh", "bash", "shell", "console")
_DATA_LANGUAGES = ("", "json", "jsonc", "json5", "jsonl", "ndjson", "text", "txt", "http")
_CODE_LANGUAGES = ("js", "javascript")


@dataclass(frozen=True)
class Block:
    parsed: Parsed
    text: str
    lead_in: str  # the prose since the last block
    info: str  # what follows the opening fence
    language: str

    @property
    def claims_to_be_json(self) -> bool:
        return self.language not in (*_CODE_LANGUAGES, "json5")


def blocks(text: str) -> Iterator[Block]:
    text = _QUOTE.sub("", text).replace("\xa0", " ")
    position, line = 0, 1
    prose: list[str] = []
    fence_end, fence_close, info, language = 0, 0, "", ""
    is_open = False
    while position < len(text):
        in_fence = position < fence_end
        end = _end_of_line(text, position)
        if fence_close and not in_fence:
            end, fence_close, info, language = max(fence_close, position), 0, "", ""
        elif not in_fence and (fence := _FENCE.fullmatch(text, position, end)):
            info = fence[2].strip()
            language = re.split(r"[^\w]", info.lstrip("{. ").lower())[0]
            fence_end, fence_close, is_open = _end_of_fence(text, end, fence[1], language)
        elif opening := _opening(text, position, end, language):
            if opening.start() > position:
                prose.append(f"\n{text[position : opening.start()]} sends")
            parsed = parse_loosely(text, opening.end(), fence_end if in_fence else len(text), line)
            end = parsed.end if parsed.is_whole else _end_of_wreck(text, parsed.end, fence_end)
            if in_fence and is_open:
                parsed.slips.append((line, "the code fence around this example is not closed"))
            yield Block(parsed, text[position:end], "\n".join(prose), info, language)
            prose = [_AFTER_A_COMMAND] if opening.start() > position else []
            end = _end_of_line(text, end)
        elif in_fence and _CURL.match(text, position):
            prose.append(_AFTER_A_COMMAND)
        elif not in_fence or re.match(r"\s*(//|(GET|POST|PUT) )", text[position:end]):
            prose.append(text[position:end])
        line += text.count("\n", position, end + 1)
        position = end + 1


def _end_of_fence(text: str, start: int, marks: str, language: str) -> tuple[int, int, bool]:
    """Where its content ends, where it ends, and whether it was left open until the next one."""
    next_one = "|(?=json)()" if language == "json" else ""
    closer = re.compile(rf"^[ \t]*{marks}{marks[0]}*[ \t]*(?:${next_one})", re.MULTILINE)
    if not (close := closer.search(text, start)):
        return len(text), len(text), False
    is_open = bool(close.lastindex)
    return close.start(), 0 if is_open else close.end(), is_open


def _opening(text: str, start: int, end: int, language: str) -> re.Match[str] | None:
    """Of JSON that begins this line, or that is the body of a curl command."""
    if language in _DATA_LANGUAGES + _CODE_LANGUAGES and (found := _OPENING.match(text, start)):
        return found
    body = _CURL_BODY.search(text, start, end) if language in _SHELLS else None
    return _OPENING.match(text, body.end()) if body else None


def _end_of_line(text: str, position: int) -> int:
    end = text.find("\n", position)
    return len(text) if end < 0 else end


def _end_of_wreck(text: str, position: int, fence_end: int) -> int:
    """What cannot be read runs to the end of its fence, or else of its paragraph."""
    if position < fence_end:
        return fence_end - 1
    end = text.find("\n\n", position)
    return len(text) if end < 0 else end
