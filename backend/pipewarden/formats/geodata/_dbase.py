"""The attribute table (.dbf) of a shapefile."""

import codecs
import struct
from contextlib import suppress
from typing import NamedTuple

from .. import _limits
from .._names import unique_names
from .._text import choose_encoding, find_codec
from ..errors import FormatError
from ..wording import quoted

# The header's "language driver" byte, for the values that shapefile writers use.
_CODE_PAGES = {
    **{0x01: "cp437", 0x02: "cp850", 0x03: "cp1252", 0x13: "cp932", 0x26: "cp866", 0x4D: "gbk"},
    **{0x4E: "cp949", 0x4F: "cp950", 0x50: "cp874", 0x57: "cp1252", 0x58: "cp1252", 0x59: "cp1252"},
    **{0x64: "cp852", 0x65: "cp866", 0x78: "cp950", 0x79: "cp949", 0x7A: "gbk", 0x7B: "cp932"},
    **{0x7D: "cp1255", 0x7E: "cp1256", 0xC8: "cp1250", 0xC9: "cp1251", 0xCA: "cp1254", 0xCB: "cp1253"},
    **{0xCC: "cp1257"},
}
_NAME_BYTES = 10


class _Field(NamedTuple):
    name: bytes
    type: str
    start: int
    width: int


def read_dbase(
    name: str, dbf: bytes, encoding: str | None, cpg: str | None, warnings: list[str]
) -> list[dict[str, object] | None]:
    """One record for each shape, None where the record is marked as deleted."""
    damaged = FormatError(f"{quoted(name + '.dbf')} is damaged or cut short; export or download it again.")
    if len(dbf) < 32:
        raise damaged
    count, header_bytes, record_bytes = struct.unpack_from("<IHH", dbf, 4)
    fields = _fields(dbf[:header_bytes])
    end = header_bytes + count * record_bytes
    if header_bytes < 32 or end > len(dbf) or 1 + sum(field.width for field in fields) > record_bytes:
        raise damaged
    _limits.check_count(count, _limits.FEATURES, "rows")
    _limits.check_count(count * len(fields), _limits.CELLS, "cells")

    starts = range(header_bytes, end, record_bytes)
    columns = [
        [dbf[at + field.start : at + field.start + field.width].split(b"\0")[0].rstrip() for at in starts]
        for field in fields
    ]
    distinct = [dict.fromkeys(column) for column in columns]
    texts = [(field.name, _NAME_BYTES) for field in fields]
    texts += [(raw, field.width) for field, raws in zip(fields, distinct, strict=True) for raw in raws]
    codec = _codec(
        [text for text in texts if not text[0].isascii()], encoding, cpg or _CODE_PAGES.get(dbf[29]), warnings
    )

    names = unique_names(field.name.decode(codec, "ignore") for field in fields)
    records: list[dict[str, object] | None] = [None if dbf[at] == ord("*") else {} for at in starts]
    for column_name, field, column, raws in zip(names, fields, columns, distinct, strict=True):
        values = {raw: _value(raw.decode(codec, "ignore").strip(), field.type) for raw in raws}
        for record, raw in zip(records, column, strict=True):
            if record is not None:
                record[column_name] = values[raw]
    return records


def _fields(header: bytes) -> list[_Field]:
    fields, start = [], 1
    for at in range(32, len(header) - 31, 32):
        if header[at] == 0x0D:
            break
        name, field_type, width = struct.unpack_from("<11sB4xB", header, at)
        fields.append(_Field(name.split(b"\0")[0], chr(field_type).upper(), start, width))
        start += width
    return fields


def _codec(
    texts: list[tuple[bytes, int]], chosen: str | None, declared: str | None, warnings: list[str]
) -> str:
    """Writers cut text at the field's width, even inside a character; that is no wrong encoding."""
    for codec in [find_codec(chosen)] if chosen else ["utf-8", find_codec(declared or "")]:
        if codec is None:
            continue
        with suppress(UnicodeError):
            whole = [
                codecs.getincrementaldecoder(codec)().decode(raw, final=len(raw) < width)
                for raw, width in texts
            ]
            sample = "\n".join(whole).encode(codec)
            if not sample.isascii():
                return choose_encoding(sample, chosen, declared, warnings)
    return choose_encoding(b"\n".join(raw for raw, _ in texts), chosen, declared, warnings)


def _value(text: str, field_type: str) -> object:
    if field_type in "NF":
        if not text.strip("*"):
            return None
        with suppress(ValueError):
            # These fields never group thousands, so a comma is a decimal comma.
            return int(text) if text.isdigit() else float(text.replace(",", "."))
    elif field_type == "D" and len(text) == 8:
        return f"{text[:4]}-{text[4:6]}-{text[6:]}" if text.strip("0") else None
    elif field_type == "L":
        return {"T": True, "Y": True, "F": False, "N": False}.get(text.upper())
    elif field_type not in "CD":
        return None  # memo and binary fields
    return text
