"""A private PostgreSQL cluster that listens on a unix socket only."""

import os
import pwd
import shutil
import signal
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from urllib.parse import quote

import psutil
import psycopg

from .child import Account, Child, stop_together
from .data_dir import DataDir
from .errors import LaunchError
from .postgres_install import find_programs

_NAME = "pipewarden"  # of the role and of the database
_PORT = 5432  # only names the socket file
_RECOVERY_TIMEOUT_S = 600
_SETTINGS = {
    "listen_addresses": "",
    "port": str(_PORT),
    "unix_socket_permissions": "0700",
    "jit": "off",  # compiling a tile query takes longer than running it
    "timezone": "UTC",
    "log_timezone": "UTC",
}
# Written once into postgresql.conf, where an administrator can change them.
_TUNING = """
shared_buffers = 256MB
work_mem = 16MB
random_page_cost = 1.1
"""
# On macOS the server refuses to start without a valid locale.
_ENVIRONMENT = {"PATH": os.defpath, "LC_ALL": "C"}


def url(data_dir: DataDir) -> str:
    return f"postgis://{_NAME}@{quote(str(_socket_folder(data_dir)), safe='')}:{_PORT}/{_NAME}"


def _socket_folder(data_dir: DataDir) -> Path:
    return data_dir.sockets / "postgres"


def _server_account() -> Account | None:
    if os.geteuid() != 0:
        return None
    if sys.platform == "linux":
        for entry in pwd.getpwall():
            if entry.pw_name == "postgres":
                return Account(entry.pw_uid, entry.pw_gid)
    raise LaunchError("PostgreSQL does not run as root, and there is no postgres user. Run as another user.")


@contextmanager
def _handed_over(folder: Path, account: Account | None) -> Iterator[tuple[str, list[int]]]:
    """Give the server a folder. Yields the path it should use, and the descriptors it must inherit.

    The postgres user may not pass through root's private folders. An open descriptor lets it reach
    its own folder without loosening the permissions of any above.
    """
    folder.mkdir(mode=0o700, exist_ok=True)
    folder.chmod(0o700)
    if account is None:
        yield str(folder), []
        return
    if folder.stat().st_uid != account.uid:  # new, or copied by root
        for path in (*folder.rglob("*"), folder):
            os.chown(path, account.uid, account.gid, follow_symlinks=path == folder)
    descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
    try:
        yield f"/proc/self/fd/{descriptor}", [descriptor]
    finally:
        os.close(descriptor)


def _create_cluster(data_dir: DataDir, programs: Path, account: Account | None) -> None:
    if data_dir.cluster.exists() and any(data_dir.cluster.iterdir()):
        raise LaunchError(f"{data_dir.cluster} holds files but no database. Move it, or use --data-dir.")
    # Built aside, so that an interrupted first start leaves no half-made cluster.
    draft = data_dir.run / "new-cluster"
    shutil.rmtree(draft, ignore_errors=True)
    # Bytewise sorting survives upgrades of the C library; case folding still knows Unicode.
    characters = "en_US.UTF-8" if sys.platform == "darwin" else "C.UTF-8"
    with _handed_over(draft, account) as (path, descriptors):
        command = [str(programs / "initdb"), f"--pgdata={path}", f"--username={_NAME}", "--encoding=UTF8"]
        command += ["--locale=C", f"--lc-ctype={characters}", "--auth-local=trust", "--auth-host=reject"]
        command += ["--data-checksums"]
        Child(
            "Creating the database",
            "postgres",
            command,
            _ENVIRONMENT,
            data_dir,
            account=account,
            inherited_fds=descriptors,
        ).run()
    with (draft / "postgresql.conf").open("a") as file:
        file.write(_TUNING)
    draft.replace(data_dir.cluster)


def _remove_stale_locks(data_dir: DataDir) -> None:
    """PostgreSQL takes any process with the recorded id for a live server, even a zombie."""
    pid_file = data_dir.cluster / "postmaster.pid"
    try:
        holder = psutil.Process(int(pid_file.read_text().split()[0]))
        if holder.name().startswith("postgres") and Path(holder.cwd()) == data_dir.cluster.resolve():
            raise LaunchError(f"Another PostgreSQL (process {holder.pid}) is using {data_dir.cluster}.")
    except psutil.AccessDenied:
        return  # cannot tell, so PostgreSQL decides
    except (psutil.NoSuchProcess, FileNotFoundError, ValueError, IndexError):
        pass
    pid_file.unlink(missing_ok=True)
    (_socket_folder(data_dir) / f".s.PGSQL.{_PORT}.lock").unlink(missing_ok=True)


def _connect(data_dir: DataDir) -> psycopg.Connection:
    host = str(_socket_folder(data_dir))
    return psycopg.connect(
        host=host, port=_PORT, user=_NAME, dbname="postgres", autocommit=True, connect_timeout=2
    )


def _accepts_connections(data_dir: DataDir) -> bool:
    try:
        _connect(data_dir).close()
    except psycopg.OperationalError:
        return False
    return True


@contextmanager
def running(data_dir: DataDir) -> Iterator[Child]:
    programs = find_programs(data_dir.cluster)
    account = _server_account()
    if not (data_dir.cluster / "PG_VERSION").exists():
        _create_cluster(data_dir, programs, account)
    _remove_stale_locks(data_dir)
    with ExitStack() as cleanup:
        cluster, cluster_fds = cleanup.enter_context(_handed_over(data_dir.cluster, account))
        sockets, socket_fds = cleanup.enter_context(_handed_over(_socket_folder(data_dir), account))
        settings = {**_SETTINGS, "unix_socket_directories": sockets, "cluster_name": data_dir.instance}
        server = Child(
            "PostgreSQL",
            "postgres",
            [str(programs / "postgres"), "-D", cluster, *(f"--{k}={v}" for k, v in settings.items())],
            _ENVIRONMENT,
            data_dir,
            stop_signal=signal.SIGINT,  # its "fast" shutdown, which does not wait for clients
            grace_s=30,
            account=account,
            inherited_fds=cluster_fds + socket_fds,
        )
        cleanup.callback(stop_together, [server])
        server.start()
        server.wait_until(lambda: _accepts_connections(data_dir), _RECOVERY_TIMEOUT_S)
        with _connect(data_dir) as connection:
            if not connection.execute("SELECT 1 FROM pg_database WHERE datname = %s", [_NAME]).fetchone():
                connection.execute(f"CREATE DATABASE {_NAME}")
        yield server
