"""Copies the public schema, which holds all that Pipewarden stores, out of a database and into one."""

import os
from pathlib import Path
from typing import IO

import psycopg
import redis
from psycopg import sql

from .._launcher import database
from .._launcher.errors import LaunchError
from .programs import Programs

# Migrations fill these, so their rows are nobody's data.
_BOOKKEEPING = {"django_migrations", "django_content_type", "auth_permission"}
_TABLES = """
    SELECT relname FROM pg_class
    WHERE relnamespace = 'public'::regnamespace AND relkind IN ('r', 'p') AND NOT EXISTS (
        SELECT FROM pg_depend WHERE classid = 'pg_class'::regclass AND objid = pg_class.oid AND deptype = 'e'
    )"""
_OTHER_CLIENTS = """
    SELECT count(*) FROM pg_stat_activity
    WHERE datname = current_database() AND usename = current_user AND backend_type = 'client backend'
        AND pid <> pg_backend_pid()"""


def _tables(connection: psycopg.Connection) -> dict[str, str]:
    """Each name, and how SQL spells it."""
    return {name: sql.Identifier("public", name).as_string() for (name,) in connection.execute(_TABLES)}


def _programs(url: str, connection: psycopg.Connection) -> Programs:
    return Programs(url, connection.info.server_version // 10_000)


def dump(url: str, to: IO[bytes]) -> None:
    """One snapshot, so writers need not stop."""
    with database.connect(url) as connection:
        if "django_migrations" not in _tables(connection):
            raise LaunchError("The database has no Pipewarden tables, so there is nothing to back up.")
        programs = _programs(url, connection)
    options = ["--format=custom", "--schema=public", "--exclude-table=public.spatial_ref_sys"]
    programs.copy_output("pg_dump", [*programs.target, *options, "--no-privileges"], to)


def load(url: str, dump_file: Path, *, replace: bool) -> None:
    """One transaction drops the old tables and loads the new, so a failure loses nothing."""
    with database.connect(url) as connection:
        tables = _tables(connection)
        filled = (
            connection.execute(f"SELECT 1 FROM {table} LIMIT 1").fetchone()
            for name, table in tables.items()
            if name not in _BOOKKEEPING
        )
        if not replace and any(filled):
            raise LaunchError("The database has data. Add --replace to discard it for the backup's.")
        if connection.execute(_OTHER_CLIENTS).fetchone() != (0,):
            raise LaunchError("The database is in use. Stop the web servers and workers first.")
        programs = _programs(url, connection)
    with programs.transaction() as script:
        script.write(b"CREATE EXTENSION IF NOT EXISTS postgis;\n")
        if tables:
            script.write(f"DROP TABLE {', '.join(tables.values())} CASCADE;\n".encode())
        options = ["--schema=public", "--no-owner", "--no-privileges", "--no-tablespaces", "--file=-"]
        programs.copy_output("pg_restore", [*options, str(dump_file)], script)
    with database.connect(url) as connection:
        connection.execute("ANALYZE")  # a dump has no statistics, and the first queries would crawl


def forget_cached() -> None:
    """An outside Redis may hold answers about the replaced data. A private one starts empty."""
    if url := os.environ.get("REDIS_URL"):
        with redis.Redis.from_url(url, socket_timeout=10, socket_connect_timeout=3) as client:
            for key in client.scan_iter("pipewarden-*"):
                client.delete(key)
