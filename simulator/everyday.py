"""What chance adds to a history. Each habit has dice of its own, so a longer run begins alike."""

from collections.abc import Iterator
from functools import cache
from random import Random
from zoneinfo import ZoneInfo

from scenarios.units import DAY, SECOND, utc_offset
from simulator.actions import Action
from simulator.scenario import Habit

# What the wearer programs lasts as programmed; the rest takes as long as it takes.
_AS_PROGRAMMED = (
    "temp_basal",
    "auto_mode",
    "low_glucose_suspend",
    "predictive_suspend",
    "bolus",
    "wizard",
    "override",
)
_WEEK = 7 * DAY


def _whole_seconds(length: float) -> int:
    return int(length) // SECOND * SECOND or SECOND


@cache
def _offset_in_week(week: int, zone: ZoneInfo) -> int:
    return utc_offset(week * _WEEK, zone)


def habitual(
    habit: Habit, start: int, end: int, zone: ZoneInfo, chance: Random
) -> Iterator[tuple[int, Action]]:
    every, regular, between, _ = habit
    choices = [Action(choice.do, choice.details, None) for choice in habit.choices]
    due = start if every else start - DAY
    while due < end + 2 * DAY:
        if every:
            factor = chance.uniform(0.9, 1.1) if regular else chance.expovariate(1)
            time = due = due + _whole_seconds(every * factor)
        else:
            time = due = _midnight(due, zone) + DAY + DAY // 2
        if between:
            opens, closes = between
            into = _whole_seconds(chance.random() * ((closes - opens) % DAY or DAY))
            time = _midnight(due, zone) + opens + into
        action = _varied(chance.choice(choices), chance)
        if start <= time < end:
            yield time, action


def _midnight(time: int, zone: ZoneInfo) -> int:
    return time - (time + _offset_in_week(time // _WEEK, zone)) % DAY


def _varied(action: Action, chance: Random) -> Action:
    details = action.details
    if "for" in details and action.do not in _AS_PROGRAMMED:
        change = {"for": _whole_seconds(details["for"] * chance.uniform(0.5, 1.5))}
    elif "carbs" in details:
        change = {"carbs": min(round(details["carbs"] * chance.uniform(0.7, 1.3)), 1000)}
    else:
        return action
    return Action(action.do, {**details, **change}, None)


def daylight_saving(
    within: int, start: int, end: int, zone: ZoneInfo, chance: Random
) -> Iterator[tuple[int, Action]]:
    after = utc_offset(start, zone)
    for low in range(start, end, _WEEK):
        high = low + _WEEK
        before, after = after, utc_offset(high, zone)
        if before == after:
            continue
        while high - low > SECOND:
            middle = (low + high) // 2 // SECOND * SECOND
            low, high = (middle, high) if utc_offset(middle, zone) == before else (low, middle)
        if (time := high + chance.randint(0, within // SECOND) * SECOND) < end:
            reason = "to_daylight_savings" if after > before else "from_daylight_savings"
            yield time, Action("set_clock", {"reason": [reason]}, None)
