"""`tidecheck serve`"""

from __future__ import annotations

import signal
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import click

from conformance.cli.options import rules_option, verdict_options, wants_charts
from conformance.records import Rules

if TYPE_CHECKING:
    from reference_impl.server import Exchange


@click.command("serve")
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=8009,
    show_default=True,
    help="0: any free one.",
)
@click.option("--host", default="127.0.0.1", show_default=True, help="Any other needs --accounts.")
@click.option(
    "--accounts", metavar="FILE", help="Let only these log in: a name:password on each line."
)
@rules_option
@verdict_options
def command(port: int, host: str, accounts: str | None, rules: Rules, reports: list[Path]) -> None:
    """Serve the reference: both APIs, from memory.

    With --report, judge what is uploaded, and write the reports on stopping.
    """
    from conformance.backends.endpoints.target import is_loopback_host

    if not is_loopback_host(host) and not accounts:
        raise click.UsageError(f"anyone who can reach {host!r} could log in; name the --accounts")
    passwords = _read_accounts(accounts) if accounts else None
    if not reports:
        _serve(host, port, rules, passwords, None)
        return

    from conformance.cli.verdict import judging
    from conformance.reports.terminal import print_result
    from conformance.uploaders.watch.live import Watcher

    with judging("serve", reports, shown=True, inputs=filter(None, [accounts])) as report:
        report.about["rules"] = rules
        watcher = Watcher(rules, print_result)
        _serve(host, port, rules, passwords, watcher.observe)
        watcher.finish(report, timelines=wants_charts(reports))


def _serve(
    host: str,
    port: int,
    rules: Rules,
    passwords: dict[str, str] | None,
    observer: Callable[[Exchange], None] | None,
) -> None:
    from conformance.memory import collect_garbage_rarely
    from conformance.verdict.results import CannotJudge
    from reference_impl import Service
    from reference_impl.server import create_app, running

    stops = signal.SIGINT, signal.SIGTERM
    for stop in stops:  # a shell starts a background job with SIGINT ignored
        signal.signal(stop, signal.default_int_handler)
    collect_garbage_rarely()
    app = create_app(Service(rules), passwords, observer)
    try:
        with running(app, host, port) as url, suppress(KeyboardInterrupt):
            click.echo(f"Serving the {rules} rules at {url} (Ctrl-C stops)")
            while True:
                time.sleep(3600)
    except OSError as error:
        raise CannotJudge(f"cannot listen on {host}:{port}: {error.strerror or error}") from None


def _read_accounts(path: str) -> dict[str, str]:
    from scenarios.textfile import InputError, read_text

    passwords = {}
    for number, line in enumerate(read_text(path).split("\n"), 1):
        name, _, password = (part.strip() for part in line.partition(":"))
        if not line.strip() or name.startswith("#"):
            continue
        if not name or not password or name in passwords:
            raise InputError(path, "expected name:password, with a name not used before", number)
        passwords[name] = password
    if not passwords:
        raise InputError(path, "there are no accounts here")
    return passwords
