"""The `tidecheck` command. Each subcommand is a module that imports what is heavy when it runs."""

import io
import os
import sys
from importlib import import_module

import click

from conformance.memory import release_frames

_COMMANDS = (
    "run",
    "serve",
    "simulate",
    "check",
    "certify",
    "fuzz",
    "examples",
    "replay",
    "list",
    "explain",
)


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        command: click.Command = import_module(f"{__name__}.{cmd_name}").command
        return command


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="tidepool-conformance")
def tidecheck() -> None:
    """Check services, uploaders and documents against Tidepool's pump data model.

    Exit 0: conforms. Exit 1: does not. Exit 2: could not judge.
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    # Exit 1 is a verdict, so no mishap may end with it, as click's and Python's own would.
    try:
        with tidecheck.make_context("tidecheck", sys.argv[1:]) as context:
            tidecheck.invoke(context)
        sys.stdout.flush()
        return
    except click.exceptions.Exit as stop:
        sys.exit(stop.exit_code)
    except click.ClickException as error:
        error.show()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except (Exception, KeyboardInterrupt) as error:
        release_frames(error)
        from conformance.cli.verdict import describe
        from conformance.reports.text import printable

        click.echo(f"Error: {printable(describe(error))}", err=True)
    sys.exit(2)
