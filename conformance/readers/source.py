"""The records of one file, and where in it each one is."""

from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from conformance.results import Location


class Flaw(NamedTuple):
    """Something wrong with a record's text that its value does not show."""

    at: int
    kind: str  # not-json or repeated-key
    message: str


@dataclass
class Source:
    name: str
    records: Sequence[Any]
    line_of: Callable[[int], int | None] = lambda _: None
    description: str = "records"
    is_table: bool = False  # every row has every column
    is_export: bool = False  # so it is stored data, and parts of it are lost
    cut_short: bool = False
    flaws: list[Flaw] = field(default_factory=list)  # complete once the records have been gone over
    part_of: Callable[[int], str] | None = None  # such as "on the sheet Basal"
    left_out: Container[int] = ()  # judged one by one, but no part of any stream

    def locate(self, index: int) -> Location:
        return Location(self.name, self.line_of(index), index)

    def sample(self, most: int = 3000) -> Iterator[dict[str, Any]]:
        """Records from all over the file."""
        # An odd stride, so that a file that alternates two kinds shows both.
        picked = (
            self.records[n] for n in range(0, len(self.records), len(self.records) // most | 1)
        )
        return (record for record in picked if isinstance(record, dict))
