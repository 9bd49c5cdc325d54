"""A scenario's data, moved to another pump: each amount becomes the nearest that it takes."""

from collections.abc import Callable
from typing import Any

from scenarios.textfile import InputError
from scenarios.units import duration, in_words
from scenarios.yamlfile import Document
from simulator.actions import Action, ActionReader
from simulator.pump import USUAL_THRESHOLD, Pump

Entry = dict[str, Any]


def fitted(data: Entry, pump: Pump, on_a_low: Action | None) -> Entry:
    """Events are kept, for the pump to refuse. What chance or `full` adds is dropped instead."""
    data = data | {"schedules": _schedules(data["schedules"], pump)}
    highest = max(max(schedule.values()) for schedule in data["schedules"].values())

    reader = ActionReader(Document("", data), pump)
    reader.schedules(data["schedules"], ("schedules",))

    def can_do(entry: Entry) -> bool:
        try:
            reader.read(entry, ())
        except InputError:
            return False
        return True

    def actions(entries: list[Entry] | None) -> list[Entry]:
        return [_action(entry, pump, highest) for entry in entries or []]

    def habits(entries: list[Entry]) -> list[Entry]:
        found = (e | {"one_of": list(filter(can_do, actions(e["one_of"])))} for e in entries)
        return [habit for habit in found if habit["one_of"]]

    events = actions(data.get("events"))
    if any(event["do"] == "alarm" and can_do(event) for event in events):
        events = [event for event in events if event["do"] != "alarm" or can_do(event)]
    full = data.get("full", {})
    data |= {
        "events": events,
        "everyday": habits(data.get("everyday", [])),
        "full": {
            "events": list(filter(can_do, actions(full.get("events")))),
            "everyday": habits(full.get("everyday", [])),
        },
    }
    if "sensor" in data:
        data["sensor"] = _sensor(data["sensor"], pump, on_a_low)
    return data


def _sensor(entry: Entry, pump: Pump, on_a_low: Action | None) -> Entry:
    if not on_a_low:
        return entry | {"feature": "none"}
    threshold = on_a_low.details.get("threshold", USUAL_THRESHOLD)
    nearest = pump.nearest_threshold(on_a_low.do, threshold)
    return entry | {"feature": on_a_low.do, "threshold": nearest}


def _schedules(schedules: Entry, pump: Pump) -> Entry:
    return {
        name: {start: pump.nearest_rate(rate) for start, rate in schedule.items()}
        for name, schedule in schedules.items()
    }


def _action(entry: Entry, pump: Pump, highest: float) -> Entry:
    do, entry = entry["do"], dict(entry)

    def fit(key: str, nearest: Callable[[Any], Any]) -> None:
        if key in entry:
            entry[key] = nearest(entry[key])

    def at_most(longest: int) -> None:
        fit("for", lambda text: in_words(min(duration(text), longest)))

    match do:
        case "temp_basal":
            most = min(pump["temps"]["most_percent"], 100 * pump["rates"]["most"] // (highest or 1))
            fit("percent", lambda percent: min(percent, most))
            fit("rate", pump.nearest_rate)
            at_most(pump["temps"]["longest"])
        case "auto_mode":
            fit("rates", lambda rates: [pump.nearest_rate(rate) for rate in rates])
        case "timed_suspend" if pump.has(do):
            asked = duration(entry["programmed"])
            entry["programmed"] = in_words(
                min(pump[do]["programmed"], key=lambda n: abs(n - asked))
            )
        case "low_glucose_suspend" | "predictive_suspend" if pump.has(do):
            entry["threshold"] = pump.nearest_threshold(do, entry.get("threshold", USUAL_THRESHOLD))
            at_most(pump[do]["lasts"])
        case "bolus" | "wizard":
            most = pump["boluses"]["most"] / (2 if entry.keys() >= {"normal", "extended"} else 1)
            for key in ("normal", "extended", "dose"):
                fit(key, lambda n: pump.whole_pulses(min(n, most)) or pump["boluses"]["step"])
            at_most(pump["boluses"]["longest"])
        case "change_settings":
            fit("schedules", lambda schedules: _schedules(schedules, pump))
    return entry
