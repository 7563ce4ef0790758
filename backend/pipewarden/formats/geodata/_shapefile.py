"""Shapefile geometry, after the ESRI Shapefile Technical Description (1998).

Every length in the file is checked against the bytes present, so that a damaged file is refused
and never read as a shorter one.
"""

import struct
from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np

from .._text import marked_encoding
from ..errors import FormatError
from ..wording import quoted
from ._dbase import read_dbase
from ._records import Floats, Kind
from ._source import POLYGON, Allowance, Source, SourceLayer, SourceRow

SHAPEFILE_MAGIC = b"\x00\x00\x27\x0a"

_HEADER_BYTES = 100
_POINTS, _MULTIPOINTS, _LINES, _POLYGONS = (1, 11, 21), (8, 18, 28), (3, 13, 23), (5, 15, 25, 31)
_WITH_Z, _WITH_M = (11, 13, 18), (11, 13, 18, 21, 23, 28)


def shapefile_source(
    name: str, shp: bytes, sidecars: Mapping[str, bytes | None], encoding: str | None, allowance: Allowance
) -> Source:
    if len(shp) < _HEADER_BYTES:
        raise _damaged(name, ".shp")
    (shape_type,) = struct.unpack_from("<i", shp, 32)
    kinds: tuple[Kind, ...] = ()
    if shape_type in (*_LINES, *_POINTS, *_MULTIPOINTS):
        kinds = ("lines",) if shape_type in _LINES else ("points",)
    problem = POLYGON if shape_type in _POLYGONS else None
    return Source(name, kinds, lambda: _load(name, shp, sidecars, encoding, allowance), problem)


def _load(
    name: str, shp: bytes, sidecars: Mapping[str, bytes | None], encoding: str | None, allowance: Allowance
) -> SourceLayer:
    rows = []
    try:
        for number, record in enumerate(_records(name, shp, sidecars[".shx"]), 1):
            allowance.take_rows(1)
            rows.append(_read_shape(number, record, allowance))
    except FormatError:
        raise
    except (struct.error, ValueError) as error:
        raise _damaged(name, ".shp") from error

    layer = SourceLayer(rows, _text(sidecars[".prj"]), f"The shapefile {quoted(name)} has no .prj file")
    if (dbf := sidecars[".dbf"]) is None:
        layer.warnings.append("The .dbf file is missing, so the rows have no attributes.")
        return layer
    records = read_dbase(name, dbf, encoding, _text(sidecars[".cpg"]), layer.warnings)
    if len(records) != len(rows):
        raise FormatError(
            f"The shapefile {quoted(name)} has {len(rows):,} shapes but {len(records):,} rows in its .dbf; "
            "export it again so that the files match."
        )
    for row, attributes in zip(rows, records, strict=True):
        if attributes is None:
            row.problem = "is marked as deleted"
        else:
            row.attributes = attributes
    return layer


def _records(name: str, shp: bytes, shx: bytes | None) -> Iterator[memoryview]:
    end = 2 * struct.unpack_from(">I", shp, 24)[0]
    if end > len(shp):
        raise _damaged(name, ".shp")
    for offset in _indexed_offsets(name, shx) if shx else _walked_offsets(shp):
        size = 2 * struct.unpack_from(">I", shp, offset + 4)[0]
        if offset < _HEADER_BYTES or offset + 8 + size > len(shp):
            raise _damaged(name, ".shp")
        yield memoryview(shp)[offset + 8 : offset + 8 + size]


def _indexed_offsets(name: str, shx: bytes) -> Iterator[int]:
    """Editors leave dead records in the .shp, and only the index tells them from the live ones."""
    end = 2 * int.from_bytes(shx[24:28])
    if not shx.startswith(SHAPEFILE_MAGIC) or not _HEADER_BYTES <= end <= len(shx) or end % 8 != 4:
        raise _damaged(name, ".shx")
    return (2 * offset for offset, _ in struct.iter_unpack(">II", shx[_HEADER_BYTES:end]))


def _walked_offsets(shp: bytes) -> Iterator[int]:
    offset, end = _HEADER_BYTES, len(shp.rstrip(b"\0\x1a"))
    while offset < end:
        yield offset
        offset += 8 + 2 * struct.unpack_from(">I", shp, offset + 4)[0]


def _read_shape(number: int, record: memoryview, allowance: Allowance) -> SourceRow:
    row = SourceRow(number)
    (shape_type,) = struct.unpack_from("<i", record)
    if shape_type in _LINES:
        part_count, count = struct.unpack_from("<II", record, 36)
        starts = struct.unpack_from(f"<{part_count}I", record, 44)
        vertices = _vertices(record, shape_type, 44 + 4 * part_count, count)
        allowance.take_shapes(part_count, count)
        bounds = list(pairwise((*starts, count)))
        if count and (starts[:1] != (0,) or any(start > stop for start, stop in bounds)):
            raise ValueError("the parts are out of order")
        row.lines = [vertices[start:stop] for start, stop in bounds if stop > start]
    elif shape_type in _MULTIPOINTS:
        (count,) = struct.unpack_from("<I", record, 36)
        vertices = _vertices(record, shape_type, 40, count)
        allowance.take_shapes(count, count)
        row.points = list(vertices[:, np.newaxis])
    elif shape_type in _POINTS:
        allowance.take_shapes(1, 1)
        row.points = [_vertices(record, shape_type, 4, 1)]
    elif shape_type in _POLYGONS:
        row.problem = POLYGON
    elif shape_type != 0:
        raise ValueError("unknown shape type")
    return row


def _vertices(record: memoryview, shape_type: int, offset: int, count: int) -> Floats:
    xy = np.frombuffer(record, "<f8", 2 * count, offset).reshape(count, 2)
    vertices = np.full((count, 4), np.nan)
    vertices[:, :2] = xy
    offset += 16 * count
    range_bytes = 0 if shape_type in _POINTS else 16
    if shape_type in _WITH_Z:
        vertices[:, 2] = np.frombuffer(record, "<f8", count, offset + range_bytes)
        offset += range_bytes + 8 * count
    if shape_type in _WITH_M and len(record) >= offset + range_bytes + 8 * count:
        vertices[:, 3] = np.frombuffer(record, "<f8", count, offset + range_bytes)
    return vertices


def _text(content: bytes | None) -> str | None:
    text = (content or b"").decode(marked_encoding(content or b"") or "utf-8", errors="replace")
    return text.strip("\ufeff\0 \t\r\n") or None


def _damaged(name: str, ending: str) -> FormatError:
    return FormatError(f"{quoted(name + ending)} is damaged or cut short; export or download it again.")
