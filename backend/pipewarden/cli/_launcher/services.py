"""The database and the broker: private ones, unless the environment names others."""

import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager

from . import broker, leftovers, postgres
from .child import Child
from .data_dir import DataDir


def private_settings(data_dir: DataDir) -> dict[str, str]:
    return {"DATABASE_URL": postgres.url(data_dir), "REDIS_URL": broker.url(data_dir)}


def server_settings(data_dir: DataDir) -> dict[str, str]:
    """The variables that tell the server's processes where their services are."""
    return {
        **{name: os.environ.get(name) or url for name, url in private_settings(data_dir).items()},
        "PIPEWARDEN_SECRET_KEY": os.environ.get("PIPEWARDEN_SECRET_KEY") or data_dir.secret("secret-key", 32),
    }


@contextmanager
def running(data_dir: DataDir, settings: Mapping[str, str]) -> Iterator[list[Child]]:
    """Run the private services that `settings` point at. The caller has the directory to itself."""
    with ExitStack() as cleanup:
        data_dir.make_socket_folder()
        if data_dir.sockets != data_dir.run:
            cleanup.callback(shutil.rmtree, data_dir.sockets, ignore_errors=True)
        cleanup.callback(leftovers.end, data_dir.instance)
        yield [
            cleanup.enter_context(service.running(data_dir))
            for name, service in (("DATABASE_URL", postgres), ("REDIS_URL", broker))
            if settings[name] == service.url(data_dir)
        ]
