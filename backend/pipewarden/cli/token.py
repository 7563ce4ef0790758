"""`pipewarden token`: a new API token."""

import json
from pathlib import Path

import click

from ._launcher.data_dir import DataDir
from ._launcher.errors import Interrupted
from ._launcher.signals import stop_signals_deferred
from ._options import data_dir_option, json_option

__all__ = ["token"]

# Repeated from the accounts app, so that --help need not load Django.
_ROLES = ("viewer", "operator", "engineer", "admin", "ingest")


@click.command()
@click.argument("name")
@click.option(
    "--role", required=True, type=click.Choice(_ROLES, case_sensitive=False), help="What the token may do."
)
@data_dir_option
@json_option
def token(name: str, role: str, data_dir: Path | None, as_json: bool) -> None:
    """Print a new API token.

    NAME says what the token is for. Only a hash is stored, so it cannot be shown again.
    Works whether or not `pipewarden up` is running.
    """
    from ._launcher import manage, session

    folder = DataDir(data_dir)
    command = ("create_token", f"--role={role}", "--", name)
    try:
        with stop_signals_deferred(), session.database_access(folder, "token") as settings:
            key = manage.run_commands("Creating the token", [command], folder, settings)["create_token"]
    except Interrupted:
        raise click.Abort from None
    if folder.is_new:
        click.echo(f"Made a new data directory, {folder.path}.", err=True)
    click.echo(json.dumps({"token": key, "name": name, "role": role}) if as_json else key)
