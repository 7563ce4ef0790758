"""Who runs a data directory's services: `up`, or for a moment a command that needs the database."""

import json
import os
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from . import leftovers, manage, services
from .data_dir import DataDir, write_private
from .errors import LaunchError
from .signals import pause

_WAIT_S = 300


def _published(data_dir: DataDir) -> Path:
    return data_dir.run / "settings.json"


def _clear_previous_run(data_dir: DataDir) -> None:
    _published(data_dir).unlink(missing_ok=True)
    leftovers.end(data_dir.instance)


def _attempts(data_dir: DataDir) -> Iterator[None]:
    deadline = time.monotonic() + _WAIT_S
    while time.monotonic() < deadline:
        yield
        pause(0.2)
    command, pid = data_dir.lock_holder()
    raise LaunchError(f"`pipewarden {command}` (process {pid}) is still busy with {data_dir.path}.")


@contextmanager
def exclusive(data_dir: DataDir, holder: str = "up") -> Iterator[None]:
    """Hold the directory alone: wait for a short command, and refuse to join a running `up`."""
    for _ in _attempts(data_dir):
        with data_dir.try_lock(holder) as locked:
            if locked:
                _clear_previous_run(data_dir)
                yield
                return
        command, pid = data_dir.lock_holder()
        if command == "up":
            raise LaunchError(
                f"Pipewarden is already running on {data_dir.path} (process {pid}). "
                "Stop it, or choose another --data-dir."
            )


@contextmanager
def publishing(data_dir: DataDir, settings: Mapping[str, str]) -> Iterator[None]:
    """Tell other commands that the database is ready, and where it is."""
    write_private(_published(data_dir), json.dumps(dict(settings)))
    try:
        yield
    finally:
        _published(data_dir).unlink(missing_ok=True)


@contextmanager
def database_access(data_dir: DataDir, command: str, *, migrate: bool = True) -> Iterator[dict[str, str]]:
    """Settings that reach the database: the environment's, a running `up`'s, or one started for the block."""
    if os.environ.get("DATABASE_URL"):
        yield services.server_settings(data_dir)
        return
    for _ in _attempts(data_dir):
        with data_dir.try_lock(command) as locked:
            if locked:
                _clear_previous_run(data_dir)
                settings = services.server_settings(data_dir)
                with services.running(data_dir, settings):
                    if migrate:
                        manage.run_commands("Preparing the database", [manage.MIGRATE], data_dir, settings)
                    yield settings
                return
        try:
            settings = json.loads(_published(data_dir).read_text(encoding="utf-8"))
        except FileNotFoundError:
            continue
        yield settings
        return
