"""Carries out actions on the machinery. Each `do_` method is one `do:` of a scenario."""

from collections.abc import Callable, Iterator, Mapping
from functools import partial
from itertools import cycle
from random import Random
from typing import Any

from scenarios.units import LONGEST, MINUTE, SECOND, clock_text, local, utc_offset, zone
from simulator.actions import LARGEST_CLOCK_CHANGE, Action
from simulator.delivery import Machine, Refused, Temp
from simulator.glucose import Trace
from simulator.pump import USUAL_THRESHOLD
from simulator.scenario import Scenario
from simulator.settings import Settings
from simulator.timeline import Delivery, Event, Record, Suspend, Timeline

Details = Mapping[str, Any]

_SITE_CHANGE = 10 * MINUTE
_AROUND_A_CLOCK_CHANGE = 30 * SECOND
_EVEN_IF_SUSPENDED = ("set_clock", "resume", "fingerstick", "cancel_override")
_BY_THE_PUMP = ("alarm", "low_glucose", "predicted", "timed_out", "recovered")


class Engine(Machine):
    def __init__(
        self, scenario: Scenario, settings: Settings, timeline: Timeline, seed: int
    ) -> None:
        super().__init__(
            scenario.pump, settings, timeline, scenario.pulse_jitter, Random(f"{seed}/pump")
        )
        self.scenario = scenario
        self.locked_until = 0
        self._ending: object = None  # stands for the timer that is to end this suspend
        self._ticking: object = None

    def plan(self, time: int, action: Action) -> None:
        if action.do == "pod_expiry":
            self._warn_of_expiry(time)
        elif action.do == "set_clock" and self._needs_suspend_for_clock():
            self.at(max(time - _AROUND_A_CLOCK_CHANGE, self.now), self._pause, scripted=True)
        self.at(time, partial(self.perform, action), scripted=True)

    def perform(self, action: Action) -> None:
        if action.place is None and self.suspend and action.do not in _EVEN_IF_SUSPENDED:
            return
        try:
            getattr(self, f"do_{action.do}")(action.details)
        except Refused as refusal:
            if action.place is not None:
                raise self.scenario.document.error(action.place, str(refusal)) from None

    def _record(self, subtype: str, details: Record, starts: Suspend | None = None) -> None:
        self.timeline.events.append(Event(self.now, subtype, details, starts))
        self.log(subtype, details | {"suspends": True} if starts else details)

    def _true_time(self, time: int) -> str:
        return f"{local(time, self.scenario.zone):%Y-%m-%d %H:%M:%S}"

    def _must_be_running(self) -> None:
        if self.suspend:
            since = self._true_time(self.suspend.start)
            raise Refused(f"the pump is still suspended, since {since}")

    # Basals

    def do_temp_basal(self, details: Details) -> None:
        self._must_be_running()
        if self.automated:
            raise Refused("no temp basal can be set in auto mode")
        self._end_temp()
        ratio = round(details["percent"] / 100, 6) if "percent" in details else None
        self.temp = temp = Temp(self.now + details["for"], details.get("rate"), ratio)
        percent = {} if ratio is None else {"percent": details["percent"]}
        self.log(
            "temp_start", {"rate": self.running().rate, **percent, "programmed": details["for"]}
        )
        self.at(temp.until, lambda: self._end_temp() if self.temp is temp else None)
        self.split()

    def do_cancel_temp(self, _: Details) -> None:
        if not self.temp:
            raise Refused("no temp basal is running")
        self._end_temp()

    def _end_temp(self) -> None:
        if self.temp:
            self.temp = None
            self.log("temp_end", {})

    def do_switch_schedule(self, details: Details) -> None:
        # A scenario that names this pump is taken at its word, and keeps the history that it has.
        if self.scenario.is_fitted and self.pump["temps"].get("blocks_switch"):
            self._end_temp()
        self.program(self.settings._replace(active=details["to"]))
        self.follow_schedule()

    def do_auto_mode(self, details: Details) -> None:
        self._must_be_running()
        self._end_temp()
        mode, until = self.pump["auto_mode"], self.now + details.get("for", LONGEST)
        rates: Iterator[float] = self._wandering_rates()
        if "rates" in details:
            rates = cycle(details["rates"])
        elif mode.get("follows_glucose") and self.scenario.sensor:
            rates = self._rates_by_glucose(self.scenario.sensor.trace)
        self._ticking = token = object()

        def tick() -> None:
            if self._ticking is not token:
                return
            if self.now >= until:
                self.automated = None
                self.log("auto_end", {})
                return
            if not self.suspend:
                self.automated = Delivery("automated", next(rates), name=mode["name"])
                self.log("auto_rate", {"name": mode["name"], "rate": self.automated.rate})
                self.split()
            self.at(min(self.now + mode["interval"], until), tick)

        tick()

    def _wandering_rates(self) -> Iterator[float]:
        step = self.pump["auto_mode"]["step"]
        steps = round(self.scheduled.rate / step)
        while True:
            most = int(min(2.5 * self.scheduled.rate, self.pump["rates"]["most"]) / step)
            steps = max(0, min(steps + self.chance.choice((-1, 0, 0, 1)), most))
            yield round(steps * step, 6)

    def _rates_by_glucose(self, trace: Trace) -> Iterator[float]:
        """Nothing at 80 mg/dL, the scheduled rate at 120, and at most four times that."""
        step = self.pump["auto_mode"]["step"]
        while True:
            factor = min(max((trace.level(self.now) - 80) / 40, 0), 4)
            rate = min(factor * self.scheduled.rate, self.pump["rates"]["most"])
            yield round(int(round(rate / step, 6)) * step, 6)

    # Suspends

    def _stop(self, cause: str, programmed: int | None = None, **more: Any) -> Suspend:
        self._must_be_running()
        by = "automatic" if cause in _BY_THE_PUMP else "manual"
        payload = self.pump.payload("suspended", cause) | more
        self.suspend = Suspend(self.now, cause, by, payload, programmed)
        self.timeline.suspends.append(self.suspend)
        shown: Record = {"by": by, "programmed": programmed} if programmed else {"by": by}
        self.log("suspend", shown | {"details": payload} if payload else shown)
        if not self.pump["temps"]["survives_suspend"]:
            self._end_temp()
        self._ending = None
        self.split()
        return self.suspend

    def restart(self, cause: str, **more: Any) -> None:
        if not (suspend := self.suspend):
            raise Refused("the pump is not suspended")
        if suspend.start == self.now:
            raise Refused("the suspend would last no time at all")
        if suspend.cause == "predicted":
            self.locked_until = self.now + self.pump["predictive_suspend"]["lockout"]
        elif suspend.cause == "low_glucose":
            rules, response = self.pump["low_glucose_suspend"], more.get("user_intervention")
            self.locked_until = self.now + rules["lockout"][response or "restarted"]
            if response == "ignored" and rules["drops_temp_when_ignored"]:
                self._end_temp()
        if cause == "manual" and suspend.cause in ("predicted", "low_glucose"):
            cause = "restarted"
        suspend.end = self.now
        suspend.resumed_by = "automatic" if cause in _BY_THE_PUMP else "manual"
        if suspend.payload:
            suspend.resumed_payload = (
                self.pump.payload("resumed", cause) or {"cause": cause}
            ) | more
        shown = {"details": suspend.resumed_payload} if suspend.payload else {}
        self.log("resume", {"by": suspend.resumed_by, **shown})
        self.suspend = self._ending = None

    def _restart_after(self, length: int | None, cause: str = "manual", **more: Any) -> None:
        self._ending = token = object()
        if length is not None:
            end = partial(self.restart, cause, **more)
            self.at(self.now + length, lambda: end() if self._ending is token else None)

    def _during_suspend(self, delay: int, task: Callable[[], None]) -> None:
        suspend = self.suspend
        self.at(self.now + delay, lambda: task() if self.suspend is suspend else None)

    def do_suspend(self, details: Details) -> None:
        self._stop("manual")
        self._restart_after(details.get("for"))

    def do_resume(self, _: Details) -> None:
        self.restart("manual")

    def do_timed_suspend(self, details: Details) -> None:
        self._stop("manual", details["programmed"])
        self._restart_after(details.get("for"))
        beep = partial(self._other_alarm, self.pump["timed_suspend"]["timer_alarm"])
        self._during_suspend(details["programmed"], beep)

    def _must_be_armed(self) -> None:
        if self.now < self.locked_until:
            until = self._true_time(self.locked_until)
            raise Refused(f"after its last low, the pump will not suspend itself until {until}")

    def do_low_glucose_suspend(self, details: Details) -> None:
        self._must_be_armed()
        rules, response = self.pump["low_glucose_suspend"], details.get("response", "ignored")
        self._stop("low_glucose", threshold=details.get("threshold", USUAL_THRESHOLD))
        self._other_alarm({"alarmText": "low_glucose_suspend"})
        if "for" in details:
            self._restart_after(details["for"])
            return
        self._restart_after(rules["lasts"], "timed_out", user_intervention=response)
        if response == "ignored":
            siren = partial(self._other_alarm, {"alarmText": "low_glucose_siren"})
            self._during_suspend(rules["siren_after"], siren)

    def do_predictive_suspend(self, details: Details) -> None:
        self._must_be_armed()
        self._stop("predicted", threshold=details.get("threshold", USUAL_THRESHOLD))
        if "for" in details:
            self._restart_after(details["for"], "recovered")
        else:
            self._restart_after(self.pump["predictive_suspend"]["lasts"], "timed_out")

    # Alarms and site changes. One that finds the pump suspended decides anew when it resumes.

    def _other_alarm(self, payload: Record) -> None:
        self._record("alarm", {"alarmType": "other", "payload": payload or {"alarmText": "other"}})

    def do_alarm(self, details: Details) -> None:
        fields = {"alarmType": details["type"]}
        if "name" in details or details["type"] == "other":
            fields["payload"] = {"alarmText": details.get("name", "other")[:200]}
        stops = self.pump["alarms"].get(details["type"], "stops") == "stops"
        self._record("alarm", fields, self._stop("alarm") if stops and not self.suspend else None)
        if stops:
            self._restart_after(details.get("for"))

    def _change_reservoir(self, event: str, length: int) -> None:
        started = None if self.suspend else self._stop("reservoir")
        self._record("reservoirChange", {"payload": {"event": event}}, started)
        self._restart_after(length)

    def do_rewind(self, details: Details) -> None:
        length = details.get("for", _SITE_CHANGE)
        self._change_reservoir("rewind", length)
        for fifths, target in ((3, "tubing"), (4, "cannula")):
            prime = {"target": target, "volume": details.get(target, self.pump["rewind"][target])}
            delay = length * fifths // 5 // SECOND * SECOND
            self._during_suspend(delay, partial(self.do_prime, prime))

    def do_prime(self, details: Details) -> None:
        volume = {"volume": details["volume"]} if "volume" in details else {}
        self._record("prime", {"primeTarget": details["target"]} | volume)

    def do_pod_change(self, details: Details) -> None:
        self._change_reservoir("pod_deactivation", details.get("for", _SITE_CHANGE))

    def _warn_of_expiry(self, expiry: int) -> None:
        if (time := expiry - self.pump["pod"]["warns_before_expiry"]) >= self.now:
            self.at(time, partial(self._other_alarm, {"alarmText": "pod_expiring"}))

    def do_pod_expiry(self, details: Details) -> None:
        self.do_alarm({"type": "no_delivery", "name": "pod_expired"})
        if (length := details.get("for")) is not None:
            change = min(length // 2 // SECOND * SECOND + SECOND, _SITE_CHANGE)
            self._during_suspend(length - change, partial(self.do_pod_change, {"for": change}))

    def do_calibration(self, details: Details) -> None:
        self._record(
            "calibration", {"value": details["value"], "units": details.get("units", "mg/dL")}
        )

    # The clock

    def _needs_suspend_for_clock(self) -> bool:
        return self.pump.has("timed_suspend") and self.pump["timed_suspend"]["needed_to_set_clock"]

    def _pause(self) -> None:
        if not self.suspend:
            shortest = min(self.pump["timed_suspend"]["programmed"])
            self.do_timed_suspend({"programmed": shortest, "for": 2 * _AROUND_A_CLOCK_CHANGE})

    def do_set_clock(self, details: Details) -> None:
        if "timezone" in details:
            self.timeline.zones.append((self.now, details["timezone"]))
        right = utc_offset(self.now, zone(self.timeline.zone))
        skew = self.skew + details["by"] if "by" in details else right
        if skew == self.skew:
            raise Refused("the pump's clock is right already; say `by` how much to set it")
        if abs(skew) > 3 * LARGEST_CLOCK_CHANGE:
            raise Refused("the pump's clock would be centuries out")
        if self.timeline.clocks[-1][0] == self.now > self.timeline.start:
            raise Refused("the clock was set at this very moment already")
        if self._needs_suspend_for_clock():
            self._pause()
        change = {
            "from": clock_text(self.now + self.skew),
            "to": clock_text(self.now + skew),
            "agent": details.get("agent", "manual"),
        }
        change |= {"reasons": details["reason"]} if details.get("reason") else {}
        change |= {"timezone": details["timezone"]} if "timezone" in details else {}
        self.skew = skew
        self.timeline.clocks.append((self.now, skew))
        self._record("timeChange", {"change": change})
        self.split(cut_short=False)
        self.follow_schedule()
