"""`check` at ten times the size, on each kind of input and on data that is full of faults."""

import json
import random
import subprocess
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from benchmarks.measure import TIDECHECK, Ratio, process_cost
from simulator import History, load_scenario, simulate

_BAR = 12
_DAYS = 30, 300


def _pump(days: int) -> History:
    return simulate(load_scenario("everyday-670g"), length=f"{days}d", scope="full")


def _app(days: int) -> list[Any]:
    command = [*TIDECHECK, "simulate", "closed-loop-app", "--length", f"{days}d", "--uploads"]
    uploads: list[Any] = json.loads(subprocess.check_output(command))
    return uploads


def _faulty(days: int, path: Path) -> None:
    """Shuffled, with a tenth lost, a tenth repeated, a tenth moved, and all of it mirrored."""
    chance, records = random.Random(0), _pump(days).records("stored")
    tenth = len(records) // 10
    for record, other in zip(
        chance.sample(records, tenth), chance.sample(records, tenth), strict=True
    ):
        record["time"] = other["time"]
    records = chance.sample(records, 9 * tenth) + chance.sample(records, tenth)
    path.write_text(json.dumps(records + [each | {"deviceId": "mirror"} for each in records]))


def _uploads(days: int, path: Path) -> None:
    path.write_text(json.dumps(_app(days)))


def _har(days: int, path: Path) -> None:
    def request(upload: Any) -> dict[str, Any]:
        method, body = (
            ("POST", upload) if isinstance(upload, list) else ("DELETE", upload["delete"])
        )
        url = "http://127.0.0.1/v1/data_sets/1/data"
        return {"method": method, "url": url, "postData": {"text": json.dumps(body)}}

    entries = [{"request": request(each)} for each in _app(days)]
    path.write_text(json.dumps({"log": {"version": "1.2", "entries": entries}}))


def _zip(days: int, path: Path) -> None:
    records = _pump(days).records("stored")
    with zipfile.ZipFile(path, "w") as archive:
        for start in range(0, len(records), 500):
            archive.writestr(f"{start}.json", json.dumps(records[start : start + 500]))


def _mongoexport(days: int, path: Path) -> None:
    records = _pump(days).records("stored")
    rows = (each | {"_id": each["id"], "time": {"$date": each["time"]}} for each in records)
    path.write_text("".join(f"{json.dumps(row)}\n" for row in rows))


# Each with the options and the exit code of `check`.
_INPUTS: dict[str, tuple[Callable[[int, Path], None], list[str], int]] = {
    "faulty and mirrored data": (_faulty, [], 1),
    "an app's uploads": (_uploads, [], 0),
    "an app's HAR": (_har, [], 0),
    "a zip, `--together`": (_zip, ["--together"], 0),
    "a mongoexport": (_mongoexport, [], 0),
}


def ratios(scratch: Path) -> Iterator[Ratio]:
    path = scratch / "input"
    for name, (write, options, exit_code) in _INPUTS.items():
        seconds = []
        for days in _DAYS:
            write(days, path)
            seconds.append(
                process_cost([*TIDECHECK, "check", *options, path], 1, exit_code).seconds
            )
        yield Ratio(
            f"`check`, {_DAYS[1]} days of {name}; a tenth", "s", seconds[1], seconds[0], _BAR
        )
