"""Runs a scenario, on its own pump or on another."""

from collections.abc import Iterator
from dataclasses import replace
from operator import attrgetter
from random import Random

from scenarios.textfile import InputError
from scenarios.units import DAY, duration, utc_offset, zone
from scenarios.yamlfile import Document
from simulator import everyday, glucose, sensor
from simulator.actions import LARGEST_CLOCK_CHANGE, Action
from simulator.delivery import MOST_LOG_ENTRIES, Progress
from simulator.engine import Engine
from simulator.fitting import fitted
from simulator.full_engine import FullEngine
from simulator.history import History
from simulator.pump import Pump
from simulator.scenario import Scenario, ScenarioReader, Script, checked_scope
from simulator.settings import Settings
from simulator.timeline import Timeline

_USE_A_SENSOR = ("auto_mode", "calibration", "low_glucose_suspend", "predictive_suspend")


def simulate(
    scenario: Scenario,
    *,
    seed: int | None = None,
    length: str | None = None,
    device_id: str | None = None,
    scope: str = "core",
) -> History:
    """The same scenario, seed and length give the same history. A mistake raises InputError."""
    history = _simulate(scenario, seed, length, scope)
    return history.with_id(device_id) if device_id else history


def _simulate(
    scenario: Scenario,
    seed: int | None,
    length: str | None,
    scope: str,
    progress: Progress | None = None,
) -> History:
    data, file, start = scenario.document.data, scenario.document.file, scenario.start
    seed = data.get("seed", 0) if seed is None else seed
    is_full = "full" in (checked_scope(scope), scenario.scope)
    try:
        end = start + (scenario.length if length is None else duration(length))
    except ValueError as error:
        raise InputError(file, f"length: {error}") from None
    scripts = {"habit": scenario.script} | ({"full": scenario.full_script} if is_full else {})
    makes_up_glucose = is_full and _wears_untraced_sensor(scenario)
    too_long = InputError(
        file, f"this history is over the limit of {MOST_LOG_ENTRIES:,} log entries"
    )
    readings = (end - start) // glucose.INTERVAL if makes_up_glucose else 0
    if readings + _likely_entries(scenario, end - start) > MOST_LOG_ENTRIES:
        raise too_long

    timeline = Timeline(start, end, [(start, str(scenario.zone))], [(start, _first_skew(scenario))])
    engine = (FullEngine if is_full else Engine)(
        scenario, _settings(scenario, seed), timeline, seed
    )
    for name, script in scripts.items():
        for time, action in _actions(script, scenario, end, f"{seed}/{name}"):
            engine.plan(time, action)
    if (within := scenario.follows_daylight_saving) is not None:
        chance = Random(f"{seed}/clock")
        for time, action in everyday.daylight_saving(within, start, end, scenario.zone, chance):
            engine.plan(time, action)
    if scenario.sensor and scenario.sensor.action:
        sensor.attach(scenario.sensor.action, scenario.sensor.trace, engine)
    try:
        engine.run(progress)
    except OverflowError:
        raise too_long from None

    timeline.items.sort(key=attrgetter("time"))
    if makes_up_glucose:
        timeline.readings = list(glucose.made_up(timeline, Random(f"{seed}/glucose")))
    elif is_full and scenario.sensor:
        timeline.readings = list(glucose.traced(scenario.sensor.trace, timeline))
    device_id = str(data.get("device_id", ""))
    return History(scenario, timeline, seed, device_id, "full" if is_full else "core")


def cohort(
    scenario: Scenario,
    count: int,
    *,
    seed: int | None,
    length: str | None,
    scope: str,
    progress: Progress | None,
) -> Iterator[History]:
    """Pumps with consecutive seeds, no two with the same id."""
    first = scenario.document.data.get("seed", 0) if seed is None else seed
    taken: set[str] = set()
    for number in range(count):
        history = _simulate(scenario, first + number, length, scope, progress)
        if history.device_id in taken:
            history = history.with_id(f"{history.device_id}-{number + 1}")
        taken.add(history.device_id)
        yield history


class Incapable(InputError):
    """The pump cannot do what the scenario is about. Its `cause` says what."""


def on_pump(scenario: Scenario, pump: Pump) -> Scenario:
    """The scenario on another pump, at its steps and limits. Raises Incapable if it cannot be."""
    file, data = scenario.document.file, scenario.document.data
    if lacking := sorted(need for need in scenario.needs - {"app"} if not pump.has(need)):
        needed = " and ".join(f"`{need}`" for need in lacking)
        raise Incapable(file, f"it needs {needed}, which {pump.name} does not have")
    try:
        data = fitted(data, pump, scenario.sensor and scenario.sensor.action)
        moved = replace(ScenarioReader(Document(file, data), pump).read(), is_fitted=True)
        simulate(moved, scope="full")  # some refusals depend on the state that the pump is in
    except InputError as error:
        raise Incapable(file, error.cause) from None
    return moved


def _wears_untraced_sensor(scenario: Scenario) -> bool:
    if scenario.sensor or not scenario.pump.has("has_sensor"):
        return False
    return any(action.do in _USE_A_SENSOR for action in scenario.script.actions())


def _likely_entries(scenario: Scenario, length: int) -> int:
    """An estimate, so that what is far too long is refused at once."""
    slots = min(len(schedule.starts) for schedule in scenario.settings.schedules.values())
    count = (slots if slots > 1 else 0) * length // DAY

    def entries(action: Action, within: int) -> int:
        if action.do != "auto_mode":
            return 1
        interval: int = scenario.pump["auto_mode"]["interval"]
        return min(int(action.details.get("for", within)), within) // interval

    count += max((entries(action, length) for _, action in scenario.script.events), default=0)
    for habit in scenario.script.habits:
        every = habit.every or DAY
        each = [entries(choice, every) for choice in habit.choices]
        count += length // every * max(sum(each) // len(each), 1)
    return count


def _actions(
    script: Script, scenario: Scenario, end: int, dice: str
) -> Iterator[tuple[int, Action]]:
    yield from (event for event in script.events if event[0] < end)
    for index, habit in enumerate(script.habits):
        chance = Random(f"{dice}/{index}")
        yield from everyday.habitual(habit, scenario.start, end, scenario.zone, chance)


def _settings(scenario: Scenario, seed: int) -> Settings:
    spread = scenario.document.data.get("rate_spread", 0)
    factor = 1 - Random(f"{seed}/rates").uniform(0, spread)
    schedules = {
        name: each._replace(
            rates=[scenario.pump.nearest_rate(rate * factor) for rate in each.rates]
        )
        for name, each in scenario.settings.schedules.items()
    }
    return scenario.settings._replace(schedules=schedules)


def _first_skew(scenario: Scenario) -> int:
    """An uploader trusts the newest clock, so changes `by` so much are taken to put it right."""
    right = utc_offset(scenario.start, scenario.zone)
    changes = [action.details for _, action in scenario.script.events if action.do == "set_clock"]
    is_scripted = scenario.follows_daylight_saving is None and all("by" in c for c in changes)
    if scenario.clock_off_by is not None or not changes or not is_scripted:
        return right + (scenario.clock_off_by or 0)
    zones = [
        str(scenario.zone),
        *(change["timezone"] for change in changes if "timezone" in change),
    ]
    last = utc_offset(scenario.start + scenario.length, zone(zones[-1]))
    if abs(moved := sum(change["by"] for change in changes)) > LARGEST_CLOCK_CHANGE:
        raise scenario.document.error(["events"], "the clock is moved by over a hundred years")
    return int(last - moved)
