"""A page as a list of examples, each with its role."""

import re
from dataclasses import dataclass, replace
from typing import Any

from conformance.pages.blocks import Block, blocks
from conformance.pages.cues import Cues, cues_in
from conformance.records import Record
from conformance.verdict.results import Location
from reference_impl import validate
from reference_impl.model.definitions import DISCRIMINATORS
from reference_impl.model.problems import Path
from scenarios.textfile import InputError

_OURS = re.compile(
    r"""\btype\W{0,2}\s*:\s*\W(basal|deviceEvent)\b|\b(deliveryType|alarmType|primeTarget)\W{0,2}\s*:"""
)
_ANY_RECORD = re.compile(r'"type"\s*:(?s:.*)"time"\s*:|"time"\s*:(?s:.*)"type"\s*:')
_BRACKETED = re.compile(r"<.+>|\{\{.*\}\}|\$\{.*\}|\{\w+\}|\.\.\.|…")
_WORDS_FOR_A_VALUE = re.compile(
    r"[A-Za-z]+([_ ][A-Za-z()]+)+|YYYY.*|string|number|integer|[A-Z_]{3,}"
)
_NEVER_WORDS = ("time", "deviceTime", "duration", "rate", "value", "volume", "timezoneOffset")
_IDS = ("id", "uploadId", "guid", "deviceId", "previous", "status", "nextId", "_groupId")


@dataclass(frozen=True)
class Example:
    file: str
    block: Block
    cues: Cues
    records: list[tuple[Path, Record]]  # of any type, each with its path in the block
    role: str  # sent, stored, returned, storage or invalid
    skipped: str  # why, if it is

    def at(self, path: Path = ()) -> Location:
        return Location(self.file, self.block.parsed.line(path))


def read_examples(text: str, file: str) -> list[Example]:
    examples: list[Example] = []
    in_titles = set(re.findall(r"`(\w+)`", " ".join(re.findall(r"^#.*", text, re.MULTILINE))))
    for block in blocks(text):
        try:
            cues = cues_in(block.lead_in, block.info)
        except ValueError as error:
            raise InputError(file, str(error), block.parsed.line(())) from None
        if cues.is_adjacent and not cues.role and examples:
            cues = replace(examples[-1].cues, starts=False, new_section=False, is_adjacent=True)
        records = _records(block.parsed.value, ())
        skipped = _why_skipped(block, cues, records)
        if records and all(_new_kind(record) in in_titles for _, record in records):
            skipped = skipped or "a kind of record that its page adds to the model"
        examples.append(Example(file, block, cues, records, _role(cues, records), skipped))
    return examples


def is_pump_record(record: Record) -> bool:
    names = "deliveryType", "alarmType", "primeTarget"
    return record.get("type") in ("basal", "deviceEvent") or any(name in record for name in names)


def _new_kind(record: Record) -> str | None:
    field = DISCRIMINATORS.get(str(record.get("type")), "")
    is_new = any(p.path == (field,) and p.keyword == "enum" for p in validate(record, "client"))
    return str(record[field]) if is_new else None


def _records(value: Any, path: Path) -> list[tuple[Path, Record]]:
    if isinstance(value, list):
        return [((*path, n), item) for n, item in enumerate(value) if isinstance(item, dict)]
    if isinstance(value, dict) and "type" not in value and isinstance(value.get("data"), list):
        return _records(value["data"], (*path, "data"))
    return [(path, value)] if isinstance(value, dict) else []


def _role(cues: Cues, records: list[tuple[Path, Record]]) -> str:
    fields = {field for _, record in records for field in record}
    if cues.role in ("stored", "") and not fields.isdisjoint(("_active", "_groupId", "_version")):
        return "storage"
    return cues.role or ("returned" if "id" in fields else "sent")


def _why_skipped(block: Block, cues: Cues, records: list[tuple[Path, Record]]) -> str:
    parsed = block.parsed
    if cues.role == "skip":
        return "as the author asked"
    if parsed.has_gap:
        return "a fragment"
    if parsed.has_placeholder or any(_has_placeholders(record) for _, record in records):
        return "a template"
    if (
        parsed.slips
        and block.claims_to_be_json
        and (_OURS.search(block.text) or _ANY_RECORD.search(block.text[:5000]))
    ):
        return ""
    ours = [record for _, record in records if is_pump_record(record)]
    if not ours or not parsed.is_whole:
        return "not a basal or a device event"
    if all("type" not in record and "time" not in record for record in ours):
        return "a fragment"
    return ""


def _has_placeholders(record: Record) -> bool:
    for field, value in record.items():
        if isinstance(value, dict) and field != "payload" and _has_placeholders(value):
            return True
        if not isinstance(value, str) or field in _IDS:
            continue
        if _BRACKETED.fullmatch(value) or (
            field in _NEVER_WORDS and _WORDS_FOR_A_VALUE.fullmatch(value)
        ):
            return True
    return False
