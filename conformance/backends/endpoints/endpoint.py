"""What the suite needs of a service, whatever its transport."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Literal, Protocol

from conformance.records import Api, Record
from conformance.verdict.results import CannotJudge

Answer = Literal[
    "accepted",
    "rejected",
    "crashed",
    # Only an endpoint with Tidepool's routes gives these.
    "unauthenticated",
    "forbidden",
    "not-found",
    "conflict",
    "too-large",
    "unsupported",
]


class EndpointError(CannotJudge):
    """No usable answer: a timeout, a refused login, a reply that is not the API's."""


class NoReply(EndpointError):
    """The service took the request, and the time for its reply ran out."""


@dataclass(frozen=True)
class Reply:
    """How a service answered a request. `rejected` means refused for its content."""

    answer: Answer
    detail: str = ""  # shown beside a failure
    pointers: tuple[str, ...] | None = None  # platform: the faults; None if the transport has none
    duplicates: tuple[int, ...] | None = None  # jellyfish: indexes of repeats; None likewise
    upload_id: str | None = None  # the id that the service gave this upload, if it gives one
    curl: str = ""
    status: int | None = None  # HTTP's, if that is the transport
    body: Any = None  # parsed, likewise


class Endpoint(Protocol):
    """A service under test. With more than one job, it is called from several threads."""

    @property
    def api(self) -> Api: ...

    def send(self, records: Sequence[Any], device_id: str) -> Reply:
        """Upload one batch in full, so that whatever is kept of it becomes readable."""

    def read(self, device_id: str | None) -> list[Record]:
        """What is stored for one device, or with `None` for the whole account."""
