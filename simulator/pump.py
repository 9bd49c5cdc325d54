"""What a model of pump can do. All of it comes from a file in `scenarios/pumps`."""

import math
from dataclasses import dataclass
from typing import Any

from scenarios import bundled
from scenarios.units import duration
from scenarios.yamlfile import Document

_DURATIONS = {
    "temps": ["longest"],
    "pod": ["warns_before_expiry"],
    "timed_suspend": ["programmed"],
    "low_glucose_suspend": ["lasts", "siren_after", "lockout"],
    "predictive_suspend": ["lasts", "least", "lockout", "horizon"],
    "auto_mode": ["interval"],
}
_DEFAULTS = {"splits_at_midnight": False, "records_suppressed_on_suspend": True, "payloads": {}}


@dataclass(frozen=True)
class Pump:
    name: str
    facts: dict[str, Any]  # the file, with durations in milliseconds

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

    def percent_of(self, rate: float, ratio: float) -> float:
        scale = 10 ** self["temps"]["decimals"]
        nudge = 1e-6 if self["temps"]["truncated"] else 0.5 + 1e-6
        return float(math.floor(rate * ratio * scale + nudge) / scale)

    def payload(self, status: str, cause: str) -> dict[str, Any]:
        return dict(self["payloads"].get(status, {}).get(cause, {}))


def read_pump(document: Document) -> Pump:
    bundled.check("pump", document)

    def converted(value: Any, place: list[str | int]) -> Any:
        if isinstance(value, dict):
            return {key: converted(item, [*place, key]) for key, item in value.items()}
        if isinstance(value, list):
            return [converted(item, [*place, index]) for index, item in enumerate(value)]
        with bundled.blamed_on(document, place):
            return duration(value)

    facts = _DEFAULTS | document.data
    for section in _DURATIONS.keys() & facts.keys():
        facts[section] = facts[section] | {
            key: converted(facts[section][key], [section, key]) for key in _DURATIONS[section]
        }
    return Pump(document.file, facts)
