"""Well-known binary geometry, with Z and M, and with limits applied while it is read."""

import struct

import numpy as np

from .. import _limits
from ._source import CURVE, POLYGON, Allowance, SourceRow

_POINT, _LINE, _ARC = 1, 2, 8
# Geodatabase exports wrap plain lines in compound curves (9) and multi-curves (11).
_COLLECTIONS = (4, 5, 7, 9, 11)
_SURFACES = (3, 6, 10, 12, 15, 16, 17)
_Z_FLAG, _M_FLAG = 0x80000000, 0x40000000


def add_wkb(row: SourceRow, wkb: bytes, offset: int, allowance: Allowance, depth: int = 0) -> int:
    """Add the geometry that starts at `offset` to the row, and return where it ends."""
    _limits.check_count(depth, _limits.NESTING, "levels of nested geometry")
    order = "<" if wkb[offset] else ">"
    (code,) = struct.unpack_from(order + "I", wkb, offset + 1)
    dimensions, shape = divmod(code & ~(_Z_FLAG | _M_FLAG), 1000)
    offset += 5
    if shape in _SURFACES or shape == _ARC:
        row.problem = CURVE if shape == _ARC else POLYGON
        return offset
    if dimensions > 3 or shape not in (_POINT, _LINE, *_COLLECTIONS):
        raise ValueError("unknown geometry type")
    count = 1
    if shape != _POINT:
        (count,) = struct.unpack_from(order + "I", wkb, offset)
        offset += 4
    if shape in _COLLECTIONS:
        allowance.take_shapes(int(depth > 0), 0)
        for _ in range(count):
            offset = add_wkb(row, wkb, offset, allowance, depth + 1)
            if row.problem:
                break
        return offset

    axes = [0, 1]
    axes += [2] if dimensions & 1 or code & _Z_FLAG else []
    axes += [3] if dimensions & 2 or code & _M_FLAG else []
    numbers = np.frombuffer(wkb, order + "f8", count * len(axes), offset)
    allowance.take_shapes(1, count)
    if count:
        vertices = np.full((count, 4), np.nan)
        vertices[:, axes] = numbers.reshape(count, len(axes))
        (row.points if shape == _POINT else row.lines).append(vertices)
    return offset + numbers.nbytes
