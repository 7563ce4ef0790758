"""The rules that hold for a reading, whichever format it came in."""

from collections.abc import Iterable, Sequence
from datetime import UTC, datetime, timedelta
from typing import Any

import numpy as np

from ..errors import FormatError, RejectedRow
from ..wording import rows_named
from ._records import Batch, Quality, QualityScheme, Readings, from_us, to_us

# Earlier times come from clocks that were never set.
_EARLIEST_US = to_us(datetime(1980, 1, 2, tzinfo=UTC))
_CLOCK_TOLERANCE = timedelta(hours=1)
_LAST_US = to_us(datetime(9999, 1, 1, tzinfo=UTC))
# Smaller numbers are noise, such as a double with its bytes swapped, and underflow in the database.
_SMALLEST_VALUE = 1e-100
_UNDECIDED = -1


class Collector:
    def __init__(self, now: datetime, clock_hint: str = "Check the sender's clock.") -> None:
        self._latest_us, self._clock_hint = to_us(now + _CLOCK_TOLERANCE), clock_hint
        self.rows: list[tuple[int, str, int, float, int]] = []
        self._rejected: list[RejectedRow] = []

    def check_time(self, time_us: int) -> int:
        if _EARLIEST_US <= time_us <= self._latest_us:
            return time_us
        side = "before 1980" if time_us < _EARLIEST_US else "over an hour in the future"
        shown = f" {from_us(time_us).isoformat()}" if 0 <= time_us < _LAST_US else ""
        raise FormatError(f"The time{shown} is {side}. {self._clock_hint}")

    def add(self, row: int, tag: str, time_us: int, value: float, quality: Quality | None) -> None:
        """A quality of None is a code that the schemes read differently."""
        self.rows.append((row, tag, time_us, value, _UNDECIDED if quality is None else quality))

    def reject(self, row: int, reason: object) -> None:
        self._rejected.append(RejectedRow(row, str(reason)))

    def batch(self, warnings: Iterable[str] = ()) -> Batch:
        rows, *columns = ([row[at] for row in self.rows] for at in range(5))
        return self.batch_of(rows, Readings._of_columns(*columns), warnings)

    def batch_of(self, rows: Sequence[Any], readings: Readings, warnings: Iterable[str] = ()) -> Batch:
        found = []
        values, qualities = readings.values, readings.qualities
        values[np.abs(values) < _SMALLEST_VALUE] = 0
        if undecided := np.count_nonzero(qualities == _UNDECIDED):
            qualities[qualities == _UNDECIDED] = Quality.UNCERTAIN
            found.append(
                f"{undecided} readings have a quality code whose meaning depends on the scheme, and count "
                f"as uncertain. Declare quality_scheme ({', '.join(QualityScheme)}) and send them again."
            )
        order, repeats = readings._order()
        first, second = order[repeats], order[np.flatnonzero(repeats) + 1]
        is_same = np.isclose(values[first], values[second], rtol=0, atol=0, equal_nan=True)
        if len(clashing := second[~is_same | (qualities[first] != qualities[second])]):
            named = rows_named(sorted({rows[index] for index in clashing}))
            found.append(
                f"The tag and time of an earlier row come again with another value in {named}. "
                "Only the last is kept."
            )
        return Batch(readings, tuple(self._rejected), (*found, *warnings))
