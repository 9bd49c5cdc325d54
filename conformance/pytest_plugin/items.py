"""The suite's cases as pytest items."""

import warnings
from collections.abc import Generator, Iterator, Sequence
from pathlib import Path
from typing import Any

import pytest

from .client import CannotJudge, Remote

NAME = "tidecheck"


class ConformanceWarning(UserWarning):
    """A broken `should`."""


def named_case(argument: str, config: pytest.Config) -> str | None:
    """The case in an id as pytest prints it, from any folder. Empty for the whole suite."""
    path, _, case = argument.partition("::")
    place = config.invocation_params.dir / path
    is_ours = path == NAME or place.resolve() == (config.rootpath / NAME).resolve()
    return case if is_ours and (case or not place.exists()) else None


class SuitePlugin:
    """Registered only when the suite is asked for."""

    def __init__(self, config: pytest.Config) -> None:
        self._config = config
        self._cases = [named_case(argument, config) for argument in getattr(config, "args", ())]
        self._suite: Remote | None = None
        self._remarks: list[str] = []

    def pytest_report_header(self) -> str:
        target = "the reference" if self._config.option.tidecheck_url is None else "--tidecheck-url"
        return f"{NAME}: testing {target}, by the {self._config.option.tidecheck_rules} rules"

    @pytest.hookimpl(wrapper=True)
    def pytest_collection(self) -> Generator[None, object, object]:
        """pytest would look for a file with the name of the suite."""
        given = self._config.args
        self._config.args = [each for each in given if named_case(each, self._config) is None]
        try:
            return (yield)
        finally:
            self._config.args = given

    @pytest.hookimpl(wrapper=True)
    def pytest_make_collect_report(
        self, collector: pytest.Collector
    ) -> Generator[None, pytest.CollectReport, pytest.CollectReport]:
        report = yield
        if isinstance(collector, pytest.Session):
            report.result.append(Suite.from_parent(collector, name=NAME, nodeid=NAME, plugin=self))
        return report

    def open(self) -> tuple[Remote, list[tuple[str, Sequence[str]]]]:
        """The suite, and the id and the requirements of each case that is wanted."""
        options = {
            name.removeprefix("tidecheck_"): value
            for name, value in vars(self._config.option).items()
            if name.startswith("tidecheck_")
        }
        self._suite = self._suite or Remote(self._config, "suite", options)
        cases = dict(self._suite.ask("cases"))
        named = [case for case in self._cases if case is not None]
        if unknown := [id for id in named if id and id not in cases]:
            raise CannotJudge(
                f"there is no case {unknown[0]!r} among those that the --tidecheck options select"
            )
        wanted = dict.fromkeys(named) if named and all(named) else cases
        return self._suite, [(id, cases[id]) for id in wanted]

    def pytest_sessionfinish(self) -> None:
        if self._suite:
            self._remarks += self._suite.ask("close")
        getattr(self._config, "workeroutput", {})[NAME] = self._remarks

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: Any) -> None:
        self._remarks += getattr(node, "workeroutput", {}).get(NAME, [])

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        for line in dict.fromkeys(self._remarks):
            terminalreporter.write_line(f"{NAME}: {line}")


class Suite(pytest.Collector):
    def __init__(self, *, plugin: SuitePlugin, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self._plugin = plugin

    def collect(self) -> Iterator[pytest.Item]:
        try:
            suite, cases = self._plugin.open()
        except CannotJudge as error:
            raise self.CollectError(str(error)) from None
        for id, requirements in cases:
            item = CaseItem.from_parent(self, name=id, suite=suite)
            item.extra_keyword_matches.update(requirements)
            yield item


class CaseItem(pytest.Item):
    def __init__(self, *, suite: Remote, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self._suite = suite

    def setup(self) -> None:
        if obstacle := self._suite.ask("obstacle", self.name):
            pytest.fail(obstacle, pytrace=False)

    def runtest(self) -> None:
        results = self._suite.ask("run", self.name)
        failing = {"fail", "error", *(["warn"] if self.config.option.tidecheck_strict else [])}
        if failures := [text for outcome, text in results if outcome in failing]:
            pytest.fail("\n\n".join(failures), pytrace=False)
        for outcome, text in results:
            if outcome == "warn":
                warnings.warn(text, ConformanceWarning, stacklevel=1)
        outcome, text = results[0]
        if outcome == "known":
            pytest.xfail(text)
        if outcome == "skip":
            pytest.skip(text)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path / NAME, 0, self.name
