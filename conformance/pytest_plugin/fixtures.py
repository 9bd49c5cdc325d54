"""What the fixtures give."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from .client import Remote

Record = dict[str, Any]


@dataclass(frozen=True)
class ReferenceServer:
    url: str
    username: str
    password: str = field(repr=False)
    user_id: str
    token: str = field(repr=False)
    _server: Remote = field(repr=False)

    def stored(self) -> list[Record]:
        """What the read route returns for this account."""
        records: list[Record] = self._server.ask("stored")
        return records


@dataclass(frozen=True)
class Upload:
    records: list[Record]
    stored: list[Record]
    deleted: list[str]


class History:
    """Stands in for `simulator.History` in a project that does not import our packages."""

    def __init__(self, history: Remote) -> None:
        self._history = history

    @property
    def device_id(self) -> str:
        return str(self._history.ask("device_id"))

    @property
    def scope(self) -> str:
        return str(self._history.ask("scope"))

    def records(self, form: str = "platform") -> list[Record]:
        return list(self._history.ask("records", form))

    def stream(self, form: str) -> Iterator[Record]:
        return iter(self.records(form))

    def uploads(self, api: str) -> list[Upload]:
        return [Upload(**each) for each in self._history.ask("uploads", api)]

    def insulin_per_day(self) -> dict[str, float]:
        return dict(self._history.ask("insulin_per_day"))

    def bolus_per_day(self) -> dict[str, float]:
        return dict(self._history.ask("bolus_per_day"))
