"""What a scenario asks the pump to do, held to what that pump can do."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from scenarios.bundled import blamed_on
from scenarios.textfile import did_you_mean
from scenarios.units import DAY, duration, in_words, zone
from scenarios.yamlfile import Document
from simulator.pump import Pump

LARGEST_CLOCK_CHANGE = 36_525 * DAY

_NEEDS = {
    "auto_mode": "auto_mode",
    "calibration": "has_sensor",
    "low_glucose_suspend": "low_glucose_suspend",
    "pod_change": "pod",
    "pod_expiry": "pod",
    "predictive_suspend": "predictive_suspend",
    "prime": "rewind",
    "rewind": "rewind",
    "timed_suspend": "timed_suspend",
}
_MOST_GLUCOSE = {"mg/dL": 1000, "mmol/L": 55}


@dataclass(frozen=True, slots=True)
class Action:
    do: str
    details: Mapping[str, Any]  # durations are in milliseconds
    place: tuple[str | int, ...] | None  # in the file; None if chance chose it, so it may lapse


class ActionReader:
    def __init__(self, document: Document, pump: Pump, schedules: Mapping[str, float]) -> None:
        """`schedules` gives the highest rate of each."""
        self._document, self._pump, self._schedules = document, pump, schedules

    def read(self, entry: dict[str, Any], place: tuple[str | int, ...]) -> Action:
        do = entry["do"]
        details = {key: value for key, value in entry.items() if key not in ("at", "do")}
        with blamed_on(self._document, (*place, "do")):
            if do in _NEEDS and not self._pump.has(_NEEDS[do]):
                raise ValueError(f"{self._pump.name} cannot do {do}")
            if do == "temp_basal" and len(details.keys() & {"percent", "rate"}) != 1:
                raise ValueError("temp_basal takes either percent or rate")
            if details.get("response") == "restarted" and "for" not in details:
                raise ValueError("say with `for` when the user restarts delivery")
        for key in details:
            with blamed_on(self._document, (*place, key)):
                details[key] = self._checked(do, key, details[key], entry)
        return Action(do, details, place)

    def _checked(self, do: str, key: str, value: Any, entry: dict[str, Any]) -> Any:
        pump = self._pump
        if key in ("for", "programmed", "by"):
            value = duration(value, signed=key == "by")
        match do, key:
            case "temp_basal", "percent" | "rate" if key not in pump["temps"]["by"]:
                raise ValueError(f"{pump.name} sets no temp basal by {key}")
            case "temp_basal", "percent":
                if value > (most := pump["temps"]["most_percent"]):
                    raise ValueError(f"{pump.name} goes up to {most} percent")
                if max(self._schedules.values()) * value / 100 > (most := pump["rates"]["most"]):
                    raise ValueError(f"at the highest scheduled rate, this is over {most} U/h")
            case "temp_basal", "rate":
                pump.check_rate(value)
            case "temp_basal", "for":
                self._at_most(value, pump["temps"]["longest"])
            case "auto_mode", "rates":
                for rate in value:
                    pump.check_rate(rate)
            case "switch_schedule", "to":
                if (value := str(value)) not in self._schedules:
                    hint = did_you_mean(value, self._schedules)
                    raise ValueError(f"there is no schedule {value!r}{hint}")
            case "timed_suspend", "programmed" if value not in pump[do]["programmed"]:
                choices = ", ".join(map(in_words, pump[do]["programmed"]))
                raise ValueError(f"{pump.name} can be programmed for {choices}")
            case "low_glucose_suspend" | "predictive_suspend", "threshold":
                low, high = pump[do]["thresholds"]
                if not low <= value <= high:
                    raise ValueError(f"{pump.name} takes a threshold of {low} to {high} mg/dL")
            case "low_glucose_suspend" | "predictive_suspend", "for":
                self._at_most(value, pump[do]["lasts"])
            case "alarm", "type" if value not in pump["alarms"]:
                raise ValueError(f"{pump.name} has no {value} alarm")
            case "alarm", "for" if pump["alarms"].get(entry["type"]) == "warns":
                raise ValueError(f"a {entry['type']} alarm does not stop delivery")
            case "calibration", "value" if value > _MOST_GLUCOSE[entry.get("units", "mg/dL")]:
                raise ValueError(f"{value} is no glucose reading in these units")
            case "set_clock", "by" if not 0 < abs(value) <= LARGEST_CLOCK_CHANGE:
                raise ValueError("must be more than nothing, and at most a hundred years")
            case "set_clock", "timezone":
                zone(value)
            case "set_clock", "reason" if isinstance(value, str):
                value = [value]
        return value

    def _at_most(self, length: int, most: int) -> None:
        if length > most:
            raise ValueError(f"on {self._pump.name} this lasts at most {in_words(most)}")
