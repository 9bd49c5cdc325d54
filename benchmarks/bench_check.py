"""`check` on large files, and on a folder of them."""

import json
import shutil
import uuid
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import (
    TIDECHECK,
    Ratio,
    json_load_cost,
    megabytes_with_forks,
    process_cost,
    simulated,
)

MIX = "1000d"  # of every type: a little over 300,000 records
CORE = "32000d"  # of basals and device events: about as many
FILES = 50


def ratios(scratch: Path) -> Iterator[Ratio]:
    for scope, length, bar in (("full", MIX, 2), ("core", CORE, 2.5)):
        for form in ("platform", "jellyfish", "stored"):
            path = simulated(scratch / "history.json", length, form, scope)
            if scope == "full":
                _add_what_drivers_add(path)
            check, load = process_cost([*TIDECHECK, "check", path]), json_load_cost(path)
            what = "every type" if scope == "full" else "basals and device events"
            name = f"`check`, {what}, {form} form; `json.load`"
            yield Ratio(name, "s", check.seconds, load.seconds, bar)
            memory = megabytes_with_forks([*TIDECHECK, "check", path])
            yield Ratio("the same, peak memory", "MB", memory, load.megabytes, 1)
    yield from _folder(scratch)


def _add_what_drivers_add(path: Path) -> None:
    """In real data every record has a guid, and its place in the pump's log as a payload."""
    records = json.loads(path.read_bytes())
    for index, record in enumerate(records):
        record["guid"] = str(uuid.UUID(int=index))
        record["payload"] = {"logIndices": [index]} | record.get("payload", {})
    path.write_text(json.dumps(records, separators=(",", ":")))


def _folder(scratch: Path) -> Iterator[Ratio]:
    year, folder = simulated(scratch / "year.json", "365d", "stored", "full"), scratch / "folder"
    folder.mkdir()
    files = [shutil.copy(year, folder / f"{number}.json") for number in range(FILES)]
    singly = sum(process_cost([*TIDECHECK, "check", file], repeats=1).seconds for file in files)
    together = process_cost([*TIDECHECK, "check", folder], repeats=1).seconds
    name = f"`check`, a folder of {FILES} one-year files; one at a time"
    yield Ratio(name, "s", together, singly, 1 / 1.7)
    memory = (megabytes_with_forks([*TIDECHECK, "check", path]) for path in (folder, year))
    yield Ratio("the same, peak memory; that of one file", "MB", next(memory), next(memory), 2)
