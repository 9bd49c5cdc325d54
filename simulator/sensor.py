"""A glucose trace, read every five minutes, that sets off the pump's own suspends."""

from bisect import bisect_right

from scenarios.units import MINUTE
from simulator.actions import Action
from simulator.engine import USUAL_THRESHOLD, Engine
from simulator.scenario import Sensor

_INTERVAL = 5 * MINUTE


def attach(sensor: Sensor, engine: Engine) -> None:
    points, action = sensor.glucose, Action(sensor.action.do, sensor.action.details, None)
    times = [time for time, _ in points]
    threshold = action.details.get("threshold", USUAL_THRESHOLD)
    rules = engine.pump[action.do]

    def level(time: int) -> float:
        index = bisect_right(times, time)
        if index in (0, len(points)):
            return points[max(index - 1, 0)][1]
        (start, low), (end, high) = points[index - 1], points[index]
        return low + (high - low) * (time - start) / (end - start)

    def read() -> None:
        now, suspend = level(engine.now) - threshold, engine.suspend
        if action.do == "low_glucose_suspend":
            is_low = now <= 0
        else:
            slope = (level(engine.now) - level(engine.now - _INTERVAL)) / _INTERVAL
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
        if engine.now + _INTERVAL <= times[-1]:
            engine.at(engine.now + _INTERVAL, read)

    if times[-1] >= engine.now:
        engine.at(max(times[0], engine.now), read)
