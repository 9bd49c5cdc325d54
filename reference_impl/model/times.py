"""Moments, however they are spelt. Which spellings are allowed is for the schemas to say."""

import re
from datetime import UTC, datetime, timedelta

ZERO_TIME = datetime.min.replace(tzinfo=UTC)  # Go takes it for no time

_parse = datetime.fromisoformat
_LOOSE = re.compile(
    r"(\d{4})-(\d\d)-(\d\d)[Tt ](\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d+))?)?(?:Z|([-+])(\d\d):(\d\d))",
    re.ASCII,
)


def moment(time: str) -> datetime:
    """In UTC, cut to milliseconds. A day or an hour past its end rolls over, as in JavaScript."""
    if not (parts := _LOOSE.fullmatch(time)):
        raise ValueError(f"{time!r:.60} is not a time with a zone")
    year, month, day, hour, minute, second = (int(part or 0) for part in parts.groups()[:6])
    offset = int(parts[9] or 0) * 60 + int(parts[10] or 0)
    minute += offset if parts[8] == "-" else -offset
    milliseconds = int((parts[7] or "")[:3].ljust(3, "0"))
    try:
        return datetime(year, month, 1, tzinfo=UTC) + timedelta(
            days=day - 1, hours=hour, minutes=minute, seconds=second, milliseconds=milliseconds
        )
    except OverflowError:
        raise ValueError(f"{time} lies outside the years 1 to 9999") from None


def canonical(time: str) -> str:
    """The stored spelling of a valid time: UTC with milliseconds. It sorts as text."""
    return time if len(time) == 24 and time[19] == "." else spell(moment(time))


def spell(when: datetime) -> str:
    return when.isoformat(timespec="milliseconds").replace("+00:00", "Z")


def without_zeros(time: str) -> str:
    """A canonical time as Go prints it."""
    return time[:-1].rstrip("0").rstrip(".") + "Z"


def milliseconds_between(earlier: str, later: str) -> int:
    """Of two canonical times."""
    return round((_parse(later) - _parse(earlier)).total_seconds() * 1000)


def now() -> str:
    return spell(datetime.now(UTC))
