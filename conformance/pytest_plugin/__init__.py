"""The pytest plugin. Until an option or a fixture asks for it, it loads and does nothing."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from os import PathLike
from typing import TYPE_CHECKING

import pytest

from conformance.records import APIS, RULES

if TYPE_CHECKING:
    from conformance.pytest_plugin.server import ReferenceServer
    from simulator import History


def pytest_addoption(parser: pytest.Parser) -> None:
    add = parser.getgroup("tidecheck", "Tidepool conformance suite").addoption
    add("--tidecheck", action="store_true", help="Run the suite against the reference.")
    add("--tidecheck-url", metavar="URL", help="Run the suite against this service.")
    add("--tidecheck-api", choices=APIS, help="The API behind the URL.")
    add("--tidecheck-rules", choices=RULES, default="documented")
    add("--tidecheck-select", action="append", default=[], metavar="GLOB")
    add("--tidecheck-cases", action="append", default=[], metavar="PATH")
    add("--tidecheck-baseline", metavar="FILE")
    add("--tidecheck-read-url", metavar="URL")
    add("--tidecheck-login-url", metavar="URL")
    add("--tidecheck-prefix", metavar="PATH")
    add("--tidecheck-ca-bundle", metavar="PATH")
    add("--tidecheck-timeout", type=float, metavar="SECONDS")
    add("--tidecheck-settle", type=float, metavar="SECONDS")
    add("--tidecheck-allow-existing-data", action="store_true")


def pytest_configure(config: pytest.Config) -> None:
    if config.getoption("tidecheck_url") is not None and not config.getoption("tidecheck_api"):
        raise pytest.UsageError("--tidecheck-url needs --tidecheck-api")


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report(
    collector: pytest.Collector,
) -> Generator[None, pytest.CollectReport, pytest.CollectReport]:
    report = yield
    option = collector.config.option
    asked = option.tidecheck or option.tidecheck_url is not None
    if asked and isinstance(collector, pytest.Session):
        from conformance.pytest_plugin.items import Suite

        report.result.append(Suite.from_parent(collector, name="tidecheck", nodeid="tidecheck"))
    return report


@pytest.fixture
def tidecheck_server(request: pytest.FixtureRequest) -> Iterator[ReferenceServer]:
    """An empty reference service on loopback, with one account.

    It follows --tidecheck-rules, or the rules given by indirect parametrization.
    """
    from conformance.pytest_plugin.server import reference_server

    rules = getattr(request, "param", request.config.option.tidecheck_rules)
    with reference_server(rules) as server:
        yield server


@pytest.fixture(scope="session")
def tidecheck_history() -> Callable[..., History]:
    """A function `(scenario="everyday-530g", *, seed=None, length=None)` that gives a History."""
    from simulator import load_scenario, simulate

    def history(
        scenario: str | PathLike[str] = "everyday-530g",
        *,
        seed: int | None = None,
        length: str | None = None,
    ) -> History:
        return simulate(load_scenario(str(scenario)), seed=seed, length=length)

    return history
