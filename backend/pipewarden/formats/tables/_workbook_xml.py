"""What calamine does not tell about a workbook: the memory it will take, and its errors and percents."""

import posixpath
import re
from collections.abc import Iterator, Mapping

from defusedxml.ElementTree import fromstring

from .. import _limits
from ..errors import FormatError

_CELL = re.compile(rb"<(?:\w+:)?c(\s[^<>]*)?(?<!/)>")
_ROW = re.compile(rb"<(?:\w+:)?row(\s[^<>]*)?>")
_ANY_CELL = re.compile(rb"<(?:\w+:)?c[\s/>]")
_REFERENCE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)(\d+)""")
_STYLE = re.compile(rb"""\ss\s*=\s*["'](\d+)""")
_SHARED_STRING = re.compile(rb"<(?:\w+:)?si[\s/>]")
_SHARED_USE = re.compile(rb"""\st\s*=\s*["']s["'][^<>]{0,200}>\s*<(?:\w+:)?v>\s*0*(\d{1,9})""")
_TYPE = re.compile(rb"""\st\s*=\s*["'](\w+)""")
_FORMULA = re.compile(rb"\s*<(?:\w+:)?f(?:\s[^<>]*)?(?:/>|>[^<>]*</(?:\w+:)?f>)\s*")
_SAVED_RESULT = re.compile(rb"<(?:\w+:)?(?:v(?:\s[^<>]*)?(?<!/)>[^<]|is>)")
_BUILT_IN_PERCENT_FORMATS = {"9", "10"}


def check_extent(xml: bytes) -> None:
    """Calamine allocates a sheet's whole rectangle, so one far-off cell could exhaust the memory."""
    if b"sheetData" not in xml:
        return
    height = width = 0
    unaddressed = False
    for cell in _CELL.finditer(xml):
        if reference := _REFERENCE.search(cell[1] or b""):
            row, column = _position(reference)
            height, width = max(height, row + 1), max(width, column + 1)
        else:
            unaddressed = True
    if unaddressed:
        rows = _ROW.split(xml)
        numbered = [_position(found)[0] for tag in rows[1::2] if (found := _REFERENCE.search(tag or b""))]
        height = max(height, *numbered, 0) + len(rows) // 2 - len(numbered) + 1
        width += max(len(_ANY_CELL.findall(cells)) for cells in rows[::2])
    if height * width > _limits.CELLS or height > _limits.TABLE_ROWS:
        raise FormatError(
            f"A sheet spans {height:,} rows by {width:,} columns, which is over the limit; "
            "delete stray cells far from the table, or split it."
        )


def check_shared_text(members: Mapping[str, bytes]) -> None:
    """Calamine copies a shared string into every cell that uses it."""
    tables = (xml for path, xml in members.items() if path.lower().endswith("sharedstrings.xml"))
    for xml in tables:
        sizes = [len(item) for item in _SHARED_STRING.split(xml)[1:]]
        uses = (int(use[1]) for member in members.values() for use in _SHARED_USE.finditer(member))
        total = sum(sizes[index] for index in uses if index < len(sizes))
        _limits.check_count(total, _limits.UNPACKED_BYTES, "characters")


def percent_cells(members: Mapping[str, bytes], sheet: str) -> Iterator[tuple[int, int]]:
    """Row and column, from 0, of each cell that shows 16% while it holds 0.16."""
    if not (styles := _percent_styles(members.get("xl/styles.xml"))):
        return
    for cell in _CELL.finditer(members[_sheet_path(members, sheet)]):
        style = _STYLE.search(cell[1] or b"")
        if style and int(style[1]) in styles and (reference := _REFERENCE.search(cell[1])):
            yield _position(reference)


def unreadable_cells(members: Mapping[str, bytes], sheet: str) -> tuple[list[str], list[str]]:
    """Addresses of the cells that hold an error, and of formulas with no saved result. Both read as blank."""
    xml = members[_sheet_path(members, sheet)]
    errors, uncalculated = [], []
    for cell in _CELL.finditer(xml):
        attributes = cell[1] or b""
        kind = found[1] if (found := _TYPE.search(attributes)) else b"n"
        formula = _FORMULA.match(xml, cell.end())
        if kind == b"e":
            errors.append(_address(attributes))
        # A formula whose result is empty text has the type "str".
        elif kind != b"str" and formula and not _SAVED_RESULT.match(xml, formula.end()):
            uncalculated.append(_address(attributes))
    return errors, uncalculated


def _address(attributes: bytes) -> str:
    found = _REFERENCE.search(attributes)
    return (found[1] + found[2]).decode() if found else "?"


def _position(reference: re.Match[bytes]) -> tuple[int, int]:
    column = 0
    for letter in reference[1][:8].upper():
        column = 26 * column + letter - ord("A") + 1
    return int(reference[2].lstrip(b"0")[:12] or b"1") - 1, column - 1


def _percent_styles(xml: bytes | None) -> set[int]:
    if not xml:
        return set()
    styles = fromstring(xml)
    formats = _BUILT_IN_PERCENT_FORMATS | {
        custom.get("numFmtId")
        for custom in styles.iterfind("{*}numFmts/{*}numFmt")
        if "%" in re.sub(r'"[^"]*"|[\\_*].', "", custom.get("formatCode", ""))
    }
    return {
        index
        for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if style.get("numFmtId") in formats
    }


def _sheet_path(members: Mapping[str, bytes], sheet: str) -> str:
    entries = {
        entry.get("name"): entry for entry in fromstring(members["xl/workbook.xml"]).iterfind(".//{*}sheet")
    }
    link = next(value for key, value in entries[sheet].items() if key.endswith("}id"))
    targets = {
        item.get("Id"): item.get("Target", "") for item in fromstring(members["xl/_rels/workbook.xml.rels"])
    }
    return posixpath.normpath(posixpath.join("/xl", targets[link])).lstrip("/")
