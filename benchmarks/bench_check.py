"""`check` on half a million records."""

import json
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

import jsonschema

from benchmarks.measure import TIDECHECK, Ratio, json_load_cost, process_cost, seconds, simulated
from reference_impl import schema_for

LENGTH = "52000d"  # a little over 500,000 records
_SAMPLE = 20  # the jsonschema loop takes every twentieth record, and its time is scaled up


def ratios(scratch: Path) -> Iterator[Ratio]:
    for form in ("platform", "jellyfish", "stored"):
        path = simulated(scratch / "history.json", LENGTH, form)
        check, load = process_cost([*TIDECHECK, "check", path]), json_load_cost(path)
        yield Ratio(f"`check`, {form} form; `json.load`", "s", check.seconds, load.seconds, 4)
        yield Ratio("the same, peak memory", "MB", check.megabytes, load.megabytes, 1)
        if form == "platform":
            yield Ratio("the same; a jsonschema loop", "s", check.seconds, _loop(path), 1 / 10)


def _loop(path: Path) -> float:
    with path.open() as file:
        lines = [line.rstrip(",\n") for line in islice(file, 1, None, _SAMPLE)]
    records = [json.loads(line) for line in lines if line != "]"]
    kinds = [f"{r['type']}.{r.get('deliveryType') or r['subType']}" for r in records]
    built = {
        kind: jsonschema.Draft202012Validator(schema_for(kind, "platform")) for kind in {*kinds}
    }
    pairs = zip(kinds, records, strict=True)
    return _SAMPLE * seconds(lambda: [built[kind].is_valid(record) for kind, record in pairs])
