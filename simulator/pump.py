"""What a model of pump can do. All of it comes from a file in `scenarios/pumps`."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

from scenarios import bundled
from scenarios.textfile import InputError, read_text
from scenarios.units import DAY, duration
from scenarios.yamlfile import Document

USUAL_THRESHOLD = 70

_DURATIONS = {
    "app": ["uploads_every"],
    "boluses": ["longest"],
    "temps": ["longest"],
    "pod": ["warns_before_expiry"],
    "timed_suspend": ["programmed"],
    "low_glucose_suspend": ["lasts", "siren_after", "lockout"],
    "predictive_suspend": ["lasts", "least", "lockout", "horizon"],
    "auto_mode": ["interval"],
}
_DEFAULTS: dict[str, Any] = {
    "splits_at_midnight": False,
    "records_suppressed_on_suspend": True,
    "has_wizard": True,
    "payloads": {},
}
_USUAL_BOLUSES = {
    "kinds": ["normal", "square", "dual/square"],
    "step": 0.05,
    "most": 25,
    "per_minute": 1.5,
    "longest": "8h",
}


@dataclass(frozen=True)
class Pump:
    name: str
    facts: dict[str, Any]  # the file, with durations in milliseconds
    text: str  # the file as it is written

    def __getitem__(self, key: str) -> Any:
        return self.facts[key]

    def has(self, ability: str) -> bool:
        return bool(self.facts.get(ability))

    def check_rate(self, rate: float) -> None:
        step, least, most = (self["rates"][key] for key in ("step", "least", "most"))
        if rate > most or 0 < rate < least:
            raise ValueError(f"{self.name} delivers 0, or {least} to {most} U/h, not {rate}")
        if not math.isclose(rate, nearest := self.nearest_rate(rate), abs_tol=1e-9):
            raise ValueError(f"{self.name} sets rates in steps of {step}; did you mean {nearest}?")

    def nearest_rate(self, rate: float) -> float:
        step, least, most = (self["rates"][key] for key in ("step", "least", "most"))
        return float(rate and min(max(round(round(rate / step) * step, 6), least), most))

    def check_bolus(self, units: float) -> None:
        step, most = self["boluses"]["step"], self["boluses"]["most"]
        if units > most:
            raise ValueError(f"{self.name} gives a bolus of at most {most} U, not {units}")
        if not math.isclose(units, nearest := self.whole_pulses(units), abs_tol=1e-9):
            raise ValueError(
                f"{self.name} gives boluses in steps of {step}; did you mean {nearest or step}?"
            )

    def whole_pulses(self, units: float) -> float:
        """Rounded down to the pump's step for boluses."""
        step = self["boluses"]["step"]
        return float(round(math.floor(units / step + 1e-6) * step, 6))

    def nearest_threshold(self, feature: str, level: float) -> float:
        low, high = self[feature]["thresholds"]
        nearest: float = min(max(level, low), high)
        return nearest

    def percent_of(self, rate: float, ratio: float) -> float:
        scale = 10 ** self["temps"]["decimals"]
        nudge = 1e-6 if self["temps"]["truncated"] else 0.5 + 1e-6
        return float(math.floor(rate * ratio * scale + nudge) / scale)

    def payload(self, status: str, cause: str) -> dict[str, Any]:
        return dict(self["payloads"].get(status, {}).get(cause, {}))


@cache
def bundled_pump(name: str) -> Pump:
    return _read(bundled.bundled("pump", name), bundled.bundled_text("pump", name))


def load_pump(name: str) -> Pump:
    """From a bundled name or a path. A mistake raises InputError."""
    return find_pump(name, Path(), lambda cause: InputError(name, cause))


def find_pump(name: str, folder: Path, missing: Callable[[str], InputError]) -> Pump:
    if name in bundled.bundled_names("pump"):
        return bundled_pump(name)
    document = bundled.find("pump", name, folder, missing)
    return _read(document, read_text(document.file))


def _read(document: Document, text: str) -> Pump:
    bundled.check("pump", document)

    def converted(value: Any, place: list[str | int]) -> Any:
        if isinstance(value, dict):
            return {key: converted(item, [*place, key]) for key, item in value.items()}
        if isinstance(value, list):
            return [converted(item, [*place, index]) for index, item in enumerate(value)]
        with bundled.blamed_on(document, place):
            return duration(value)

    facts = _DEFAULTS | document.data
    facts["boluses"] = _USUAL_BOLUSES | facts.get("boluses", {})
    for section in _DURATIONS.keys() & facts.keys():
        facts[section] = facts[section] | {
            key: converted(facts[section][key], [section, key]) for key in _DURATIONS[section]
        }
    if facts["boluses"]["longest"] > DAY:
        raise document.error(["boluses", "longest"], "the data model takes no more than 24h")
    return Pump(document.file, facts, text)
