"""A whole uploader for either API, from a pump's raw log and the standard library alone.

tidecheck certify --api platform -- python uploader.py
"""

import base64
import hashlib
import json
import math
import os
import urllib.request
from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from itertools import groupby, pairwise
from typing import Any
from zoneinfo import ZoneInfo

Record = dict[str, Any]

MINUTE, DAY = timedelta(minutes=1), timedelta(days=1)
LONGEST_BASAL = 5 * DAY
BATCH = 1000


def ms(length: timedelta) -> int:
    return length // timedelta(milliseconds=1)


def bootstrap(log: list[Record]) -> None:
    """Give each entry its offsets and its true time, walking back from the download."""
    now = datetime.fromisoformat(log[-1]["utc"]).astimezone(ZoneInfo(log[-1]["timezone"]))
    zone, drift, conversion = now.utcoffset() or timedelta(), timedelta(), timedelta()
    # A clock that is wrong at the download is taken as being put right then.
    change = {"from": log[-1]["deviceTime"], "to": now.replace(tzinfo=None).isoformat()}
    for entry in reversed(log):
        if change:
            raw = datetime.fromisoformat(change["from"]) - datetime.fromisoformat(change["to"])
            step = math.floor(int(raw / MINUTE) / 30 + 0.5) * 30 * MINUTE
            if abs(step) <= 1560 * MINUTE:
                zone, drift = zone + step, drift + raw - step
            else:
                conversion += raw
            while not -720 * MINUTE <= zone <= 840 * MINUTE:
                day = DAY if zone > timedelta() else -DAY
                zone, conversion = zone - day, conversion + day
        entry["offsets"] = zone, drift, conversion
        entry["true"] = datetime.fromisoformat(entry["deviceTime"]) - zone - conversion - drift
        change = entry.get("change", {})


def stamp(true: datetime, offsets: tuple[timedelta, timedelta, timedelta]) -> Record:
    zone, drift, conversion = offsets
    return {
        "time": (true + drift).isoformat(timespec="milliseconds") + "Z",
        "deviceTime": (true + drift + zone + conversion).isoformat(timespec="seconds"),
        "timezoneOffset": zone // MINUTE,
        "clockDriftOffset": ms(drift),
        "conversionOffset": ms(conversion),
    }


def deliveries(log: list[Record]) -> Iterator[tuple[Record, Record]]:
    """Each moment at which the basal changes, and what is delivered from then on."""
    scheduled: Record = {}
    temp: Record = {}
    auto: Record = {}
    suspended, last = False, None
    for _, entries in groupby(log[:-1], key=lambda entry: entry["true"]):
        clock_was_set = False
        for entry in entries:
            named = {"rate": entry.get("rate"), "scheduleName": entry.get("name")}
            match entry["event"]:
                case "schedule":
                    scheduled = {"type": "basal", "deliveryType": "scheduled", **named}
                case "auto_rate":
                    auto = {"type": "basal", "deliveryType": "automated", **named}
                case "temp_start":
                    temp = {"type": "basal", "deliveryType": "temp", "rate": entry["rate"]}
                    temp |= {"percent": entry["percent"] / 100} if "percent" in entry else {}
                case "temp_rate":
                    temp = temp | {"rate": entry["rate"]}
                case "temp_end":
                    temp = {}
                case "auto_end":
                    auto = {}
                case "suspend" | "resume":
                    suspended = entry["event"] == "suspend"
                case "timeChange":
                    clock_was_set = True
        basal = temp | {"suppressed": scheduled} if temp else auto or scheduled
        if suspended:
            basal = {"type": "basal", "deliveryType": "suspend", "suppressed": basal}
        if basal != last or clock_was_set:
            yield entry, (last := basal)


def basals(log: list[Record]) -> Iterator[Record]:
    for (entry, basal), (following, _) in pairwise([*deliveries(log), (log[-1], {})]):
        start, end = entry["true"], following["true"]
        while start < end:
            duration = min(end - start, LONGEST_BASAL)
            yield basal | {"duration": ms(duration)} | stamp(start, entry["offsets"])
            start += duration


def status(name: str, entry: Record, offsets: Any) -> Record:
    fields: Record = {"type": "deviceEvent", "subType": "status", "status": name}
    fields |= {"reason": {name: entry["by"]}} | stamp(entry["true"], offsets)
    return fields | ({"payload": entry["details"]} if "details" in entry else {})


def suspension(suspend: Record, resume: Record | None, api: str, common: Record) -> list[Record]:
    """A tuple for jellyfish, or one whole status for the platform."""
    first = status("suspended", suspend, suspend["offsets"]) | common
    programmed = suspend.get("programmed", 0)
    if api == "jellyfish":
        first |= {"duration": programmed} if programmed and resume else {}
        if not resume:
            return [first]
        # Jellyfish subtracts the two times, so both must carry the same drift.
        is_alike = resume["offsets"][1] == suspend["offsets"][1]
        last = status("resumed", resume, (resume if is_alike else suspend)["offsets"])
        return [first, last | common | {"previous": first}]
    if not resume:
        return [first | {"duration": 0, "annotations": [{"code": "status/incomplete-tuple"}]}]
    first["duration"] = ms(resume["true"] - suspend["true"])
    first["reason"]["resumed"] = resume["by"]
    if programmed > first["duration"]:
        first["expectedDuration"] = programmed
    if "details" in suspend:
        first["payload"] = {"suspended": suspend["details"], "resumed": resume["details"]}
    return [first]


def device_events(log: list[Record], api: str, common: Record) -> list[Record]:
    records: list[Record] = []
    resumes = (entry for entry in log if entry["event"] == "resume")
    opening: Record = {}
    for entry in log:
        if entry["event"] == "suspend":
            statuses = suspension(entry, next(resumes, None), api, common)
            records, opening = records + statuses, statuses[0]
        elif entry["event"] in ("alarm", "calibration", "prime", "reservoirChange", "timeChange"):
            ours = ("index", "event", "suspends", "true", "offsets")
            event = {key: value for key, value in entry.items() if key not in ours}
            event |= {"type": "deviceEvent", "subType": entry["event"], **common}
            if entry.get("suspends"):
                event["status"] = opening
                if api == "platform":  # which makes a record of the embedded status
                    records.remove(opening)
            records.append(event | stamp(entry["true"], entry["offsets"]))
    return records


def call(method: str, path: str, headers: dict[str, str], body: Any = None) -> tuple[Any, Any]:
    data = None if body is None else json.dumps(body).encode()
    headers = headers | {"Content-Type": "application/json"}
    request = urllib.request.Request(
        os.environ["TIDECHECK_URL"] + path, data, headers, method=method
    )
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(request, timeout=30) as response:
        return json.load(response), response.headers


def upload(records: list[Record], api: str, device: Record) -> None:
    login = f"{os.environ['TIDECHECK_USERNAME']}:{os.environ['TIDECHECK_PASSWORD']}".encode()
    user, reply = call(
        "POST", "/auth/login", {"Authorization": f"Basic {base64.b64encode(login).decode()}"}
    )
    session = {"x-tidepool-session-token": reply["x-tidepool-session-token"]}
    path = f"/data/{user['userid']}"
    if api == "platform":
        data_set = {
            "deviceId": device["deviceId"],
            "deviceManufacturers": [device["manufacturer"]],
            "deviceModel": device["model"],
            "deduplicator": {"name": "org.tidepool.deduplicator.device.deactivate.hash"},
            "time": datetime.now(UTC).isoformat(timespec="seconds"),
        }
        created, _ = call("POST", f"/v1/users/{user['userid']}/datasets", session, data_set)
        path = f"/v1/datasets/{created['data']['uploadId']}/data"
    for start in range(0, len(records), BATCH):
        call("POST", path, session, records[start : start + BATCH])
    if api == "platform":
        call("PUT", path.removesuffix("/data"), session, {"dataState": "closed"})


def main() -> None:
    api = os.environ["TIDECHECK_API"]
    with open(os.environ["TIDECHECK_LOG"], encoding="utf-8") as file:
        log = json.load(file)
    bootstrap(log)
    common = {"deviceId": log[0]["deviceId"]}
    if api == "jellyfish":
        common["uploadId"] = "upid_" + hashlib.sha256(log[-1]["utc"].encode()).hexdigest()[:12]
    stream = [basal | common for basal in basals(log)]
    if api == "jellyfish":
        stream[1:] = [basal | {"previous": before} for before, basal in pairwise(stream)]
    upload(stream + device_events(log, api, common), api, log[0])


if __name__ == "__main__":
    main()
