"""Runs a scenario, and gives what happened in every form."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from random import Random
from typing import Any

import msgspec

from scenarios.textfile import InputError
from scenarios.units import DAY, HOUR, clock_text, day_text, duration, utc_offset, utc_text, zone
from simulator import everyday, sensor
from simulator.actions import LARGEST_CLOCK_CHANGE, Action
from simulator.delivery import MOST_LOG_ENTRIES
from simulator.engine import Engine
from simulator.forms import Writer
from simulator.scenario import Scenario, Schedule
from simulator.timeline import Record, Timeline
from simulator.uploads import Upload, batches, uploads

FORMS = ("jellyfish", "platform", "stored", "log")
LOG_FORMAT = 1


class History:
    def __init__(self, scenario: Scenario, timeline: Timeline, seed: int, id: str | None) -> None:
        self._scenario, self._timeline, self._seed, self._id = scenario, timeline, seed, id

    @cached_property
    def _identity(self) -> tuple[str, str]:
        """A made-up serial number and wearer."""
        from faker import Generator
        from faker.providers.person.en_US import Provider

        fake = Provider(generator := Generator())
        generator.seed_instance(self._seed)
        pattern = self._scenario.pump["device_id"]
        return fake.bothify(pattern, "ABCDEFGHJKLMNPQRSTUVWXYZ"), fake.first_name()

    @property
    def device_id(self) -> str:
        return self._id or self._identity[0]

    def records(self, form: str = "platform") -> list[Record]:
        """The whole history in one of `FORMS`, without mishaps."""
        records: list[Record] = _copy(list(self.stream(form)))
        return records

    def stream(self, form: str) -> Iterator[Record]:
        """Like `records`, for long histories. The records share parts: do not change them."""
        if form not in FORMS:
            raise ValueError(f"form must be one of {', '.join(FORMS)}, not {form!r}")
        if form == "log":
            return self._log()
        return (
            message.record for message in Writer(self._timeline, self.device_id, form).messages()
        )

    def uploads(self, api: str) -> list[Upload]:
        """What is sent to `jellyfish` or `platform`, with the scenario's mishaps."""
        if api not in FORMS[:2]:
            raise ValueError(f"api must be jellyfish or platform, not {api!r}")
        messages = list(Writer(self._timeline, self.device_id, api).messages())
        truth = {record["id"]: record for record in self.stream("stored")}
        plan = batches(self._scenario, messages, self._timeline.end)
        return [
            Upload(_copy(each.records), _copy(each.stored))
            for each in uploads(api, messages, plan, truth)
        ]

    def insulin_per_day(self) -> dict[str, float]:
        """Basal units really delivered on each day, in UTC."""
        totals: dict[str, float] = defaultdict(float)
        for start, end, delivery, _ in self._timeline.segments:
            for day in range(start // DAY, (end - 1) // DAY + 1):
                length = min(end, (day + 1) * DAY) - max(start, day * DAY)
                totals[day_text(day)] += delivery.rate * length / HOUR
        return dict(totals)

    def _log(self) -> Iterator[Record]:
        timeline, pump = self._timeline, self._scenario.pump
        first = {
            "format": LOG_FORMAT,
            "deviceId": self.device_id,
            "manufacturer": pump["manufacturer"],
            "model": str(pump["model"]),
            "wearer": self._identity[1],
        }
        last = {"utc": utc_text(timeline.end), "timezone": timeline.zone}
        entries = [
            (timeline.start + timeline.clocks[0][1], "device", first),
            *timeline.log,
            (timeline.end + timeline.clocks[-1][1], "download", last),
        ]
        for index, (clock, event, details) in enumerate(entries):
            yield {"index": index, "deviceTime": clock_text(clock), "event": event, **details}


def simulate(
    scenario: Scenario,
    *,
    seed: int | None = None,
    length: str | None = None,
    device_id: str | None = None,
) -> History:
    """The same scenario, seed and length give the same history. A mistake raises InputError."""
    data, file = scenario.document.data, scenario.document.file
    seed = data.get("seed", 0) if seed is None else seed
    try:
        start, end = (
            scenario.start,
            scenario.start + (duration(length) if length else scenario.length),
        )
    except ValueError as error:
        raise InputError(file, f"length: {error}") from None
    too_long = InputError(
        file, f"this history is over the limit of {MOST_LOG_ENTRIES:,} log entries"
    )
    if _likely_entries(scenario, end - start) > MOST_LOG_ENTRIES:
        raise too_long

    timeline = Timeline(start, end, str(scenario.zone), [(start, _first_skew(scenario))])
    engine = Engine(scenario, _schedules(scenario, seed), timeline, seed)
    for time, action in _actions(scenario, end, seed):
        engine.plan(time, action)
    if scenario.sensor:
        sensor.attach(scenario.sensor, engine)
    try:
        engine.run()
    except OverflowError:
        raise too_long from None
    return History(scenario, timeline, seed, device_id or str(data.get("device_id", "")))


def cohort(
    scenario: Scenario, count: int, *, seed: int | None = None, length: str | None = None
) -> Iterator[History]:
    """Pumps with consecutive seeds, no two with the same id."""
    first = scenario.document.data.get("seed", 0) if seed is None else seed
    taken: set[str] = set()
    for number in range(count):
        history = simulate(scenario, seed=first + number, length=length)
        if history.device_id in taken:
            history._id = f"{history.device_id}-{number + 1}"
        taken.add(history.device_id)
        yield history


def _copy(value: Any) -> Any:
    return msgspec.json.decode(msgspec.json.encode(value))


def _likely_entries(scenario: Scenario, length: int) -> int:
    """An estimate, so that what is far too long is refused at once."""
    slots = min(len(schedule.starts) for schedule in scenario.schedules.values())
    count = (slots if slots > 1 else 0) * length // DAY
    for habit in scenario.habits:
        each = [
            min(choice.details["for"], habit.every) // scenario.pump["auto_mode"]["interval"]
            if choice.do == "auto_mode"
            else 1
            for choice in habit.choices
        ]
        count += length // habit.every * max(sum(each) // len(each), 1)
    return count


def _actions(scenario: Scenario, end: int, seed: int) -> Iterator[tuple[int, Action]]:
    yield from (event for event in scenario.events if event[0] < end)
    span = scenario.start, end, scenario.zone
    for index, habit in enumerate(scenario.habits):
        yield from everyday.habitual(habit, *span, Random(f"{seed}/habit/{index}"))
    if (within := scenario.follows_daylight_saving) is not None:
        yield from everyday.daylight_saving(within, *span, Random(f"{seed}/clock"))


def _schedules(scenario: Scenario, seed: int) -> dict[str, Schedule]:
    spread = scenario.document.data.get("rate_spread", 0)
    factor = 1 - Random(f"{seed}/rates").uniform(0, spread)
    return {
        name: each._replace(
            rates=[scenario.pump.nearest_rate(rate * factor) for rate in each.rates]
        )
        for name, each in scenario.schedules.items()
    }


def _first_skew(scenario: Scenario) -> int:
    """An uploader trusts the newest clock, so changes `by` so much are taken to put it right."""
    right = utc_offset(scenario.start, scenario.zone)
    changes = [action.details for _, action in scenario.events if action.do == "set_clock"]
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
