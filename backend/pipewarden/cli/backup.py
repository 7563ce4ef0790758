"""`pipewarden backup`: the whole database in one file."""

import os
from pathlib import Path

import click

from ._launcher.data_dir import DataDir, default_path
from ._launcher.errors import Interrupted, LaunchError
from ._launcher.signals import stop_signals_deferred
from ._options import data_dir_option

__all__ = ["backup"]


@click.command()
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
@click.option("--overwrite", is_flag=True, help="Replace FILE if it exists.")
@data_dir_option
def backup(file: Path, overwrite: bool, data_dir: Path | None) -> None:
    """Save all data to FILE.

    Works whether or not Pipewarden is running. DATABASE_URL selects an outside database.
    """
    from ._backup import archive, contents
    from ._launcher import session

    if file.exists() and not (overwrite and file.is_file()):
        raise LaunchError(f"{file} exists. Choose another name, or add --overwrite for an ordinary file.")
    if not os.access(file.parent, os.W_OK):
        raise LaunchError(f"{file.parent} is not a folder that you can write to.")
    folder = (data_dir or default_path()).expanduser()
    try:
        with stop_signals_deferred(), archive.writing(file) as dump:
            if url := os.environ.get("DATABASE_URL"):
                contents.dump(url, dump)
            elif not (folder / "run").exists():
                raise LaunchError(f"There is no data in {folder}. Give --data-dir or set DATABASE_URL.")
            else:
                # Not migrated: a backup made just before an upgrade is the way back from it.
                with session.database_access(DataDir(folder), "backup", migrate=False) as settings:
                    contents.dump(settings["DATABASE_URL"], dump)
    except Interrupted:
        raise click.Abort from None
    click.echo(f"Saved {file} ({file.stat().st_size / 1e6:.1f} MB).")
