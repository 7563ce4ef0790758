"""`pipewarden up`: the whole platform on one machine."""

import json
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import click

from ._launcher.data_dir import DataDir
from ._launcher.errors import Interrupted
from ._launcher.signals import stop_signals_deferred
from ._options import data_dir_option, json_option

if TYPE_CHECKING:
    from ._launcher.launch import Ready

__all__ = ["up"]


def _say(text: str, *, err: bool = False) -> None:
    with suppress(OSError):  # a closed terminal or pipe must not cut the shutdown short
        click.echo(text, err=err)


def _as_json(ready: "Ready", demo: bool) -> str:
    return json.dumps(
        {
            "url": ready.address.url,
            "username": "admin",
            "password": ready.admin_password,
            "data_dir": str(ready.data_dir),
            "demo": demo,
        }
    )


def _for_people(ready: "Ready", demo: bool) -> str:
    lines = ["", f"Pipewarden is running at {click.style(ready.address.url, bold=True)}", ""]
    if ready.admin_password:
        lines += ["  User      admin", f"  Password  {ready.admin_password}"]
    else:
        lines += ["  Sign in with your own user and password."]
    lines += [f"  Data      {ready.data_dir}", ""]
    if demo:
        lines += ["The demo's readings are simulated."]
    if not ready.address.is_loopback:
        lines += [
            "Other machines can connect, over plain HTTP. Use a TLS proxy on a network you do not trust."
        ]
    return "\n".join([*lines, "Press Ctrl-C to stop."])


@click.command()
@click.option("--demo", is_flag=True, help="Load the demo network and simulate its feed.")
@click.option(
    "--port", type=click.IntRange(0, 65535), default=8000, show_default=True, help="0 picks a free port."
)
@click.option("--host", default="127.0.0.1", show_default=True, help="Address to listen on.")
@data_dir_option
@json_option
def up(demo: bool, port: int, host: str, data_dir: Path | None, as_json: bool) -> None:
    """Run the database, workers and web server until stopped.

    DATABASE_URL and REDIS_URL select outside services in place of the private ones.
    """
    describe = _as_json if as_json else _for_people
    with stop_signals_deferred(), suppress(Interrupted):
        from ._launcher.launch import launch

        launch(
            DataDir(data_dir),
            host,
            port,
            demo=demo,
            progress=lambda step: None if as_json else _say(f"{step}..."),
            warn=lambda text: _say(text, err=True),
            announce=lambda ready: _say(describe(ready, demo)),
        )
