"""Tells what each column of a historian's export holds."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import groupby

from .._headers import split_header
from .._numbers import both_readings
from .._unit_names import SPELLINGS, is_unit, spelling_key
from ..errors import FormatError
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
_PAST_MIDNIGHT = re.compile(r"[ T](?!0?0:00(?!:)|0?0:00:00|12:00(:00)? ?[Aa])\d\d?:\d\d")
_HEADERS = {
    "time": re.compile(
        r"(utc|local|unix|epoch|date|event|sample|source)?(time|timestamp|tstamp|date|ts|epoch)(utc|local|s|ms)?"
    ),
    "tag": re.compile(
        r"(tag|point|pipoint|item|signal|channel|sensor|variable|parameter)(name|id|path)?|name|path|datasource"
    ),
    "value": re.compile(r"(raw|float|num|numeric|tag|v)?(value|val|reading)|v"),
    "unit": re.compile(r"(eng|engineering)?units?(abbreviation)?|uom|eu"),
    "quality": re.compile(rf"(?!q$)(?:{QUALITY_KEY.pattern})|confidence|dataintegrity"),
    "": re.compile(
        r"(row|record|line)?(id|no|nr|index|number)|row|unnamed0|column\d+|substituted|annotated|qualitydetail|"
    ),
}
_REPEAT = re.compile(r" #\d+")  # the table reader numbers a header that comes again
_FLAG_OF = re.compile(r"(.|.+?(?<![\W_]))[\W_]++(quality|confidence|status|q|qc|questionable)", re.I)


@dataclass(frozen=True)
class HistoryColumn:
    """A quality is of the column that it names, or else of the nearest. Values take the nearest time."""

    column: str
    role: str  # time, clock, channel, tag, value, quality or unit


def _key(header: str) -> str:
    return re.sub(r"[\W_]", "", header.lower())


def header_words(header: str) -> str:
    return split_header(_REPEAT.sub("", header))[0]


def flagged_column(header: str, columns: Sequence[str]) -> int | None:
    """The position of the column that a header such as `PT-101 Quality` names."""
    if match := _FLAG_OF.fullmatch(header):
        names = (_key(match[1]), f"{_key(match[1])}value")
        return next((at for at, other in enumerate(columns) if _key(name_and_unit(other)[0]) in names), None)
    return None


def _mostly(cells: list[Cell], test: Callable[[Cell], object]) -> bool:
    return 2 * sum(bool(test(cell)) for cell in cells) > len(cells)


def _could_be_quality(cell: Cell) -> bool:
    with suppress(FormatError):
        _cells.quality(TRUTHS.get(str(cell).lower(), cell), None)
        return True
    return False


def _role(header: str, cells: list[Cell], is_full: bool, columns: Sequence[str]) -> str:
    words = header_words(header)
    named = next((role for role, pattern in _HEADERS.items() if pattern.fullmatch(_key(words))), None)
    if cells and _mostly(cells, _wall_clock.looks_like_time):
        return "time"
    if not cells or named == "":
        return ""
    if _mostly(cells, lambda cell: isinstance(cell, str) and _CLOCK.fullmatch(cell)):
        return "clock"
    if named == "time":
        return "time" if _mostly(cells, lambda cell: is_value(cell) and len(str(cell)) > 6) else ""
    if named == "quality" or words.endswith((" quality", " confidence")):
        # A gas quality of 38.5 is a heating value, and a status may be Running or Stopped.
        is_bare_flag = named and (not is_full or any(map(_could_be_quality, cells)))
        if is_bare_flag or _mostly(cells, _could_be_quality) or flagged_column(header, columns) is not None:
            return "quality"
    elif named:
        return named
    elif _FLAG_OF.fullmatch(header) or words.endswith(" status"):
        # A pump's status of 1 is a reading. 192 is OPC's code for good.
        if _mostly(cells, lambda cell: _cells.named_quality(str(cell)) is not None):
            return "quality"
        is_coded = words.endswith("questionable") or (192 in cells and all(map(_could_be_quality, cells)))
        if is_coded and flagged_column(header, columns) is not None:
            return "quality"
    return "channel" if any(map(_is_reading, cells)) else "text"


def _is_reading(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return True
    return both_readings(cell) != (None, None) or cell.lower() in TRUTHS or bool(_cells.state_quality(cell))


def suggest(table: Table) -> list[HistoryColumn]:
    sample = table.rows[:: max(len(table.rows) // _SAMPLE_ROWS, 1)]
    roles, samples = {}, {}
    for at, header in enumerate(table.columns):
        cells = [row.cells[at] for row in sample if row.cells[at] is not None]
        samples[header] = cells or [row.cells[at] for row in table.rows if row.cells[at] is not None]
        roles[header] = _role(header, samples[header], len(cells) == len(sample), table.columns)
    having = {role: [header for header in roles if roles[header] == role] for role in (*ROLES, "text")}
    # Wonderware repeats its value as text, and has a quality of its own numbering beside OPC's.
    values = sorted(having["value"], key=lambda header: _key(header_words(header)) != "value")
    if "opcquality" in map(_key, having["quality"]):
        roles |= {header: "" for header in having["quality"] if _key(header) == "quality"}
    values = values[:1] if having["tag"] and values else values or having["channel"]
    tags = sorted(having["tag"], key=lambda header: _key(header).endswith("id"))
    if not tags and len(having["text"]) == 1 and len(values) == 1:
        is_label = having["value"] and table.columns.index(having["text"][0]) < table.columns.index(values[0])
        tags = having["text"] if is_label or _repeats_times(table, having) else []
    roles |= dict.fromkeys(tags[1:], "") | dict.fromkeys(tags[:1], "tag")
    roles |= dict.fromkeys(having["unit"][len(values) == 1 :], "")
    if tags and len(values) == 1:
        roles |= dict.fromkeys(having["value"] + having["channel"], "") | {values[0]: "value"}
    else:
        roles |= dict.fromkeys(having["value"], "channel")
    roles |= dict.fromkeys(_spare_times(roles, samples), "")
    return [HistoryColumn(header, roles[header]) for header in table.columns if roles[header] in ROLES]


def _spare_times(roles: dict[str, str], samples: dict[str, list[Cell]]) -> list[str]:
    """Columns of times that do not say when a value was read, such as a gas day or a run time."""
    runs = [list(run) for is_time, run in groupby(roles, lambda h: roles[h] == "time") if is_time]
    # Of neighbours the one that tells most rows apart, and then one that says its zone.
    times = [
        max(run, key=lambda header: (len(set(samples[header])), bool(_wall_clock.zone_in_header(header))))
        for run in runs
    ]
    layout = "".join("t" if h in times else "v" * (roles[h] in ("channel", "value")) for h in roles)
    if "value" in roles.values() or not re.fullmatch(r"(t+v)+t*|(vt)+", layout):
        times = [header for header in times if header_words(header) == header_words(times[0])]
    stamps = (cell for header in times for cell in samples[header])
    has_clock = any(isinstance(cell, str) and _PAST_MIDNIGHT.search(cell) for cell in stamps)
    spare = ("time", "clock") if has_clock else ("time",)
    return [header for header in roles if roles[header] in spare and header not in times]


def _repeats_times(table: Table, having: dict[str, list[str]]) -> bool:
    columns = [table.columns.index(header) for header in having["time"] + having["clock"]]
    return len({tuple(row.cells[at] for at in columns) for row in table.rows}) < 0.9 * len(table.rows)


def unit_of(text: str) -> str | None:
    """Its symbol, if it is a unit that Pipewarden knows."""
    return next((known[key] for known in SPELLINGS.values() if (key := spelling_key(text)) in known), None)


def name_and_unit(header: str) -> tuple[str, str | None]:
    """A unit in brackets is left out of the name, so that `PT-101 [bar]` joins the live tag `PT-101`."""
    header = " ".join(header.split())
    match = re.fullmatch(r"(.+?) ?(?:\[(.{1,200})\]|\((.{1,200})\))", header)
    if match and is_unit(unit := match[2] or match[3]):
        return match[1], unit_of(unit)
    return header, None
