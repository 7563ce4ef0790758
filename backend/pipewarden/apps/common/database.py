"""Bulk writes and plain SQL, for the paths where the ORM is too slow."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import orjson
import psycopg
from django.core.exceptions import ObjectDoesNotExist
from django.db import connection, models, transaction
from psycopg import sql


def copy_rows(model: type[models.Model], columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Inserts with COPY. Geometry goes in as hex EWKB, and JSON through `json_text`."""
    quote = connection.ops.quote_name
    statement = f"COPY {quote(model._meta.db_table)} ({', '.join(map(quote, columns))}) FROM STDIN"
    with connection.cursor() as cursor, connection.wrap_database_errors, cursor.copy(statement) as copy:
        for row in rows:
            copy.write_row(row)


def reserve_ids(model: type[models.Model], count: int) -> list[int]:
    """Primary keys for rows that COPY will insert, since COPY returns none."""
    statement = "SELECT nextval(pg_get_serial_sequence(%s, 'id')) FROM generate_series(1, %s)"
    return [row[0] for row in fetch(statement, [model._meta.db_table, count])]


def json_text(value: Any) -> str:
    # jsonb cannot hold NUL, which pads the text fields of some shapefiles.
    text = orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY).decode()
    return orjson.dumps(_without_nul(orjson.loads(text))).decode() if "\\u0000" in text else text


def _without_nul(value: Any) -> Any:
    if isinstance(value, dict):
        return {_without_nul(key): _without_nul(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_without_nul(item) for item in value]
    return value.replace("\0", "") if isinstance(value, str) else value


def fetch(statement: str, parameters: Sequence[Any] | Mapping[str, Any] = ()) -> list[tuple[Any, ...]]:
    with connection.cursor() as cursor:
        cursor.execute(statement, parameters)
        return list(cursor.fetchall())


def execute(statement: str, parameters: Sequence[Any] | Mapping[str, Any] | None = None) -> int:
    """Runs a statement and returns how many rows it touched."""
    with connection.cursor() as cursor:
        cursor.execute(statement, parameters)
        return int(cursor.rowcount)


def _in_binary(model: type[models.Model], statement: str, parameters: Sequence[Any]) -> list[tuple[Any, ...]]:
    """Django sends bytes as hexadecimal text inside the statement, which takes several times their size."""
    names = {"table": model._meta.db_table, "pk": model._meta.pk.column}
    connection.ensure_connection()
    with connection.wrap_database_errors, psycopg.Cursor(connection.connection) as cursor:
        query = sql.SQL(statement).format(**{key: sql.Identifier(str(name)) for key, name in names.items()})
        return list(cursor.execute(query, parameters, binary=True).fetchall())


@transaction.atomic
def save_with_content(row: models.Model, content: bytes) -> None:
    """Saves a row whose column `content` is large."""
    row.save()
    _in_binary(type(row), "UPDATE {table} SET content = %b WHERE {pk} = %s RETURNING {pk}", [content, row.pk])


def load_content(model: type[models.Model], pk: int) -> bytes:
    if rows := _in_binary(model, "SELECT content FROM {table} WHERE {pk} = %s", [pk]):
        return bytes(rows[0][0])
    raise ObjectDoesNotExist(f"{model.__name__} {pk} was deleted.")
