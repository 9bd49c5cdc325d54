"""A glucose trace, read every five minutes, that sets off the pump's own suspends."""

from simulator.actions import Action
from simulator.engine import Engine
from simulator.glucose import INTERVAL, Trace
from simulator.pump import USUAL_THRESHOLD


def attach(on_a_low: Action, trace: Trace, engine: Engine) -> None:
    action, level = Action(on_a_low.do, on_a_low.details, None), trace.level
    threshold = action.details.get("threshold", USUAL_THRESHOLD)
    rules = engine.pump[action.do]

    def read() -> None:
        now, suspend = level(engine.now) - threshold, engine.suspend
        if action.do == "low_glucose_suspend":
            is_low = now <= 0
        else:
            slope = (level(engine.now) - level(engine.now - INTERVAL)) / INTERVAL
            forecast = round(now + slope * rules["horizon"], 6)
            is_low = now <= rules["starts"]["now"] and forecast <= rules["starts"]["forecast"]
            has_recovered = now >= rules["ends"]["now"] and forecast > rules["ends"]["forecast"]
            is_ours = suspend and suspend.cause == "predicted"
            if (
                suspend
                and is_ours
                and has_recovered
                and engine.now - suspend.start >= rules["least"]
            ):
                engine.restart("recovered")
        if is_low:
            engine.perform(action)
        if engine.now + INTERVAL <= trace.last:
            engine.at(engine.now + INTERVAL, read)

    if trace.last >= engine.now:
        engine.at(max(trace.first, engine.now), read)
