"""A history boiled down to what its picture needs."""

from conformance.records import Record


class Timeline:
    def __init__(self, title: str) -> None:
        self.title = title
        self.records: list[Record] = []
        self.pins: list[tuple[int, str]] = []

    def add(self, record: Record) -> None:
        """Take one record, in any order and any form, valid or not."""
        self.records.append(record)

    def pin(self, time_ms: int, result_id: str) -> None:
        """Mark where the result with this id occurred."""
        self.pins.append((time_ms, result_id))
