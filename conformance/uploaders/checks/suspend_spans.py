"""The time that each suspend takes up, for the checks that hold other records against it."""

from collections.abc import Iterator

from conformance.uploaders.checks.harm import SUSPEND_TOLERANCE
from conformance.uploaders.ledger import Stream
from conformance.uploaders.ledger.entries import Suspend

_NEVER = 2**63


def spans_of_suspends(stream: Stream) -> Iterator[tuple[Suspend, float, float]]:
    """Each with its end, and the margin for its edges. An open one lasts until the next."""
    limits = [suspend.start for suspend in stream.suspends[1:]] + [_NEVER]
    for suspend, limit in zip(stream.suspends, limits, strict=False):
        if not suspend.is_unreadable:  # else its own finding says enough
            end = limit if suspend.end is None else min(suspend.end, limit)
            slack = stream.slack(suspend.start, suspend.start if suspend.end is None else end)
            yield suspend, end, SUSPEND_TOLERANCE + slack
