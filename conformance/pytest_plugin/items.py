"""The suite's cases as pytest items."""

import warnings
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import pytest

from conformance.backends.cases.case import Case
from conformance.backends.runner.baseline import Baseline
from conformance.backends.runner.connection import Connection
from conformance.backends.runner.runner import Runner
from conformance.backends.suite.catalogue import all_cases, choose
from conformance.records import APIS, Api
from conformance.reports.text import detail
from conformance.verdict.results import CannotJudge, Result
from scenarios.textfile import InputError


class ConformanceWarning(UserWarning):
    """A broken `should`."""


class Suite(pytest.Collector):
    """Connects on first use, so each xdist worker has its own login and deletes its own data."""

    def collect(self) -> Iterator[pytest.Item]:
        options = {k.removeprefix("tidecheck_"): v for k, v in vars(self.config.option).items()}
        apis = [options["api"]] if options["api"] else APIS
        try:
            self._connection = Connection.from_options(options["rules"], options)
            self.known = Baseline(options["baseline"])
            cases = choose(all_cases(options["cases"]), apis, options["rules"], options["select"])
        except (CannotJudge, InputError) as error:
            raise self.CollectError(str(error)) from None
        self._runners: dict[Api, Runner | str] = {}
        self._opened = ExitStack()
        self._notes: list[str] = []
        self.config.add_cleanup(self._opened.close)
        for case in cases:
            yield CaseItem.from_parent(self, name=case.id, case=case)

    def runner(self, api: Api) -> Runner:
        if api not in self._runners:
            try:
                opened = self._opened.enter_context(self._connection.open(api, self._notes))
                self._runners[api] = Runner(*opened, reproduce=self._connection.reproduce)
            except CannotJudge as error:
                self._runners[api] = f"could not judge: {error}"
        runner = self._runners[api]
        if isinstance(runner, str):
            pytest.fail(runner, pytrace=False)
        return runner


class CaseItem(pytest.Item):
    def __init__(self, *, case: Case, parent: Suite, **kwargs: Any) -> None:
        super().__init__(parent=parent, **kwargs)
        self._case, self._suite = case, parent
        self.extra_keyword_matches.update(case.requirements)

    def setup(self) -> None:
        self._runner = self._suite.runner(self._case.api)

    def runtest(self) -> None:
        had_warned = bool(self._runner.added_fields)
        self._conclude(self._runner.run_one(self._case))
        for result in [] if had_warned else self._runner.warnings():
            self._conclude(result)

    def _conclude(self, result: Result) -> None:
        result = self._suite.known.apply(result)
        if result.outcome == "known":
            pytest.xfail(result.message)
        if result.outcome == "warn":
            warnings.warn("\n".join(detail(result)), ConformanceWarning, stacklevel=1)
        elif result.outcome != "pass":
            pytest.fail("\n".join(detail(result)), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path / "tidecheck", 0, self.name
