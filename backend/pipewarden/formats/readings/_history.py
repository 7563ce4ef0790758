"""A historian's export: wide, with a column for each tag, or tall, with a row for each reading."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, tzinfo

import numpy as np

from .._numbers import parse_number
from ..errors import FormatError, RejectedRow
from ..tables import Row, Table
from ..tables._records import Cell
from ..wording import listed, quoted, rows_named
from . import _cells, _wall_clock
from ._collector import Collector
from ._history_columns import (
    ROLES,
    TRUTHS,
    HistoryColumn,
    flagged_column,
    header_words,
    name_and_unit,
    suggest,
    unit_of,
)
from ._records import Quality, QualityScheme, Readings, from_us, to_us
from ._wall_clock import DATE_ORDERS


@dataclass(frozen=True, kw_only=True)
class History:
    readings: Readings
    units: dict[str, str]  # by tag, where the file states one
    needs_zone: bool  # its times have no offset and no zone was given, so they were read as UTC
    warnings: tuple[str, ...]
    rejected: tuple[RejectedRow, ...]
    ignored_values: tuple[RejectedRow, ...]  # cells left out of rows that are kept

    def summary(self) -> dict[str, int | str | None]:
        times_us = np.unique(self.readings.times_us)
        first, last = (from_us(times_us[at]).isoformat() if len(times_us) else None for at in (0, -1))
        return {
            "timestamps": len(times_us),
            "channels": len(self.readings.tags),
            "readings": len(self.readings),
            "not_good": int(np.count_nonzero(self.readings.qualities)),
            "first": first,
            "last": last,
        }


def is_history(table: Table) -> bool:
    """Whether it has values against a time near its left edge, or a tag, a value and a timestamp."""
    roles = {each.column: each.role for each in suggest(table)}
    if "value" in roles.values() and any(
        role == "time" and re.search("time|stamp", header, re.I) for header, role in roles.items()
    ):
        return True
    has_time = "time" in map(roles.get, table.columns[:3])
    return has_time and not {"channel", "value"}.isdisjoint(roles.values())


@dataclass
class _Channel:
    """Positions of columns."""

    value: int
    time: tuple[int, ...]
    qualities: list[int] = field(default_factory=list)


def read_history(
    table: Table,
    *,
    now: datetime,
    zone: tzinfo | None = None,
    dates: str | None = None,
    scheme: QualityScheme | None = None,
    columns: Sequence[HistoryColumn] | None = None,
    prefix: str = "",
) -> History:
    """`dates` is one of DATE_ORDERS. `columns` replaces the suggested ones, and `prefix` starts each tag."""
    if dates not in (None, *DATE_ORDERS):
        raise FormatError(f"The order of dates is {' or '.join(DATE_ORDERS)}, not {quoted(dates)}.")
    columns = suggest(table) if columns is None else columns
    if wrong := [
        each.column for each in columns if each.column not in table.columns or each.role not in ROLES
    ]:
        raise FormatError(f"The file has no column {quoted(wrong[0])}, or it cannot give that.")
    roles = dict(sorted((table.columns.index(each.column), each.role) for each in columns))
    return _Reader(table, roles, Collector(now, "Check the date and the time zone."), scheme, prefix).read(
        zone, dates
    )


def _channels(roles: dict[int, str], headers: Sequence[str]) -> list[_Channel]:
    having = {role: [at for at in roles if roles[at] == role] for role in ROLES}
    values = sorted(having["channel"] + having["value"])
    if not having["time"] or not values:
        raise FormatError("Choose the column that gives the date and time, and one or more of values.")
    if having["value"] and (not having["tag"] or len(values) > 1):
        raise FormatError("A Value column needs a Tag column, and no other column of values.")

    def nearest(positions: list[int], at: int) -> list[int]:
        return [each for each in positions if each < at][-1:] or positions[:1]

    def own(positions: list[int], at: int) -> list[int]:
        """Where a value comes before the first time, each has its time after it."""
        after = [each for each in positions if each > at]
        return after[:1] if after and values[0] < having["time"][0] else nearest(positions, at)

    channels = {at: _Channel(at, (*own(having["time"], at), *own(having["clock"], at))) for at in values}
    named = {at: flagged_column(headers[at], headers) for at in having["quality"]}
    # Flags that name no column and stand only at the edges of the table are the whole row's.
    is_shared = not any(values[0] < at < values[-1] for at in named if named[at] is None)
    for at, column in named.items():
        for owner in [column] if column is not None else values if is_shared else nearest(values, at):
            if owner in channels:
                channels[owner].qualities.append(at)
    return list(channels.values())


def _stamp(row: Row, columns: tuple[int, ...]) -> Cell:
    day, *clock = (row.cells[at] for at in columns)
    if not clock or day is None:
        return day
    return None if clock[0] is None else f"{str(day).removesuffix(' 00:00:00')} {clock[0]}"


def _text(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else " ".join((cell or "").split())


class _Reader:
    def __init__(
        self, table: Table, roles: dict[int, str], found: Collector, scheme: QualityScheme | None, prefix: str
    ) -> None:
        self._table, self._roles, self._found, self._scheme, self._prefix = (
            table,
            roles,
            found,
            scheme,
            prefix,
        )
        self._tag_at, self._unit_at = (
            next((at for at in roles if roles[at] == r), None) for r in ("tag", "unit")
        )
        self._warnings = list(table.warnings)
        self._ignored: list[RejectedRow] = []
        self._units: dict[str, str] = {}
        self._unknown_units: set[str] = set()
        self._flag_words = {
            at: header_words(table.columns[at]).rpartition(" ")[2] for at in roles if roles[at] == "quality"
        }
        self._states: Counter[str] = Counter()
        self._unsettled: set[int] = set()

    def read(self, zone: tzinfo | None, dates: str | None) -> History:
        table, channels = self._table, _channels(self._roles, self._table.columns)
        stamps = {at: [_stamp(row, at) for row in table.rows] for at in {each.time for each in channels}}
        distinct = {stamp for column in stamps.values() for stamp in column if stamp is not None}
        order = dates or _wall_clock.date_order(sorted(distinct, key=str), self._warnings)
        times = {stamp: _wall_clock.parsed_or_none(stamp, order) for stamp in distinct}
        needs_zone = False
        for at, column in stamps.items():
            own_zone = self._zone_of(table.columns[at[0]], table.columns[at[-1]], zone)
            own = [each for each in channels if each.time == at]
            for name, rows in self._series(own, column, times).items():
                self._read_series(name, rows, own, own_zone or UTC)
                needs_zone |= own_zone is None and any(time.tzinfo is None for _, time in rows)
        batch = self._found.batch(self._notes())
        return History(
            readings=batch.readings.distinct(),
            units={tag: unit for tag, unit in self._units.items() if unit not in self._unknown_units},
            needs_zone=needs_zone,
            warnings=(*self._warnings, *batch.warnings),
            rejected=tuple(
                sorted({*table.rejected, *batch.rejected}, key=lambda each: (each.row, each.reason))
            ),
            ignored_values=tuple(self._ignored),
        )

    def _zone_of(self, day: str, clock: str, given: tzinfo | None) -> tzinfo | None:
        stated = _wall_clock.zone_in_header(clock) or _wall_clock.zone_in_header(day)
        if given and stated and given.utcoffset(None) != stated.utcoffset(None):
            self._warnings.append(f"The times were read in {given}, although their header says {stated}.")
        return given or stated

    def _series(
        self, channels: list[_Channel], stamps: list[Cell], times: dict[str | float, datetime | None]
    ) -> dict[str, list[tuple[Row, datetime]]]:
        """By what the tag column says, or all in one if there is none."""
        series = defaultdict(list)
        for row, stamp in zip(self._table.rows, stamps, strict=True):
            name = "" if self._tag_at is None else _text(row.cells[self._tag_at])
            if stamp is None:
                if any(row.cells[each.value] is not None for each in channels):
                    self._found.reject(row.number, "The row has no time.")
            elif (time := times[stamp]) is None:
                self._found.reject(row.number, f"{quoted(stamp)} is not a date and time.")
            elif self._tag_at is not None and not name:
                self._found.reject(row.number, "The row has no tag.")
            else:
                series[name].append((row, time))
        return series

    def _read_series(
        self, name: str, rows: list[tuple[Row, datetime]], channels: list[_Channel], zone: tzinfo
    ) -> None:
        times, unsettled = _wall_clock.in_zone([time for _, time in rows], zone)
        self._unsettled.update(rows[index][0].number for index in unsettled)
        named = [(each, *self._tag(name, each.value)) for each in channels]
        for (row, local), time in zip(rows, times, strict=True):
            try:
                if time is None:
                    raise FormatError(f"The clocks skipped {local} in {zone}. Is the time zone right?")
                time_us = self._found.check_time(to_us(time))
            except FormatError as error:
                self._found.reject(row.number, error)
                continue
            for channel, tag, unit in named:
                try:
                    self._read_cell(row, channel, tag, unit, time_us)
                except FormatError as error:
                    column = " ".join(self._table.columns[channel.value].split())
                    self._ignored.append(RejectedRow(row.number, f"{column}: {error}"))

    def _tag(self, series: str, at: int) -> tuple[str, str | None]:
        headers = self._table.columns
        name, unit = name_and_unit(headers[at])
        if sum(name_and_unit(headers[other])[0] == name for other in self._roles) > 1:
            name = " ".join(headers[at].split())
        series = re.sub(r"^'(?=[=+@-])", "", series)  # as our own export guards it from spreadsheets
        name = series if self._roles[at] == "value" else f"{series}.{name}" if series else name
        return _cells.tag(self._prefix + name), unit

    def _read_cell(self, row: Row, channel: _Channel, tag: str, unit: str | None, time_us: int) -> None:
        cell, quality = row.cells[channel.value], self._worst_quality(row, channel)
        if isinstance(cell, str):
            if (state := _cells.state_quality(cell)) is not None:
                self._states[cell] += 1
                cell, quality = math.nan, state
            elif (truth := TRUTHS.get(cell.lower())) is not None:
                cell = truth
            else:
                cell = parse_number(cell, decimal=self._table.decimal)
        elif cell is None and quality == Quality.GOOD:
            return
        if self._unit_at is not None and (stated := _text(row.cells[self._unit_at])):
            known = unit_of(stated)
            unit = known or stated
            if known is None:
                self._unknown_units.add(stated)
        if unit and self._units.setdefault(tag, unit) != unit:
            raise FormatError(f"{quoted(tag)} is in {unit} here, and in {self._units[tag]} above.")
        self._found.add(row.number, tag, time_us, math.nan if cell is None else cell, quality)

    def _worst_quality(self, row: Row, channel: _Channel) -> Quality | None:
        if not channel.qualities:
            return Quality.GOOD
        found = [
            self._quality(flag, self._flag_words[at])
            for at in channel.qualities
            if (flag := row.cells[at]) is not None
        ]
        return next((each for each in (Quality.BAD, Quality.UNCERTAIN, None) if each in found), Quality.GOOD)

    def _quality(self, flag: str | float, word: str) -> Quality | None:
        """`word` is the last of the column's header."""
        if word.endswith(("questionable", "stale", "bad", "invalid")):
            is_raised = _text(flag).lower() not in ("0", "false", "no")
            return Quality.BAD if is_raised else Quality.GOOD
        if word == "confidence" and isinstance(flag, float):  # Honeywell PHD's per cent, or -1 for no data
            return Quality.GOOD if flag == 100 else Quality.BAD if flag < 0 else Quality.UNCERTAIN
        if (truth := TRUTHS.get(_text(flag).lower())) is not None:
            return Quality.GOOD if truth else Quality.BAD
        return _cells.quality(flag, self._scheme)

    def _notes(self) -> list[str]:
        unused = [name for at, name in enumerate(self._table.columns) if at not in self._roles]
        states = [state for state, _ in self._states.most_common()]
        notes = [f"These columns are not used: {listed(unused)}."] if unused else []
        if count := self._states.total():
            notes.append(
                f"States such as {listed(states)} count as readings that are not good: {count:,} of them."
            )
        if unknown := sorted(self._unknown_units):
            notes.append(
                f"These units are not known, so values in them are not converted: {listed(unknown)}."
            )
        if rows := sorted(self._unsettled):
            notes.append(
                f"The clocks went back in {rows_named(rows)}, and the order of the rows does not show "
                "which hour is meant. A time's first use was taken as the earlier one."
            )
        return notes
