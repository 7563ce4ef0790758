"""GeoPackage feature tables, read from memory without running any SQL that the file defines."""

import sqlite3
import struct
from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial

from .. import _limits
from ..errors import FormatError
from ..wording import quoted
from ._records import Kind
from ._source import POLYGON, Allowance, Source, SourceLayer, SourceRow
from ._wkb import add_wkb

SQLITE_MAGIC = b"SQLite format 3\0"

_KINDS: dict[str, tuple[Kind, ...]] = {
    **dict.fromkeys(("POINT", "MULTIPOINT"), ("points",)),
    **dict.fromkeys(("LINESTRING", "MULTILINESTRING"), ("lines",)),
    **dict.fromkeys(("POLYGON", "MULTIPOLYGON", "CURVEPOLYGON", "MULTISURFACE"), ()),
}
_ENVELOPE_BYTES = (0, 32, 48, 48, 64)
_EMPTY_FLAG = 0x10


def geopackage_sources(name: str, content: bytes, allowance: Allowance, *, prefixed: bool) -> list[Source]:
    sources = []
    with _opened(name, content) as database:
        layers = list(_select(database, "gpkg_geometry_columns"))
        _limits.check_count(len(layers), _limits.ARCHIVE_ENTRIES, "layers")
        systems = {
            system["srs_id"]: _definition(system) for system in _select(database, "gpkg_spatial_ref_sys")
        }
        for layer in layers:
            table, column, crs = (
                str(layer["table_name"]),
                str(layer["column_name"]),
                systems.get(layer["srs_id"]),
            )
            label = f"{name}/{table}" if prefixed else table
            kinds = _KINDS.get(str(layer["geometry_type_name"]).upper())
            if not _is_stored(database, table):
                problem = "comes from a view or a virtual table, which is not read"
                sources.append(Source(label, (), partial(SourceLayer, [], None), problem))
            elif kinds is None:
                sources.append(Source.loaded(label, _read_layer(database, table, column, crs, allowance)))
            else:
                load = partial(_load, name, content, table, column, crs, allowance)
                sources.append(Source(label, kinds, load, None if kinds else POLYGON))
    if not sources:
        raise FormatError(f"{quoted(name)} has no vector layers; export the lines or points to it.")
    return sources


def _load(
    name: str, content: bytes, table: str, column: str, crs: str | None, allowance: Allowance
) -> SourceLayer:
    with _opened(name, content) as database:
        return _read_layer(database, table, column, crs, allowance)


@contextmanager
def _opened(name: str, content: bytes) -> Iterator[sqlite3.Connection]:
    damaged = FormatError(f"{quoted(name)} is damaged, cut short or not a GeoPackage; export it again.")
    if len(content) < 512 or len(content) % 512:
        raise damaged
    with closing(sqlite3.connect(":memory:")) as database:
        try:
            # A database in memory cannot be in write-ahead mode, which bytes 18 and 19 declare.
            database.deserialize(content[:18] + b"\1\1" + content[20:])
            database.text_factory = partial(bytes.decode, errors="replace")
            database.setlimit(sqlite3.SQLITE_LIMIT_ATTACHED, 0)
            database.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, _limits.FILE_BYTES)
            database.execute("PRAGMA trusted_schema = OFF")
            database.execute("PRAGMA cell_size_check = ON")
            database.set_authorizer(_only_plain_reads)
            yield database
        except FormatError:
            raise
        except (sqlite3.Error, KeyError, ValueError, MemoryError) as error:
            raise damaged from error


def _only_plain_reads(
    action: int, first: str | None, _second: object, _schema: object, view: str | None
) -> int:
    reads = action in (sqlite3.SQLITE_SELECT, sqlite3.SQLITE_READ) and view is None
    describes = action == sqlite3.SQLITE_PRAGMA and first == "table_info"
    return sqlite3.SQLITE_OK if reads or describes else sqlite3.SQLITE_DENY


def _is_stored(database: sqlite3.Connection, table: str) -> bool:
    query = "SELECT sql FROM sqlite_master WHERE name = ? COLLATE NOCASE AND type = 'table' AND rootpage > 0"
    definitions = [str(sql).upper().split()[:2] for (sql,) in database.execute(query, (table,))]
    return definitions == [["CREATE", "TABLE"]]


def _select(database: sqlite3.Connection, table: str) -> Iterator[dict[str, object]]:
    if not _is_stored(database, table):
        raise KeyError(table)
    # table_info leaves out generated columns, whose expressions would otherwise run.
    names = [column[1] for column in database.execute(f"PRAGMA table_info({_identifier(table)})")]
    query = f"SELECT {', '.join(map(_identifier, names))} FROM {_identifier(table)} NOT INDEXED"
    for count, values in enumerate(database.execute(query), 1):
        _limits.check_count(count, _limits.FEATURES, "rows")
        _limits.check_count(count * len(names), _limits.CELLS, "cells")
        yield dict(zip(names, values, strict=True))


def _identifier(name: str) -> str:
    return "`" + name.replace("`", "``") + "`"


def _definition(system: dict[str, object]) -> str | None:
    if system["srs_id"] in (0, -1) or str(system.get("srs_name")).lower().startswith("undefined"):
        return None
    if str(system["organization"]).upper() in ("EPSG", "ESRI"):
        return f"{system['organization']}:{system['organization_coordsys_id']}"
    texts = (system["definition"], system.get("definition_12_063"))
    return next((str(text) for text in texts if text and text != "undefined"), None)


def _read_layer(
    database: sqlite3.Connection, table: str, column: str, crs: str | None, allowance: Allowance
) -> SourceLayer:
    described = database.execute(f"PRAGMA table_info({_identifier(table)})").fetchall()
    geometry_column = {name.lower(): name for _, name, *_ in described}[column.lower()]
    rows = []
    for number, record in enumerate(_select(database, table), 1):
        allowance.take_rows(1)
        blob = record.pop(geometry_column)
        record.pop("fid", None)
        row = SourceRow(number, record)
        try:
            _add_geometry(row, blob, allowance)
        except FormatError:
            raise
        except (struct.error, ValueError, IndexError):
            row.problem = "has a damaged geometry"
        rows.append(row)
    return SourceLayer(rows, crs)


def _add_geometry(row: SourceRow, blob: object, allowance: Allowance) -> None:
    if blob is None:
        return
    if not isinstance(blob, bytes) or not blob.startswith(b"GP"):
        raise ValueError("not a GeoPackage geometry")
    if not blob[3] & _EMPTY_FLAG:
        add_wkb(row, blob, 8 + _ENVELOPE_BYTES[blob[3] >> 1 & 7], allowance)
