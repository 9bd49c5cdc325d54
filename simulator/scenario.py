"""A scenario file, read and checked."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple, TypeVar
from zoneinfo import ZoneInfo

from scenarios import bundled
from scenarios.textfile import InputError
from scenarios.units import MINUTE, duration, instant, time_of_day, zone
from scenarios.yamlfile import Document
from simulator.actions import LARGEST_CLOCK_CHANGE, Action, ActionReader
from simulator.pump import Pump, read_pump

T = TypeVar("T")
Place = tuple[str | int, ...]

_MOST_JITTER = 2 * MINUTE


class Schedule(NamedTuple):
    name: str
    starts: list[int]  # by the pump's clock, from midnight
    rates: list[float]


class Habit(NamedTuple):
    every: int
    regular: bool
    between: list[int] | None
    choices: list[Action]


class Sensor(NamedTuple):
    action: Action  # what a low sets off
    glucose: list[tuple[int, float]]


class Victim(NamedTuple):
    record: str
    at: int
    place: Place


class Mishaps(NamedTuple):
    split_at: list[int]
    repeat: bool
    lose: list[Victim]
    delay: list[Victim]


@dataclass(frozen=True)
class Scenario:
    """What `load_scenario` gives and `simulate` takes. Its fields are not public."""

    document: Document
    pump: Pump
    zone: ZoneInfo
    start: int
    length: int
    schedules: Mapping[str, Schedule]
    events: list[tuple[int, Action]]
    habits: list[Habit]
    sensor: Sensor | None
    mishaps: Mishaps
    pulse_jitter: int
    clock_off_by: int | None
    follows_daylight_saving: int | None


def bundled_scenarios() -> dict[str, str]:
    """What each shows, by name."""
    names = bundled.bundled_names("scenario")
    return {name: bundled_scenario(name).document.data["description"] for name in names}


def load_scenario(scenario: str | PathLike[str]) -> Scenario:
    """From a path or a bundled name. A mistake raises InputError."""
    name = str(scenario)
    document = bundled.find("scenario", name, Path(), lambda cause: InputError(name, cause))
    return _Reader(document, Path(name).parent).read()


def parse_scenario(data: Mapping[str, Any], name: str = "scenario") -> Scenario:
    """From the data that a file would hold."""
    return _Reader(Document(name, dict(data)), Path()).read()


@cache
def bundled_scenario(name: str) -> Scenario:
    return _Reader(bundled.bundled("scenario", name), None).read()


@cache
def bundled_pump(name: str) -> Pump:
    return read_pump(bundled.bundled("pump", name))


class _Reader:
    def __init__(self, document: Document, folder: Path | None) -> None:
        bundled.check("scenario", document)
        self.document, self.data = document, document.data
        name = self.data["pump"]
        if folder is None or name in bundled.bundled_names("pump"):
            self.pump = bundled_pump(name)
        else:
            found = bundled.find(
                "pump", name, folder, lambda cause: document.error(["pump"], cause)
            )
            self.pump = read_pump(found)
        self.zone = self.at(("timezone",), zone)
        self.start = self.at(("start",), lambda text: instant(text, self.zone))
        self.length = self.at(("length",), duration)
        self.schedules = {name: self.schedule(name) for name in self.data["schedules"]}
        highest = {name: max(schedule.rates) for name, schedule in self.schedules.items()}
        self.actions = ActionReader(document, self.pump, highest)

    def read(self) -> Scenario:
        events = [
            (self.time(("events", n, "at")), self.actions.read(entry, ("events", n)))
            for n, entry in enumerate(self.data.get("events") or [])
        ]
        return Scenario(
            self.document,
            self.pump,
            self.zone,
            self.start,
            self.length,
            self.schedules,
            sorted(events, key=lambda event: event[0]),
            [self.habit(n, entry) for n, entry in enumerate(self.data.get("everyday", []))],
            self.sensor(self.data["sensor"]) if "sensor" in self.data else None,
            self.mishaps(self.data.get("uploads", {})),
            self.setting("pulse_jitter", 0, _MOST_JITTER) or 0,
            self.setting("clock_off_by", -LARGEST_CLOCK_CHANGE, LARGEST_CLOCK_CHANGE),
            self.setting("follows_daylight_saving", 0, LARGEST_CLOCK_CHANGE),
        )

    def at(self, place: Place, convert: Callable[[Any], T]) -> T:
        value = self.data
        for key in place:
            value = value[key]
        with bundled.blamed_on(self.document, place):
            return convert(value)

    def time(self, place: Place) -> int:
        time = self.at(place, lambda text: instant(text, self.zone))
        if not self.start <= time < self.start + self.length:
            side = "before the start" if time < self.start else "not before the end"
            raise self.document.error(place, f"this is {side} of the history")
        return time

    def setting(self, key: str, least: int, most: int) -> int | None:
        if key not in self.data:
            return None
        if (
            not least
            <= (value := self.at((key,), lambda text: duration(text, signed=True)))
            <= most
        ):
            raise self.document.error([key], f"must be from {least // 1000}s to {most // 1000}s")
        return value

    def schedule(self, name: str) -> Schedule:
        if not name.strip():
            raise self.document.error(["schedules", name], "a schedule needs a name")
        slots: dict[int, float] = {}
        for start, rate in self.data["schedules"][name].items():
            with bundled.blamed_on(self.document, ("schedules", name, start)):
                if time_of_day(start) in slots:
                    raise ValueError("this time of day is given twice")
                self.pump.check_rate(rate)
            slots[time_of_day(start)] = rate
        if 0 not in slots:
            raise self.document.error(["schedules", name], 'a schedule needs a rate at "00:00"')
        return Schedule(name, sorted(slots), [slots[start] for start in sorted(slots)])

    def habit(self, index: int, entry: dict[str, Any]) -> Habit:
        place = "everyday", index
        if (every := self.at((*place, "every"), duration)) < 5 * MINUTE:
            raise self.document.error([*place, "every"], "must be at least 5m")
        choices = []
        for number, choice in enumerate(entry["one_of"]):
            if "at" in choice:
                raise self.document.error([*place, "one_of", number, "at"], "chance picks the time")
            choices.append(self.actions.read(choice, (*place, "one_of", number)))
        hours = [self.at((*place, "between", n), time_of_day) for n in (0, 1) if "between" in entry]
        return Habit(every, entry.get("regular", False), hours or None, choices)

    def sensor(self, entry: dict[str, Any]) -> Sensor:
        usual = (
            "predictive_suspend" if self.pump.has("predictive_suspend") else "low_glucose_suspend"
        )
        asked = {"do": entry.get("feature", usual)}
        asked |= {key: entry[key] for key in ("threshold", "response") if key in entry}
        if asked["do"] == "predictive_suspend" and entry.keys() & {"response", "restart_after"}:
            raise self.document.error(["sensor"], "a predictive suspend needs no response")
        if "restart_after" in entry:
            self.at(("sensor", "restart_after"), duration)
            asked["for"] = entry["restart_after"]
        elif entry.get("response") == "restarted":
            raise self.document.error(["sensor", "response"], "say when, with restart_after")
        points = []
        for text, level in entry["glucose"].items():
            with bundled.blamed_on(self.document, ("sensor", "glucose", text)):
                points.append((instant(text, self.zone), level))
        return Sensor(self.actions.read(asked, ("sensor",)), sorted(dict(points).items()))

    def mishaps(self, entry: dict[str, Any]) -> Mishaps:
        def victims(key: str) -> list[Victim]:
            return [
                Victim(victim["record"], self.time(("uploads", key, n, "at")), ("uploads", key, n))
                for n, victim in enumerate(entry.get(key, []))
            ]

        splits = [
            self.time(("uploads", "split_at", n)) for n in range(len(entry.get("split_at", [])))
        ]
        return Mishaps(
            sorted(splits), entry.get("repeat", False), victims("lose"), victims("delay")
        )
