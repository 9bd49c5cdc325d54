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
    return max(int(length) // SECOND, 1) * SECOND


def _next_noon(time: int, offset: int) -> int:
    return time - (time + offset) % DAY + DAY + DAY // 2


def habitual(
    habit: Habit, start: int, end: int, zone: ZoneInfo, chance: Random
) -> Iterator[tuple[int, Action]]:
    due = start if habit.every else start - DAY
    offset_in_week = cache(lambda week: utc_offset(week * _WEEK, zone))
    while True:
        if habit.every:
            factor = chance.uniform(0.9, 1.1) if habit.regular else chance.expovariate(1)
            time = due = due + _whole_seconds(habit.every * factor)
        else:
            time = due = _next_noon(due, offset_in_week(due // _WEEK))
        if habit.between:
            opens, closes = habit.between
            midnight = due - (due + offset_in_week(due // _WEEK)) % DAY
            time = (
                midnight + opens + _whole_seconds(chance.random() * ((closes - opens) % DAY or DAY))
            )
        if due >= end + 2 * DAY:
            return
        choice = chance.choice(habit.choices)
        details = dict(choice.details)
        if "for" in details and choice.do not in _AS_PROGRAMMED:
            details["for"] = _whole_seconds(details["for"] * chance.uniform(0.5, 1.5))
        if details.get("carbs"):
            details["carbs"] = min(round(details["carbs"] * chance.uniform(0.7, 1.3)), 1000)
        if start <= time < end:
            yield time, Action(choice.do, details, None)


def daylight_saving(
    within: int, start: int, end: int, zone: ZoneInfo, chance: Random
) -> Iterator[tuple[int, Action]]:
    for low in range(start, end, _WEEK):
        high = low + _WEEK
        before, after = utc_offset(low, zone), utc_offset(high, zone)
        if before == after:
            continue
        while high - low > SECOND:
            middle = (low + high) // 2 // SECOND * SECOND
            low, high = (middle, high) if utc_offset(middle, zone) == before else (low, middle)
        if (time := high + chance.randint(0, within // SECOND) * SECOND) < end:
            reason = "to_daylight_savings" if after > before else "from_daylight_savings"
            yield time, Action("set_clock", {"reason": [reason]}, None)
