"""Tells what each column of a historian's export holds."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from .._headers import split_header
from .._numbers import both_readings
from .._unit_names import SPELLINGS, is_unit, spelling_key
from ..tables import Table
from ..tables._header import is_value
from ..tables._records import Cell
from . import _cells, _wall_clock
from ._json import QUALITY_KEY

ROLES = {
    "time": "Date and time",
    "clock": "Time of day",
    "channel": "Values of one tag",
    "tag": "Tag",
    "value": "Value",
    "quality": "Quality",
    "unit": "Unit",
}
TRUTHS = {"true": 1.0, "false": 0.0, "on": 1.0, "off": 0.0}
_SAMPLE_ROWS = 300
_CLOCK = re.compile(r"\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([AaPp][Mm])?")
_HEADERS = {
    "time": re.compile(r"(utc|local|unix|epoch|date)?(time|timestamp|date|ts|epoch)(utc|local|s|ms)?"),
    "tag": re.compile(
        r"(tag|point|pipoint|item|signal|channel|sensor|variable|parameter)(name|id|path)?|name"
    ),
    "value": re.compile(r"(raw|float|num|numeric|tag|v)?(value|val|reading)|v"),
    "unit": re.compile(r"(eng|engineering)?units?|uom|eu"),
    "": re.compile(r"(row|record|line)?(id|no|nr|index|number)|row|unnamed0|column\d+|"),
}


@dataclass(frozen=True)
class HistoryColumn:
    """A quality belongs to the nearest values at its left, and values to the nearest time."""

    column: str
    role: str  # time, clock, channel, tag, value, quality or unit


def _key(header: str) -> str:
    return re.sub(r"[\W_]", "", header.lower())


def _mostly(cells: list[Cell], test: Callable[[Cell], object]) -> bool:
    return 2 * sum(bool(test(cell)) for cell in cells) > len(cells)


def _role(header: str, cells: list[Cell]) -> str:
    words = split_header(header)[0]
    named = next((role for role, pattern in _HEADERS.items() if pattern.fullmatch(_key(words))), None)
    if not cells or named == "":
        return ""
    if _mostly(cells, _wall_clock.looks_like_time):
        return "time"
    if _mostly(cells, lambda cell: isinstance(cell, str) and _CLOCK.fullmatch(cell)):
        return "clock"
    if named == "time":
        return "time" if _mostly(cells, lambda cell: is_value(cell) and len(str(cell)) > 6) else ""
    is_flag = QUALITY_KEY.fullmatch(_key(header)) and _key(header) != "q"
    is_worded = _mostly(cells, lambda cell: _cells.named_quality(str(cell)) is not None)
    if is_flag or words.endswith(" quality") or (words.endswith(" status") and is_worded):
        return "quality"
    if named:
        return named
    return "channel" if any(map(_is_reading, cells)) else "text"


def _is_reading(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return True
    return both_readings(cell) != (None, None) or cell.lower() in TRUTHS or bool(_cells.state_quality(cell))


def suggest(table: Table) -> list[HistoryColumn]:
    sample = table.rows[:: max(len(table.rows) // _SAMPLE_ROWS, 1)]
    roles = {}
    for at, header in enumerate(table.columns):
        cells = [row.cells[at] for row in sample if row.cells[at] is not None]
        roles[header] = _role(header, cells or [r.cells[at] for r in table.rows if r.cells[at] is not None])
    having = {role: [header for header in roles if roles[header] == role] for role in (*ROLES, "text")}
    values = having["value"] or having["channel"]
    if not having["tag"] and len(having["text"]) == 1 and len(values) == 1 and _repeats_times(table, having):
        having["tag"] = having["text"]
    if having["tag"] and len(values) == 1:
        tall = {"time": having["time"], "tag": having["tag"], "value": values}
        tall |= {role: having[role] for role in ("clock", "quality", "unit")}
        roles = {headers[0]: role for role, headers in tall.items() if headers}
    else:
        roles |= dict.fromkeys(having["value"], "channel") | dict.fromkeys(having["unit"], "")
        roles |= dict.fromkeys(having["tag"][1:], "")
        if len(having["time"]) > 1 and len(having["time"]) != len(values):
            roles |= dict.fromkeys(having["time"][1:], "")
    return [HistoryColumn(header, roles[header]) for header in table.columns if roles.get(header) in ROLES]


def _repeats_times(table: Table, having: dict[str, list[str]]) -> bool:
    columns = [table.columns.index(header) for header in having["time"] + having["clock"]]
    return len({tuple(row.cells[at] for at in columns) for row in table.rows}) < 0.9 * len(table.rows)


def unit_of(text: str) -> str | None:
    """Its symbol, if it is a unit that Pipewarden knows."""
    return next((known[key] for known in SPELLINGS.values() if (key := spelling_key(text)) in known), None)


def name_and_unit(header: str) -> tuple[str, str | None]:
    """A unit in brackets is left out of the name, so that `PT-101 [bar]` joins the live tag `PT-101`."""
    header = " ".join(header.split())
    match = re.fullmatch(r"(.+?) ?(?:\[(.+)\]|\((.+)\))", header)
    if match and is_unit(unit := match[2] or match[3]):
        return match[1], unit_of(unit)
    return header, None
