"""The folder that holds one installation's database, secrets and logs."""

import fcntl
import hashlib
import os
import re
import secrets
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import LaunchError

# A socket's path may have 103 bytes on macOS; the longest we append is "/postgres/.s.PGSQL.5432".
# Other characters would need quoting in PostgreSQL's settings and in three libraries' URLs.
_USABLE_SOCKET_FOLDER = re.compile(r"[A-Za-z0-9_./-]{1,80}")


def default_path() -> Path:
    if sys.platform == "darwin":
        return Path.home() / "Library" / "Application Support" / "Pipewarden"
    if os.geteuid() == 0:
        return Path("/var/lib/pipewarden")
    return Path(os.environ.get("XDG_DATA_HOME") or Path.home() / ".local" / "share") / "pipewarden"


def write_private(path: Path, text: str) -> None:
    """Replace the file whole, readable by its owner alone."""
    draft = path.with_name(path.name + ".new")
    draft.unlink(missing_ok=True)
    with open(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "w", encoding="utf-8") as file:
        file.write(text)
        file.flush()
        os.fsync(file.fileno())
    draft.replace(path)


class DataDir:
    def __init__(self, path: Path | None = None) -> None:
        self.path = (path or default_path()).expanduser().resolve()
        self.logs = self.path / "logs"
        self.run = self.path / "run"
        self.cluster = self.path / "postgres"
        self._lock_file = self.run / "lock"
        self.is_new = not self.run.exists() if os.access(self.path, os.X_OK) else True
        try:
            self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
            if not self.is_new and self.run.stat().st_uid != os.geteuid():
                raise LaunchError(
                    f"The data directory {self.path} belongs to another user. "
                    "Run as that user, or choose another with --data-dir."
                )
            for folder in (self.logs, self.run):
                folder.mkdir(mode=0o700, exist_ok=True)
        except OSError as error:
            raise LaunchError(
                f"Cannot use {self.path} as the data directory: {error.strerror}. "
                "Choose another with --data-dir."
            ) from error
        # The inode tells apart containers that use the same path.
        status = self.path.stat()
        digest = hashlib.sha256(os.fsencode(f"{self.path}:{status.st_dev}:{status.st_ino}")).hexdigest()
        self.instance = f"pipewarden-{digest[:16]}"
        usable = _USABLE_SOCKET_FOLDER.fullmatch(str(self.run))
        self.sockets = self.run if usable else Path("/tmp") / self.instance

    def make_socket_folder(self) -> None:
        """The folder's permissions are all that keeps other users from the services."""
        self.sockets.mkdir(mode=0o700, exist_ok=True)
        status = self.sockets.lstat()
        if not stat.S_ISDIR(status.st_mode) or status.st_uid != os.geteuid():
            raise LaunchError(f"{self.sockets} is not a folder of yours. Remove it and try again.")
        self.sockets.chmod(0o700)

    def secret(self, name: str, entropy_bytes: int) -> str:
        """A random text, made at first use and kept."""
        path = self.path / name
        if kept := path.exists() and path.read_text(encoding="utf-8").strip():
            path.chmod(0o600)
            return kept
        # Hexadecimal never starts with a dash, and a double click selects all of it.
        made = secrets.token_hex(entropy_bytes)
        write_private(path, made + "\n")
        return made

    @contextmanager
    def try_lock(self, command: str) -> Iterator[bool]:
        """Whether this process now has the directory to itself. The lock dies with the process."""
        with self._lock_file.open("a") as file:
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                locked = False
            else:
                locked = True
                file.truncate(0)
                file.write(f"{command} {os.getpid()}")
                file.flush()
            yield locked

    def lock_holder(self) -> tuple[str, str]:
        """The command and process id that last took the lock."""
        command, _, pid = self._lock_file.read_text().partition(" ")
        return command, pid
