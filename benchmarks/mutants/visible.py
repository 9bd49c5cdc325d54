"""What an uploader leaves in the store, seen without the comparison that is under test."""

import json
from collections import Counter
from datetime import datetime

from conformance.records import Api, Record, is_bookkeeping
from conformance.uploaders.certify.stage import Stage, Uploader
from conformance.uploaders.certify.trials import Download


def stored_by(uploader: Uploader, api: Api, downloads: list[Download]) -> list[Counter[str]]:
    """After each download. Basals that only go on from the one before are joined to it."""
    found = []
    with Stage(uploader, api, "documented").open() as stage:
        for download in downloads:
            run = stage.upload(download.log, download.mishap)
            if run.mishap and run.ending.fault:  # it may leave the retry to its user
                stage.upload(download.log)
            records = [record for record in stage.stored() if record["type"] != "upload"]
            times = {record["id"]: record["time"] for record in records}
            basals: list[Record] = []
            others = []
            for record in sorted(records, key=_start):
                own = {k: times.get(str(v), v) for k, v in record.items() if not is_bookkeeping(k)}
                if own["type"] != "basal":
                    others.append({"duration": 0} | own)  # an open suspend may have either
                elif basals and _goes_on(basals[-1], own):
                    basals.append(_joined(basals.pop(), own))
                else:
                    basals.append(own)
            found.append(Counter(map(_text, basals + others)))
    return found


def _text(record: Record) -> str:
    """In JSON, 1 and 1.0 are the same number."""
    return json.dumps(json.loads(json.dumps(record), parse_int=float), sort_keys=True)


def _milliseconds(text: str) -> int:
    return round(datetime.fromisoformat(text.removesuffix("Z") + "Z").timestamp() * 1000)


def _start(record: Record) -> int:
    return int(_milliseconds(record["time"]) - record.get("clockDriftOffset", 0))


def _goes_on(first: Record, second: Record) -> bool:
    clocks = [key for key in ("time", "deviceTime") if key in first and key in second]
    others = (first.keys() | second.keys()) - {*clocks, "duration", "expectedDuration"}
    return all(first.get(key) == second.get(key) for key in others) and all(
        _milliseconds(second[key]) - _milliseconds(first[key]) == first.get("duration")
        for key in clocks
    )


def _joined(first: Record, second: Record) -> Record:
    lengths = second.keys() & {"duration", "expectedDuration"}
    return first | {key: first["duration"] + second[key] for key in lengths}
