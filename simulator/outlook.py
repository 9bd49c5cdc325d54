"""What the pump showed and had planned at any moment, which no single record says."""

from bisect import bisect_right
from collections import defaultdict
from operator import attrgetter, itemgetter

from scenarios.units import DAY, MINUTE, utc_offset, zone
from simulator.bootstrap import Offsets, stretches
from simulator.pump import Pump
from simulator.timeline import LogEntry, Record, Timeline


class Outlook:
    """Times are true. Before the history its first state holds, and after it the last."""

    def __init__(self, timeline: Timeline, pump: Pump) -> None:
        self._timeline, self._pump = timeline, pump
        self._offsets = stretches(timeline)
        self._logged: dict[str, list[LogEntry]] = defaultdict(list)
        for entry in timeline.log:
            self._logged[entry.event].append(entry)

    @property
    def zones(self) -> list[str]:
        return [name for _, name in self._timeline.zones]

    def offsets(self, time: int) -> Offsets:
        return self._offsets[_in_force(self._timeline.clocks, time)]

    def zone_offset(self, time: int) -> int:
        """In minutes, where the wearer was, whatever the pump showed."""
        zones, time = self._timeline.zones, min(max(time, self._timeline.start), self._timeline.end)
        return utc_offset(time, zone(zones[_in_force(zones, time)][1])) // MINUTE

    def basal_settings(self, time: int) -> Record:
        settings = self._timeline.basal_settings
        return settings[_in_force(settings, time)][1]

    def planned_ends(self, delivery_type: str, time: int) -> list[int]:
        """When a basal that was running then would have ended, for each way of cutting it."""
        if delivery_type == "scheduled":
            return self._boundaries(time)
        event = {"temp": "temp_start", "suspend": "suspend"}.get(delivery_type, "auto_rate")
        if not (count := bisect_right(self._logged[event], time, key=attrgetter("time"))):
            return []
        began = self._logged[event][count - 1]
        if event == "auto_rate":
            return [began.time + self._pump["auto_mode"]["interval"]]
        if "programmed" not in began.details:
            return []
        until = began.time + began.details["programmed"]
        return [until, *(each for each in self._boundaries(time) if each < until)]

    def _boundaries(self, time: int) -> list[int]:
        """The end of this slot of the schedule, and of those after it that have the same rate."""
        settings = self.basal_settings(time)
        table = settings["basalSchedules"][settings["activeSchedule"]]
        of_day = (time + self.offsets(time).skew()) % DAY
        current = bisect_right(table, of_day, key=itemgetter("start")) - 1
        ends = []
        for number in range(current + 1, current + 1 + len(table)):
            days, slot = divmod(number, len(table))
            ends.append(time - of_day + days * DAY + table[slot]["start"])
            if table[slot]["rate"] != table[current]["rate"]:
                break
        return ends


def _in_force(
    changes: list[tuple[int, int]] | list[tuple[int, str]] | list[tuple[int, Record]], time: int
) -> int:
    return max(bisect_right(changes, time, key=itemgetter(0)) - 1, 0)
