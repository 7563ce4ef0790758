"""`pipewarden restore`: the database from a backup."""

import os
from contextlib import ExitStack
from pathlib import Path

import click

from ._launcher.data_dir import DataDir
from ._launcher.errors import Interrupted
from ._launcher.signals import stop_signals_deferred
from ._options import data_dir_option

__all__ = ["restore"]


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--replace", is_flag=True, help="Discard the data that the database has now.")
@data_dir_option
def restore(file: Path, replace: bool, data_dir: Path | None) -> None:
    """Bring back all data from the backup FILE.

    Stop Pipewarden first. If this fails, the database stays as it was. DATABASE_URL selects an
    outside database.
    """
    from ._backup import archive, contents
    from ._launcher import broker, services, session

    try:
        with stop_signals_deferred(), ExitStack() as cleanup:
            dump = cleanup.enter_context(archive.reading(file))
            if redis_url := os.environ.get("REDIS_URL"):
                broker.check_reachable(redis_url)
            if not (url := os.environ.get("DATABASE_URL")):
                folder = DataDir(data_dir)
                cleanup.enter_context(session.exclusive(folder, "restore"))
                settings = services.private_settings(folder)
                cleanup.enter_context(services.running(folder, settings))
                url = settings["DATABASE_URL"]
            contents.load(url, dump, replace=replace)
            contents.forget_cached()
    except Interrupted:
        raise click.Abort from None
    click.echo(f"Restored {file}. Now run `pipewarden up`, or `pipewarden serve migrate` and the roles.")
