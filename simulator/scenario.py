"""A scenario file, read and checked."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple, TypeVar
from zoneinfo import ZoneInfo

from scenarios import bundled
from scenarios.textfile import InputError
from scenarios.units import MINUTE, duration, instant, time_of_day, zone
from scenarios.yamlfile import Document
from simulator.actions import (
    ABILITIES,
    BEYOND_CORE,
    HIGHEST_LIKELY_MMOL,
    LARGEST_CLOCK_CHANGE,
    MOST_GLUCOSE,
    Action,
    ActionReader,
    Place,
)
from simulator.glucose import Trace, in_mg
from simulator.pump import Pump, find_pump
from simulator.settings import Settings

T = TypeVar("T")

SCOPES = ("core", "full")
_MOST_JITTER = 2 * MINUTE


class Habit(NamedTuple):
    every: int | None  # None is once on each day
    regular: bool
    between: list[int] | None
    choices: list[Action]


class Script(NamedTuple):
    events: list[tuple[int, Action]]
    habits: list[Habit]

    def actions(self) -> Iterator[Action]:
        yield from (action for _, action in self.events)
        yield from (choice for habit in self.habits for choice in habit.choices)


class Sensor(NamedTuple):
    action: Action | None  # what a low sets off
    trace: Trace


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
    """What `load_scenario` gives and `simulate` takes. Public: `scope`, `needs` and `warnings`."""

    document: Document
    pump: Pump
    zone: ZoneInfo
    start: int
    length: int
    settings: Settings
    script: Script
    full_script: Script  # added to it in the full scope
    sensor: Sensor | None
    mishaps: Mishaps
    pulse_jitter: int
    clock_off_by: int | None
    follows_daylight_saving: int | None
    warnings: list[str] = field(default_factory=list)  # each reads `file:line: cause`
    is_fitted: bool = False  # to a pump that was chosen for it

    @property
    def scope(self) -> str:
        """`full` if it asks for more than basals and device events, which it then always gets."""
        return "full" if any(each.do in BEYOND_CORE for each in self.script.actions()) else "core"

    @property
    def needs(self) -> frozenset[str]:
        """The sections of a pump file that its events use. With `app`, it uploads as apps do."""
        actions = [action for _, action in self.script.events]
        actions += [self.sensor.action] if self.sensor and self.sensor.action else []
        needs = {ABILITIES[action.do] for action in actions if action.do in ABILITIES}
        needs |= {"has_sensor"} if self.sensor and not self.sensor.action else set()
        return frozenset(needs | ({"app"} if self.pump.has("app") else set()))


def checked_scope(scope: str) -> str:
    if scope not in SCOPES:
        raise ValueError(f"scope must be core or full, not {scope!r}")
    return scope


def bundled_scenarios(scope: str = "core") -> dict[str, str]:
    """What each shows, by name. The full scope has them all."""
    scenarios = {name: bundled_scenario(name) for name in bundled.bundled_names("scenario")}
    return {
        name: scenario.document.data["description"]
        for name, scenario in scenarios.items()
        if checked_scope(scope) == "full" or scenario.scope == "core"
    }


def load_scenario(scenario: str | PathLike[str]) -> Scenario:
    """From a path or a bundled name. A mistake raises InputError."""
    name = str(scenario)
    document = bundled.find("scenario", name, Path(), lambda cause: InputError(name, cause))
    return _read(document, Path(name).parent)


def parse_scenario(data: Mapping[str, Any], name: str = "scenario") -> Scenario:
    """From the data that a file would hold."""
    return _read(Document(name, dict(data)), Path())


@cache
def bundled_scenario(name: str) -> Scenario:
    return _read(bundled.bundled("scenario", name), Path())


def _read(document: Document, folder: Path) -> Scenario:
    bundled.check("scenario", document)
    pump = find_pump(document.data["pump"], folder, lambda cause: document.error(["pump"], cause))
    return ScenarioReader(document, pump).read()


class ScenarioReader:
    def __init__(self, document: Document, pump: Pump) -> None:
        self.document, self.data, self.pump = document, document.data, pump
        self.zone = self.at(("timezone",), zone)
        self.start = self.at(("start",), lambda text: instant(text, self.zone))
        self.length = self.at(("length",), duration)
        self.actions = ActionReader(document, pump)
        self.schedules = self.actions.schedules(self.data["schedules"], ("schedules",))

    def read(self) -> Scenario:
        given = self.actions.details(
            "change_settings", self.data.get("settings", {}), ("settings",)
        )
        return Scenario(
            self.document,
            self.pump,
            self.zone,
            self.start,
            self.length,
            Settings(self.schedules, next(iter(self.schedules)), **given),
            self.script(self.data, ()),
            self.script(self.data.get("full", {}), ("full",)),
            self.sensor(self.data["sensor"]) if "sensor" in self.data else None,
            self.mishaps(self.data.get("uploads", {})),
            self.setting("pulse_jitter", 0, _MOST_JITTER) or 0,
            self.setting("clock_off_by", -LARGEST_CLOCK_CHANGE, LARGEST_CLOCK_CHANGE),
            self.setting("follows_daylight_saving", 0, LARGEST_CLOCK_CHANGE),
            self.actions.warnings,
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
        value = self.at((key,), lambda text: duration(text, signed=True))
        if not least <= value <= most:
            raise self.document.error([key], f"must be from {least // 1000}s to {most // 1000}s")
        return value

    def script(self, entry: dict[str, Any], place: Place) -> Script:
        events = [
            (self.time((*place, "events", n, "at")), self.actions.read(each, (*place, "events", n)))
            for n, each in enumerate(entry.get("events") or [])
        ]
        habits = [
            self.habit(each, (*place, "everyday", n))
            for n, each in enumerate(entry.get("everyday", []))
        ]
        return Script(sorted(events, key=lambda event: event[0]), habits)

    def habit(self, entry: dict[str, Any], place: Place) -> Habit:
        every = self.at((*place, "every"), duration) if "every" in entry else None
        if every is None and "between" not in entry:
            raise self.document.error(place, "say how often with `every`, or when with `between`")
        if every and every < 5 * MINUTE:
            raise self.document.error([*place, "every"], "must be at least 5m")
        choices = []
        for number, choice in enumerate(entry["one_of"]):
            if "at" in choice:
                raise self.document.error([*place, "one_of", number, "at"], "chance picks the time")
            choices.append(self.actions.read(choice, (*place, "one_of", number)))
        hours = [self.at((*place, "between", n), time_of_day) for n in (0, 1) if "between" in entry]
        return Habit(every, entry.get("regular", False), hours or None, choices)

    def sensor(self, entry: dict[str, Any]) -> Sensor:
        trace, pump = self.trace(entry), self.pump
        features = filter(pump.has, ("predictive_suspend", "low_glucose_suspend"))
        asked: dict[str, Any] = {"do": entry.get("feature") or next(features, "none")}
        asked |= {key: entry[key] for key in ("threshold", "response") if key in entry}
        if asked["do"] == "none":
            if not pump.has("has_sensor"):
                raise self.document.error(["sensor"], f"{pump.name} has no sensor")
            if keys := entry.keys() & {"threshold", "response", "restart_after"}:
                raise self.document.error(["sensor", min(keys)], "no low suspends this pump")
            return Sensor(None, trace)
        if asked["do"] == "predictive_suspend" and entry.keys() & {"response", "restart_after"}:
            raise self.document.error(["sensor"], "a predictive suspend needs no response")
        if "restart_after" in entry:
            self.at(("sensor", "restart_after"), duration)
            asked["for"] = entry["restart_after"]
        elif entry.get("response") == "restarted":
            raise self.document.error(["sensor", "response"], "say when, with restart_after")
        if pump.has(asked["do"]) and asked.get("threshold", 100) <= HIGHEST_LIKELY_MMOL:
            level = round(in_mg(asked["threshold"], trace.units))
            nearest = pump.nearest_threshold(asked["do"], level)
            asked["threshold"] = (
                nearest if abs(nearest - level) <= 1 else level
            )  # 3.3 stands for 60
        return Sensor(self.actions.read(asked, ("sensor",)), trace)

    def trace(self, entry: dict[str, Any]) -> Trace:
        units, points = entry.get("units", "mg/dL"), []
        if "units" not in entry and max(entry["glucose"].values()) <= HIGHEST_LIKELY_MMOL:
            cause = "these look like mmol/L; say `units: mmol/L` or `units: mg/dL` under `sensor`"
            raise self.document.error(["sensor", "glucose"], cause)
        for text, level in entry["glucose"].items():
            with bundled.blamed_on(self.document, ("sensor", "glucose", text)):
                if units == "mmol/L" and level > MOST_GLUCOSE[units]:
                    raise ValueError(f"{level} is no glucose reading in mmol/L")
                points.append((instant(text, self.zone), in_mg(level, units)))
        return Trace(points, units)

    def mishaps(self, entry: dict[str, Any]) -> Mishaps:
        if entry and self.pump.has("app"):
            raise self.document.error(["uploads"], "an app uploads as it goes, without mishaps")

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
