"""The `pipewarden` command. Its modules import heavy libraries late, so that --help answers at once."""

import os
import sys
from typing import NoReturn

import click

from pipewarden import __version__

from ._launcher import numba_cache
from .assess import assess
from .backtest import backtest
from .backup import backup
from .bridge import bridge
from .faulttree import faulttree
from .match import match
from .place_sensors import place_sensors
from .pomdp import pomdp
from .read import read
from .restore import restore
from .schedule import schedule
from .serve import serve
from .token import token
from .up import up
from .verify import verify

__all__ = ["main"]


@click.group(
    commands=[
        assess,
        backtest,
        backup,
        bridge,
        faulttree,
        match,
        place_sensors,
        pomdp,
        read,
        restore,
        schedule,
        serve,
        token,
        up,
        verify,
    ],
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.version_option(__version__, prog_name="pipewarden", message="%(prog)s %(version)s")
@click.pass_context
def _commands(context: click.Context) -> None:
    """Integrity management for gas pipelines."""
    if context.invoked_subcommand is None:
        click.echo(context.get_help())


def _fail(message: str, status: int) -> NoReturn:
    click.echo("Error: " + " ".join(line.strip() for line in message.splitlines()), err=True)
    sys.exit(status)


def main() -> NoReturn:
    """Run a command. Whatever goes wrong becomes one line on standard error."""
    try:
        numba_cache.ensure_writable()
        status = _commands.main(prog_name="pipewarden", standalone_mode=False)
    except click.UsageError as error:
        path = error.ctx.command_path if error.ctx else "pipewarden"
        _fail(f"{error.format_message()} (see `{path} --help`)", error.exit_code)
    except click.ClickException as error:
        _fail(error.format_message(), error.exit_code)
    except click.Abort:
        _fail("Interrupted.", 130)
    except Exception as error:
        if os.environ.get("PIPEWARDEN_TRACEBACK"):
            raise
        if isinstance(error, OSError):
            _fail(str(error), 1)
        _fail(f"Unexpected {type(error).__name__}: {error} (PIPEWARDEN_TRACEBACK=1 shows where)", 1)
    sys.exit(status)
