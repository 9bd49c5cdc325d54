"""What the `tidecheck_server` fixture gives."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from conformance.backends.endpoints.curl import TOKEN_HEADER
from conformance.backends.endpoints.deadline import DeadlineSession
from conformance.records import Record, Rules
from reference_impl import Service
from reference_impl.server import create_app, running


@dataclass(frozen=True)
class ReferenceServer:
    url: str
    username: str
    password: str = field(repr=False)
    user_id: str
    token: str = field(repr=False)
    _service: Service = field(repr=False)

    def stored(self) -> list[Record]:
        """What the read route returns for this account."""
        return self._service.read(self.user_id)


@contextmanager
def reference_server(rules: Rules) -> Iterator[ReferenceServer]:
    service = Service(rules=rules)
    login = "tidecheck", "any-password"
    with running(create_app(service)) as url:
        with DeadlineSession() as session:
            reply = session.post(f"{url}/auth/login", auth=login, timeout=30)
        user_id, token = reply.json()["userid"], reply.headers[TOKEN_HEADER]
        yield ReferenceServer(url, *login, user_id, token, service)
