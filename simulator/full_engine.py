"""The actions beyond basals and device events: boluses, fingersticks, settings and overrides."""

from typing import Any

from simulator.actions import LONGEST_OVERRIDE
from simulator.boluses import Boluses
from simulator.delivery import Refused
from simulator.engine import Details, Engine
from simulator.scenario import Scenario
from simulator.settings import Settings
from simulator.timeline import Item, Record, Suspend, Timeline


class FullEngine(Engine):
    def __init__(
        self, scenario: Scenario, settings: Settings, timeline: Timeline, seed: int
    ) -> None:
        super().__init__(scenario, settings, timeline, seed)
        self._boluses = Boluses(self)
        self._override: tuple[int, int | None, Record] | None = None  # start, programmed, fields
        self.at(self.now, self._record_settings)

    def _note(self, event: str, kind: str, fields: Record) -> None:
        self.log(event, fields)
        self.timeline.items.append(Item(self.now, self.now, {"type": kind, **fields}))

    # Boluses

    def _stop(self, cause: str, programmed: int | None = None, **more: Any) -> Suspend:
        self._boluses.interrupt()
        return super()._stop(cause, programmed, **more)

    def do_bolus(self, details: Details) -> None:
        self._must_be_running()
        parts = (details.get(key, 0) for key in ("normal", "extended", "for"))
        self._boluses.start(*parts, automated=details.get("automated", False))

    def do_wizard(self, details: Details) -> None:
        self._must_be_running()
        wizard = self._boluses.calculate(
            self.settings, details.get("carbs"), details.get("glucose")
        )
        if not (dose := details.get("dose", wizard["recommended"]["net"])):
            raise Refused("the calculator recommends no insulin; give a `dose` to overrule it")
        extended = self.pump.whole_pulses(dose * details.get("extended_percent", 0) / 100)
        self._boluses.start(
            round(dose - extended, 6), extended, details.get("for", 0), wizard=wizard
        )

    def do_cancel_bolus(self, _: Details) -> None:
        if not self._boluses.running:
            raise Refused("no bolus is being delivered")
        self._boluses.interrupt()

    def do_fingerstick(self, details: Details) -> None:
        reading = {"value": details["value"], "units": details.get("units", "mg/dL")}
        self._note("smbg", "smbg", {"subType": details.get("entered", "manual"), **reading})

    # Settings

    def _record_settings(self) -> None:
        self._note("settings", "pumpSettings", self.settings.fields())

    def program(self, settings: Settings) -> None:
        is_change = settings != self.settings
        super().program(settings)
        if is_change:
            self._record_settings()

    def do_change_settings(self, details: Details) -> None:
        schedules = {**self.settings.schedules, **details.get("schedules", {})}
        self.program(self.settings._replace(**{**details, "schedules": schedules}))
        if self.settings.active in details.get("schedules", {}):
            self.follow_schedule()

    def do_override(self, details: Details) -> None:
        self._end_override()
        fields = {"overrideType": details["type"], "method": details.get("method", "manual")}
        if "target" in details:
            low, high = details["target"]
            fields |= {"bgTarget": {"low": low, "high": high}, "units": {"bg": "mg/dL"}}
        programmed = details.get("for")
        self._override = override = self.now, programmed, fields
        self.log("override_start", fields | ({"programmed": programmed} if programmed else {}))
        until = self.now + (programmed or LONGEST_OVERRIDE)
        self.at(until, lambda: self._end_override() if self._override is override else None)

    def do_cancel_override(self, _: Details) -> None:
        if not self._override:
            raise Refused("no override is on")
        self._end_override()

    def _end_override(self) -> None:
        if not self._override:
            return
        (start, programmed, details), self._override = self._override, None
        fields = {"type": "deviceEvent", "subType": "pumpSettingsOverride", **details}
        fields["duration"] = self.now - start
        if programmed and programmed > self.now - start:
            fields["expectedDuration"] = programmed
        self.log("override_end", {})
        self.timeline.items.append(Item(start, self.now, fields))
