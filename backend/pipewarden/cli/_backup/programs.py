"""Runs PostgreSQL's client programs."""

import os
import signal
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from psycopg.conninfo import make_conninfo

from .._launcher import database
from .._launcher.child import ending_with_parent
from .._launcher.errors import LaunchError
from .._launcher.postgres_install import find_clients
from .._launcher.signals import pause


class Programs:
    def __init__(self, url: str, server_major: int) -> None:
        self._folder: Path = find_clients(server_major)
        parameters = database.parameters(url)
        # Any user can read a command line.
        password = {"PGPASSWORD": parameters.pop("password")} if "password" in parameters else {}
        self._environment = os.environ | password
        self.target = ["--no-password", f"--dbname={make_conninfo('', **parameters)}"]

    @contextmanager
    def _running(self, name: str, arguments: Sequence[str], *, is_fed: bool) -> Iterator[IO[bytes]]:
        with tempfile.TemporaryFile() as errors:
            process = subprocess.Popen(
                [self._folder / name, *arguments],
                env=self._environment,
                stdin=subprocess.PIPE if is_fed else subprocess.DEVNULL,
                stdout=subprocess.DEVNULL if is_fed else subprocess.PIPE,
                stderr=errors,
                start_new_session=True,
                preexec_fn=ending_with_parent(signal.SIGKILL),
            )
            pipe = process.stdin or process.stdout
            assert pipe is not None
            try:
                # A program that stopped reading says why below.
                with suppress(*([BrokenPipeError] if is_fed else [])), pipe:
                    yield pipe
                process.wait()
            finally:
                process.kill()
                process.wait()
            if process.returncode:
                errors.seek(0)
                complaint = errors.read(600).decode(errors="replace").strip()
                raise LaunchError(f"{name} failed: {complaint or f'exit status {process.returncode}'}")

    def copy_output(self, name: str, arguments: Sequence[str], to: IO[bytes]) -> None:
        with self._running(name, arguments, is_fed=False) as output:
            while chunk := output.read(2**20):
                pause(0)
                to.write(chunk)

    @contextmanager
    def transaction(self) -> Iterator[IO[bytes]]:
        """Takes SQL. psql's own --single-transaction would commit a script that was cut short."""
        arguments = [*self.target, "--no-psqlrc", "--quiet", "--set=ON_ERROR_STOP=1"]
        with self._running("psql", arguments, is_fed=True) as script:
            script.write(b"SET client_min_messages = error; BEGIN;\n")
            yield script
            script.write(b"\nCOMMIT;\n")
