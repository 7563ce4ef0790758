"""Finds an installed PostgreSQL server that has PostGIS."""

import glob
import os
import re
import shutil
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .errors import LaunchError

_OLDEST_MAJOR = 14  # Django 5.2 supports no older one
_USUAL_PLACES = (
    "/usr/lib/postgresql/*/bin",
    "/usr/pgsql-*/bin",
    "/opt/homebrew/opt/postgresql*/bin",
    "/usr/local/opt/postgresql*/bin",
    "/Applications/Postgres.app/Contents/Versions/*/bin",
)


@dataclass(frozen=True)
class Installation:
    programs: Path
    major: int
    has_postgis: bool


def _candidates() -> Iterator[Path]:
    if chosen := os.environ.get("PIPEWARDEN_POSTGRES_BIN"):
        yield Path(chosen).absolute()
        return
    for pattern in _USUAL_PLACES:
        yield from map(Path, glob.glob(pattern))
    if on_path := shutil.which("postgres"):
        yield Path(on_path).resolve().parent


def _output(*command: str | Path) -> str:
    try:
        return subprocess.run(command, capture_output=True, text=True, check=True, cwd="/").stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return ""


def _examine(programs: Path) -> Installation | None:
    version = re.search(r"\(PostgreSQL\) (\d+)", _output(programs / "postgres", "--version"))
    if version is None:
        return None
    # Debian 12 and Ubuntu may ship pg_config apart from the server.
    shared = _output(programs / "pg_config", "--sharedir") or f"/usr/share/postgresql/{version[1]}"
    return Installation(programs, int(version[1]), Path(shared, "extension", "postgis.control").exists())


def find_programs(cluster: Path) -> Path:
    """The programs of the version that made `cluster`, or of the newest one if it is yet to be made."""
    found = [each for each in map(_examine, _candidates()) if each and each.major >= _OLDEST_MAJOR]
    wanted = f"PostgreSQL {_OLDEST_MAJOR} or newer"
    if (version_file := cluster / "PG_VERSION").exists():
        major = version_file.read_text().strip()
        found = [each for each in found if str(each.major) == major]
        wanted = f"PostgreSQL {major}, which made the database in {cluster},"
    if not found:
        where = os.environ.get("PIPEWARDEN_POSTGRES_BIN")
        raise LaunchError(
            f"{wanted} was not found{f' in {where}' if where else ''}. Install it with PostGIS, "
            "name its programs' folder in PIPEWARDEN_POSTGRES_BIN, or set DATABASE_URL."
        )
    best = max(found, key=lambda each: (each.has_postgis, each.major))
    if not best.has_postgis:
        raise LaunchError(
            f"PostgreSQL {best.major} has no PostGIS. Install postgresql-{best.major}-postgis-3 "
            "(apt) or postgis (Homebrew), or set DATABASE_URL."
        )
    return best.programs


def find_clients(server_major: int) -> Path:
    """The folder of pg_dump, pg_restore and psql. Older ones refuse a server; newer ones write newer SQL."""
    on_path = [Path(found).parent] if (found := shutil.which("pg_dump")) else []
    majors = {
        folder: int(version[1])
        for folder in (*_candidates(), *on_path)
        if (version := re.search(r"\(PostgreSQL\) (\d+)", _output(folder / "pg_dump", "--version")))
    }
    if usable := [folder for folder, major in majors.items() if major >= server_major]:
        return min(usable, key=majors.__getitem__)
    raise LaunchError(
        f"pg_dump {server_major} or newer was not found. Install postgresql-client-{server_major}, "
        "or name its folder in PIPEWARDEN_POSTGRES_BIN."
    )
