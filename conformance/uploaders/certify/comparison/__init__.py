"""Holds what an account holds of one pump to what that pump did. Both are read as ledgers."""

from collections.abc import Iterator

from conformance.uploaders.certify.comparison.clocks import clock_faults
from conformance.uploaders.certify.comparison.delivery import delivery_faults
from conformance.uploaders.certify.comparison.events import event_faults
from conformance.uploaders.certify.comparison.faults import Fault
from conformance.uploaders.certify.comparison.sides import Holdings, Truth

__all__ = ["Fault", "Holdings", "Truth", "compare"]


def compare(truth: Truth, stored: Holdings) -> Iterator[Fault]:
    yield from delivery_faults(truth, stored)
    yield from event_faults(truth, stored)
    yield from clock_faults(truth, stored)
