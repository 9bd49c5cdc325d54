"""What a scenario asks the pump to do, held to what that pump can do."""

from collections.abc import Iterable, Mapping
from typing import Any

from msgspec import Struct

from scenarios.bundled import blamed_on
from scenarios.textfile import choices_hint
from scenarios.units import DAY, duration, in_words, time_of_day, zone
from scenarios.yamlfile import Document
from simulator.boluses import bolus_subtype
from simulator.glucose import in_mg
from simulator.pump import Pump
from simulator.settings import Schedule

Place = tuple[str | int, ...]

LARGEST_CLOCK_CHANGE = 36_525 * DAY
LONGEST_OVERRIDE = 7 * DAY  # what the data model takes
MOST_GLUCOSE = {"mg/dL": 1000, "mmol/L": 55}
HIGHEST_LIKELY_MMOL = 34  # no meter shows more, and hardly any shows less in mg/dL

ABILITIES = {
    "auto_mode": "auto_mode",
    "calibration": "has_sensor",
    "cancel_override": "overrides",
    "low_glucose_suspend": "low_glucose_suspend",
    "override": "overrides",
    "pod_change": "pod",
    "pod_expiry": "pod",
    "predictive_suspend": "predictive_suspend",
    "prime": "rewind",
    "rewind": "rewind",
    "timed_suspend": "timed_suspend",
    "wizard": "has_wizard",
}
BEYOND_CORE = frozenset(
    (
        "bolus",
        "wizard",
        "cancel_bolus",
        "fingerstick",
        "change_settings",
        "override",
        "cancel_override",
    )
)
_LEAST_LIKELY_PERCENT = 5


class Action(Struct, frozen=True):
    do: str
    details: Mapping[str, Any]  # durations are in milliseconds
    place: Place | None  # in the file; None if chance chose it, so it may lapse


class ActionReader:
    def __init__(self, document: Document, pump: Pump) -> None:
        self._document, self._pump = document, pump
        self._highest_rates: dict[str, float] = {}  # of each schedule read so far
        self._highest_percent: float = 0
        self.warnings: list[str] = []

    def read(self, entry: dict[str, Any], place: Place) -> Action:
        with blamed_on(self._document, (*place, "do")):
            self._check_whole(entry["do"], entry)
        details = {key: value for key, value in entry.items() if key not in ("at", "do")}
        return Action(entry["do"], self.details(entry["do"], details, place), place)

    def details(self, do: str, entry: dict[str, Any], place: Place) -> dict[str, Any]:
        found = {}
        for key, value in entry.items():
            with blamed_on(self._document, (*place, key)):
                found[key] = self._checked(do, (*place, key), value, entry)
        return found

    def schedules(self, tables: dict[str, Any], place: Place) -> dict[str, Schedule]:
        found = {}
        for name, table in tables.items():
            if not name.strip():
                raise self._document.error([*place, name], "a schedule needs a name")
            for start, rate in table.items():
                with blamed_on(self._document, (*place, name, start)):
                    self._pump.check_rate(rate)
            found[name] = self._by_time_of_day(name, table, (*place, name))
            self._highest_rates[name] = max(*table.values(), self._highest_rates.get(name, 0))
        return found

    def _by_time_of_day(self, name: str, table: dict[str, float], place: Place) -> Schedule:
        slots: dict[int, float] = {}
        for start, value in table.items():
            with blamed_on(self._document, (*place, start)):
                if time_of_day(start) in slots:
                    raise ValueError("this time of day is given twice")
            slots[time_of_day(start)] = value
        if 0 not in slots:
            raise self._document.error(place, 'a schedule needs a rate at "00:00"')
        return Schedule(name, sorted(slots), [slots[start] for start in sorted(slots)])

    def _check_whole(self, do: str, entry: dict[str, Any]) -> None:
        pump, keys = self._pump, entry.keys()
        if do in ABILITIES and not pump.has(ABILITIES[do]):
            raise ValueError(f"{pump.name} cannot do {do}")
        if do == "temp_basal" and len(keys & {"percent", "rate"}) != 1:
            raise ValueError("temp_basal takes either percent or rate")
        if entry.get("response") == "restarted" and "for" not in entry:
            raise ValueError("say with `for` when the user restarts delivery")
        if do == "wizard":
            if not keys & {"carbs", "glucose"}:
                raise ValueError("wizard takes carbs, glucose or both")
            share = entry.get("extended_percent", 0)
            self._check_bolus(bolus_subtype(100 - share, share), "extended_percent", keys)
        if do == "bolus":
            normal, extended = entry.get("normal", 0), entry.get("extended", 0)
            if not (normal or extended) or (extended and entry.get("automated")):
                raise ValueError("bolus takes normal, extended or both; an automated one, normal")
            pump.check_bolus(round(normal + extended, 6))
            subtype = "automated" if entry.get("automated") else bolus_subtype(normal, extended)
            self._check_bolus(subtype, "extended", keys)

    def _check_bolus(self, subtype: str, extended: str, keys: Iterable[str]) -> None:
        if subtype not in self._pump["boluses"]["kinds"]:
            raise ValueError(f"{self._pump.name} gives no {subtype} bolus")
        if (extended in keys) != ("for" in keys):
            raise ValueError(f"`{extended}` and `for` go together")

    def _checked(self, do: str, place: Place, value: Any, entry: dict[str, Any]) -> Any:
        pump, key = self._pump, str(place[-1])
        if key in ("for", "programmed", "by"):
            value = duration(value, signed=key == "by")
        match do, key:
            case "temp_basal", "percent" | "rate" if key not in pump["temps"]["by"]:
                raise ValueError(f"{pump.name} sets no temp basal by {key}")
            case "temp_basal", "percent":
                self._check_percent(value, place)
            case "temp_basal", "rate":
                pump.check_rate(value)
            case "temp_basal", "for":
                self._at_most(value, pump["temps"]["longest"])
            case "auto_mode", "rates":
                for rate in value:
                    pump.check_rate(rate)
            case "switch_schedule", "to":
                if (value := str(value)) not in self._highest_rates:
                    hint = choices_hint(value, self._highest_rates)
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
                has = ", ".join(pump["alarms"]) or "none"
                raise ValueError(f"{pump.name} has no {value} alarm; it has {has}")
            case "alarm", "for" if pump["alarms"].get(entry["type"]) == "warns":
                raise ValueError(f"a {entry['type']} alarm does not stop delivery")
            case "calibration" | "fingerstick", "value":
                self._check_glucose(value, entry, place)
            case "set_clock", "by" if not 0 < abs(value) <= LARGEST_CLOCK_CHANGE:
                raise ValueError("must be more than nothing, and at most a hundred years")
            case "set_clock", "timezone":
                zone(value)
            case "set_clock", "reason" if isinstance(value, str):
                value = [value]
            case "bolus" | "wizard", "normal" | "extended" | "dose":
                pump.check_bolus(value)
            case "bolus" | "wizard", "for":
                self._at_most(value, pump["boluses"]["longest"])
            case "wizard", "glucose":
                self._check_glucose(value, entry, place)
                value = round(in_mg(value, entry.get("units", "mg/dL")))
            case "wizard", "extended_percent" if value < _LEAST_LIKELY_PERCENT:
                self._warn_of_ratio(value, place)
            case "override", "type" if value not in pump["overrides"]:
                has = ", ".join(pump["overrides"])
                raise ValueError(f"{pump.name} has no {value} override; it has {has}")
            case "override", "for":
                self._at_most(value, LONGEST_OVERRIDE)
            case _, "target":
                if not HIGHEST_LIKELY_MMOL < value[0] <= value[1]:
                    raise ValueError("a target is a low and a high in mg/dL, such as [100, 120]")
                value = tuple(value)
            case "change_settings", "schedules":
                if unknown := [name for name in value if name not in self._highest_rates]:
                    hint = choices_hint(unknown[0], self._highest_rates)
                    raise ValueError(f"there is no schedule {unknown[0]!r}{hint}")
                value = self.schedules(value, place)
                self._check_highest_temp()
            case "change_settings", "carb_ratio" | "sensitivity":
                table = value if isinstance(value, dict) else {"00:00": value}
                value = self._by_time_of_day(key, table, place)
        return value

    def _check_percent(self, percent: float, place: Place) -> None:
        pump = self._pump
        if percent > (most := pump["temps"]["most_percent"]):
            raise ValueError(f"{pump.name} goes up to {most} percent")
        self._highest_percent = max(self._highest_percent, percent)
        self._check_highest_temp()
        if 0 < percent < _LEAST_LIKELY_PERCENT:
            self._warn_of_ratio(percent, place)

    def _check_highest_temp(self) -> None:
        percent, most = self._highest_percent, self._pump["rates"]["most"]
        if max(self._highest_rates.values()) * percent / 100 > most:
            raise ValueError(f"at the highest scheduled rate, {percent}% is over {most} U/h")

    def _check_glucose(self, value: float, entry: dict[str, Any], place: Place) -> None:
        if value > MOST_GLUCOSE[entry.get("units", "mg/dL")]:
            raise ValueError(f"{value} is no glucose reading in these units")
        if "units" not in entry and value <= HIGHEST_LIKELY_MMOL:
            self._warn(place, f"{value} is read as mg/dL; if it is not, add `units: mmol/L`")

    def _warn_of_ratio(self, value: float, place: Place) -> None:
        self._warn(
            place, f"this is {value:g}%, not a ratio; for {value * 100:g}%, write {value * 100:g}"
        )

    def _warn(self, place: Place, cause: str) -> None:
        self.warnings.append(str(self._document.error(place, cause)))

    def _at_most(self, length: int, most: int) -> None:
        if length > most:
            raise ValueError(f"on {self._pump.name} this lasts at most {in_words(most)}")
