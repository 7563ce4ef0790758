"""Reaching the database at a DATABASE_URL without Django."""

import psycopg
from psycopg.conninfo import conninfo_to_dict

from .errors import LaunchError


def parameters(url: str) -> dict[str, str]:
    """What libpq needs to connect."""
    try:
        given = conninfo_to_dict("postgresql://" + url.split("://", 1)[1])
    except (psycopg.Error, IndexError):
        # libpq's own message may quote the password.
        raise LaunchError("DATABASE_URL must be like postgis://user:password@host/name.") from None
    return {"connect_timeout": "10"} | {name: str(value) for name, value in given.items()}


def connect(url: str) -> psycopg.Connection:
    try:
        return psycopg.connect(psycopg.conninfo.make_conninfo("", **parameters(url)), autocommit=True)
    except psycopg.Error as error:
        raise LaunchError(f"Cannot use the database at DATABASE_URL: {error}") from error
