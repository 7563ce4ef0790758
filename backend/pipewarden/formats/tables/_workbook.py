"""Reads one sheet of an XLSX workbook."""

import datetime
import io
import math
from collections.abc import Iterator
from contextlib import contextmanager

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from .._archives import Unpacker
from .._names import find_name, tidy
from .._wording import listed, quoted
from ..errors import FormatError, NeedsAnswer
from ._records import Cell, Line
from ._workbook_xml import check_extent, check_shared_text, percent_cells


def read_sheet(name: str, content: bytes, wanted: str | None) -> tuple[list[Line], str, tuple[str, ...]]:
    """The sheet's lines, its name, and the names of the visible sheets that hold anything."""
    # The empty ending takes every member: a workbook may keep a sheet under any name.
    members = {path: data or b"" for path, data in Unpacker().unpack(name, content, ("",)).items()}
    if "xl/workbook.xml" not in members:
        raise FormatError(
            f"{quoted(name)} is an archive but not an XLSX workbook; save the table as XLSX or CSV."
        )
    for member in members.values():
        check_extent(member)
    check_shared_text(members)
    with _explained(name):
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(content))
        used = [
            sheet
            for sheet in workbook.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
            and workbook.get_sheet_by_name(sheet.name).start is not None
        ]
        visible = tuple(sheet.name for sheet in used if sheet.visible == SheetVisibleEnum.Visible)
        chosen = _choose(wanted, visible, tuple(sheet.name for sheet in used))
        grid = workbook.get_sheet_by_name(chosen).to_python(skip_empty_area=False)
        rows = [[_cell(value) for value in values] for values in grid]
        for row, column in percent_cells(members, chosen):
            if row < len(rows) and column < len(rows[row]) and isinstance(value := rows[row][column], float):
                rows[row][column] = f"{_unambiguous(value * 100)}%"
    lines = [Line(number, cells) for number, cells in enumerate(rows, 1)]
    return [line for line in lines if line.filled()], chosen, visible


def _unambiguous(number: float) -> str:
    """Three decimals could later be taken for a group of thousands."""
    text = f"{number:.12g}"
    return text + "0" if text[-4:-3] == "." and "e" not in text else text


def _choose(wanted: str | None, visible: tuple[str, ...], used: tuple[str, ...]) -> str:
    offered = visible or used
    if not offered:
        raise FormatError("Every sheet of the workbook is empty; save it again with the table in it.")
    if not wanted and len(offered) == 1:
        return offered[0]
    if wanted and (name := find_name(wanted, used)):
        return name
    cause = f"No sheet {quoted(wanted)} holds data" if wanted else f"The workbook has {len(offered)} sheets"
    raise NeedsAnswer(f"{cause}; choose one of {listed(offered, 10)}.", "sheet", offered)


def _cell(value: object) -> Cell:
    match value:
        case str():
            return tidy(value) or None
        case bool():
            return "TRUE" if value else "FALSE"
        case int() | float():
            return float(value) if math.isfinite(value) else None
        case datetime.timedelta():
            minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
            return f"{'-' if value.days < 0 else ''}{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return str(value)  # dates and times print in ISO 8601 order


@contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        yield
    except FormatError:
        raise
    except BaseException as error:
        # A panic in calamine arrives as a BaseException of a class that cannot be imported.
        if not isinstance(error, Exception) and type(error).__name__ != "PanicException":
            raise
        raise FormatError(f"{quoted(name)} is a damaged workbook; open it and save it again.") from error
