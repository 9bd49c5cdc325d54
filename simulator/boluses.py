"""Boluses as they are delivered over time, and the calculator that recommends them."""

import math
from collections import deque
from dataclasses import dataclass
from itertools import count

from scenarios.units import DAY, HOUR, MINUTE, SECOND
from simulator.delivery import Machine, Refused
from simulator.settings import Settings
from simulator.timeline import Item, Record

_INSULIN_ACTS_FOR = 4 * HOUR


@dataclass(slots=True, eq=False)
class _Bolus:
    number: int
    start: int
    subtype: str
    normal: float
    normal_end: int
    extended: float
    length: int  # of the extended part, which is counted from the start
    wizard: Record | None


def bolus_subtype(normal: float, extended: float) -> str:
    return "dual/square" if normal and extended else "square" if extended else "normal"


class Boluses:
    def __init__(self, machine: Machine) -> None:
        self._machine, self._pump = machine, machine.pump
        self._numbers = count(1)
        self._recent: deque[tuple[int, float]] = deque()
        self.running: list[_Bolus] = []

    def start(
        self,
        normal: float,
        extended: float = 0,
        length: int = 0,
        *,
        automated: bool = False,
        wizard: Record | None = None,
    ) -> None:
        machine, now = self._machine, self._machine.now
        if any(now < other.normal_end or (extended and other.extended) for other in self.running):
            raise Refused("the bolus before is still being delivered")
        subtype = "automated" if automated else bolus_subtype(normal, extended)
        takes = math.ceil(round(normal / self._pump["boluses"]["per_minute"] * 60, 6)) * SECOND
        length = length if extended else 0
        bolus = _Bolus(
            next(self._numbers), now, subtype, normal, now + takes, extended, length, wizard
        )
        self.running.append(bolus)
        shown = {"normal": normal, "extended": extended, "programmed": length, "wizard": wizard}
        known = {key: value for key, value in shown.items() if value}
        machine.log("bolus_start", {"number": bolus.number, "subType": subtype, **known})
        machine.at(now + max(takes, length), lambda: self._end(bolus))

    def interrupt(self) -> None:
        for bolus in list(self.running):
            self._end(bolus)

    def _end(self, bolus: _Bolus) -> None:
        if bolus not in self.running:
            return
        self.running.remove(bolus)
        now, pump = self._machine.now, self._pump
        normal, extended, length = bolus.normal, bolus.extended, bolus.length
        if now < bolus.normal_end:
            normal = pump.whole_pulses(pump["boluses"]["per_minute"] * (now - bolus.start) / MINUTE)
            extended = length = 0
        elif now < bolus.start + bolus.length:
            length = now - bolus.start
            extended = pump.whole_pulses(bolus.extended * length / bolus.length)

        given: Record = {"normal": normal} if bolus.normal else {}
        given |= {"extended": extended, "duration": length} if bolus.extended else {}
        self._machine.log("bolus_end", {"number": bolus.number, **given})
        fields = {"type": "bolus", "subType": bolus.subtype, **given}
        if normal < bolus.normal:
            fields["expectedNormal"] = bolus.normal
        if length < bolus.length:
            fields |= {"expectedExtended": bolus.extended, "expectedDuration": bolus.length}
        self._machine.timeline.items.append(Item(bolus.start, now, fields, bolus.wizard))
        self._recent.append((bolus.start, normal + extended))

    def calculate(self, settings: Settings, carbs: int | None, glucose: float | None) -> Record:
        """A wizard's fields. Insulin on board lessens a correction, never the dose for food."""
        of_day = (self._machine.now + self._machine.skew) % DAY
        ratio, sensitivity = settings.carb_ratio.at(of_day), settings.sensitivity.at(of_day)
        (low, high), on_board = settings.target, self._on_board()
        for_food = (carbs or 0) / ratio
        correction = (glucose - min(max(glucose, low), high)) / sensitivity if glucose else 0
        net = for_food + (max(correction - on_board, 0) if correction > 0 else correction)
        most = self._pump["boluses"]["most"]
        inputs = {"carbInput": carbs, "bgInput": glucose}
        return {key: value for key, value in inputs.items() if value is not None} | {
            "units": "mg/dL",
            "insulinCarbRatio": ratio,
            "insulinSensitivity": sensitivity,
            "bgTarget": {"low": low, "high": high},
            "insulinOnBoard": on_board,
            "recommended": {
                "carb": round(min(for_food, 100), 2),
                "correction": round(correction, 2),
                "net": self._pump.whole_pulses(min(max(net, 0), most)),
            },
        }

    def _on_board(self) -> float:
        now, recent = self._machine.now, self._recent
        while recent and now - recent[0][0] >= _INSULIN_ACTS_FOR:
            recent.popleft()
        left = (units * max(1 - (now - time) / _INSULIN_ACTS_FOR, 0) for time, units in recent)
        return round(min(sum(left), 250), 2)
