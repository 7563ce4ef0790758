"""InfluxDB's line protocol: `measurement,label=x field=1.5,other=2i 1700000000000000000`."""

import re
from datetime import datetime
from functools import cache, lru_cache
from math import isfinite

from ..errors import FormatError
from ..wording import quoted
from ._collector import Collector
from ._metrics import Series
from ._records import Batch, QualityScheme, to_us

PRECISIONS = {"ns": 1, "us": 1_000, "ms": 1_000_000, "s": 1_000_000_000}
"""The nanoseconds in each unit of time."""

_NAME = r"(?:[^\\,= ]|\\.)++"
_FIELD = re.compile(rf'({_NAME})=("(?:[^\\"]|\\.)*+"|[^", ]++)', re.S)
_LINE = re.compile(
    rf"(?P<series>(?:[^\\ ]|\\.)++) +(?P<fields>{_FIELD.pattern}(?:,{_FIELD.pattern})*+)(?: +(?P<time>\S+))?",
    re.S,
)
_SERIES = re.compile(rf"((?:[^\\,]|\\.)++)((?:,{_NAME}=(?:[^\\,]|\\.)++)*+)")
_LABEL = re.compile(rf",({_NAME})=((?:[^\\,]|\\.)++)")
_OPEN_TEXT = re.compile(r'(?:[^\\ ]|\\.)++ (?:[^\\"]|\\.|"(?:[^\\"]|\\.)*+")*+"', re.S)
_INTEGER = re.compile(r"-?[0-9]{1,20}[iu]")
_TRUTHS = {
    word: word[0] in "tT" for word in ["t", "T", "true", "True", "TRUE", "f", "F", "false", "False", "FALSE"]
}
_LONGEST_SERIES = 1_000
_MOST_LINES_IN_TEXT = 20
_SHAPE = "The line is not `measurement,label=x field=1.5 timestamp`."


def read_line_protocol(
    text: str, *, now: datetime, precision: str = "ns", scheme: QualityScheme | None = None
) -> Batch:
    """A field becomes the tag `measurement.field,label=x`. Rows are lines, and are counted from 1."""
    if precision not in PRECISIONS:
        raise FormatError(f"The precision {quoted(precision)} is not one of {', '.join(PRECISIONS)}.")
    found = Collector(now, f"Check the sender's clock, and that its precision is {precision}.")

    @cache
    def time_of(count: str | None) -> int:
        if count is None:
            return to_us(now)
        if not re.fullmatch(r"-?[0-9]{1,19}", count):
            raise FormatError(f"The timestamp {quoted(count)} is not a whole number.")
        return found.check_time(int(count) * PRECISIONS[precision] // 1_000)

    lines, taken_to = text.split("\n"), 0
    rows, seen = found.rows, dict[str, dict[str, str]]()
    for number, line in enumerate(lines, 1):
        if number <= taken_to:
            continue
        # Most lines are plain numbers of a series that came before, and need none of the care below.
        if len(parts := line.split(" ")) == 3 and (tags := seen.get(parts[0])):
            before = len(rows)
            try:
                time_us = time_of(parts[2])
                for field in parts[1].split(","):
                    name, _, digits = field.partition("=")
                    if "_" in digits or not isfinite(value := float(digits)):
                        raise ValueError
                    rows.append((number, tags[name], time_us, value, 0))
                continue
            except (ValueError, KeyError):
                del rows[before:]
        if not (line := line.strip()) or line[0] == "#":
            continue
        try:
            if '"' in line and not _LINE.fullmatch(line) and _OPEN_TEXT.match(line):
                line, taken_to = _with_rest_of_text(line, lines, number)
            series, fields, count = _split(line)
            if len(series) > _LONGEST_SERIES:
                raise FormatError("The measurement and its labels are too long for a tag's name.")
            _series(series).collect(found, number, fields, time_of(count), scheme)
            seen[series] = _series(series).plain_tags
        except FormatError as error:
            found.reject(number, error)
    return found.batch()


def _with_rest_of_text(line: str, lines: list[str], number: int) -> tuple[str, int]:
    """A quoted text may hold line breaks."""
    for last, following in enumerate(lines[number : number + _MOST_LINES_IN_TEXT], number + 1):
        line += "\n" + following
        if '"' in following:
            if _LINE.fullmatch(line := line.strip()):
                return line, last
            break
    raise FormatError("A quoted text has no end.")


def _split(line: str) -> tuple[str, dict[str, object], str | None]:
    if "\\" not in line and '"' not in line and len(parts := line.split(" ")) == 3:
        fields: dict[str, object] = {}
        for field in parts[1].split(","):
            name, _, value = field.partition("=")
            if not (name and value):
                break
            fields[name] = _value(value)
        else:
            return parts[0], fields, parts[2]
    if (match := _LINE.fullmatch(line)) is None:
        raise FormatError(_SHAPE)
    fields = {_unescaped(name): _value(value) for name, value in _FIELD.findall(match["fields"])}
    return match["series"], fields, match["time"]


def _value(text: str) -> object:
    """What is no number stays text, and is judged with its field."""
    try:
        return text if "_" in text else float(text)
    except ValueError:
        if text[0] == '"':
            return re.sub(r'\\([\\"])', r"\1", text[1:-1])
        return int(text[:-1]) if _INTEGER.fullmatch(text) else _TRUTHS.get(text, text)


@lru_cache(maxsize=20_000)
def _series(text: str) -> Series:
    if (match := _SERIES.fullmatch(text)) is None:
        raise FormatError(_SHAPE)
    labels = {_unescaped(name): _unescaped(value) for name, value in _LABEL.findall(match[2])}
    return Series(_unescaped(match[1]), labels)


def _unescaped(name: str) -> str:
    return re.sub(r"\\([\\,= ])", r"\1", name) if "\\" in name else name
