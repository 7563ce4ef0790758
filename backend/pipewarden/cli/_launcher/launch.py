"""The life of `pipewarden up`, from an empty folder to a healthy server."""

import os
import time
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn

from . import application, broker, manage, services, session
from .address import Address, free_address
from .child import Child, stop_together
from .data_dir import DataDir
from .errors import LaunchError
from .signals import pause
from .supervisor import supervise

_HEALTH_TIMEOUT_S = 180


@dataclass(frozen=True)
class Ready:
    address: Address
    data_dir: Path
    admin_password: str | None  # None once it no longer signs in


def _prepare_database(data_dir: DataDir, settings: dict[str, str], demo: bool) -> str | None:
    """Migrate and fill the database. Returns the first administrator's password while it is valid."""
    password = os.environ.get("PIPEWARDEN_ADMIN_PASSWORD") or data_dir.secret("admin-password", 10)
    commands = [manage.MIGRATE, ("ensure_admin",), *([("load_demo",)] if demo else [])]
    settings = settings | {"PIPEWARDEN_ADMIN_PASSWORD": password}
    printed = manage.run_commands("Preparing the database", commands, data_dir, settings)
    return password if printed["ensure_admin"] == "valid" else None


def _wait_until_healthy(address: Address, children: Sequence[Child], data_dir: DataDir) -> None:
    deadline = time.monotonic() + _HEALTH_TIMEOUT_S
    while True:
        problem = address.health_problem()
        for child in children:
            if not child.running:
                raise LaunchError(child.failure())
        if problem is None:
            return
        if time.monotonic() > deadline:
            raise LaunchError(f"Not healthy after {_HEALTH_TIMEOUT_S} s: {problem} (see {data_dir.logs})")
        pause(0.25)


def launch(
    data_dir: DataDir,
    host: str,
    port: int,
    *,
    demo: bool,
    progress: Callable[[str], None],
    warn: Callable[[str], None],
    announce: Callable[[Ready], None],
) -> NoReturn:
    """Run until `Interrupted` or a `LaunchError`; either way, nothing is left running."""
    with ExitStack() as cleanup:
        cleanup.enter_context(session.exclusive(data_dir))
        address = free_address(host, port)
        settings = services.server_settings(data_dir) | {
            "PIPEWARDEN_ALLOWED_HOSTS": address.allowed_hosts(),
            "PIPEWARDEN_DEMO_FEED": "1" if demo else "0",
        }
        progress("Starting the database and the broker")
        private = cleanup.enter_context(services.running(data_dir, settings))
        broker.check_reachable(settings["REDIS_URL"])

        progress("Preparing the database and the demo" if demo else "Preparing the database")
        password = _prepare_database(data_dir, settings, demo)
        cleanup.enter_context(session.publishing(data_dir, settings))

        progress("Starting the workers and the web server")
        own = application.children(data_dir, settings, address)
        cleanup.callback(stop_together, own)
        for child in own:
            child.start()
        _wait_until_healthy(address, private + own, data_dir)

        announce(Ready(address, data_dir.path, password))
        cleanup.callback(progress, "Stopping")
        supervise(private + own, warn)
