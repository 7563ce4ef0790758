"""Options that several commands share."""

from pathlib import Path

import click

data_dir_option = click.option(
    "--data-dir",
    type=click.Path(file_okay=False, readable=False, path_type=Path),
    envvar="PIPEWARDEN_DATA_DIR",
    show_envvar=True,
    help="Folder of the database, secrets and logs.  Default: ~/.local/share/pipewarden, "
    "/var/lib/pipewarden for root, ~/Library/Application Support/Pipewarden on macOS.",
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print one line of JSON.")
