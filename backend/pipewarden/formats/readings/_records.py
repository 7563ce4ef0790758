"""What the readers of feeds give back."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from enum import IntEnum, StrEnum
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ..errors import RejectedRow

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)


def to_us(time: datetime) -> int:
    return (time - _EPOCH) // _MICROSECOND


def from_us(time_us: int) -> datetime:
    return _EPOCH + int(time_us) * _MICROSECOND


class Quality(IntEnum):
    """The numbers are stored, and never change."""

    GOOD = 0
    UNCERTAIN = 1
    BAD = 2


class QualityScheme(StrEnum):
    """How a source numbers quality: 0 is good in OPC UA, and bad in the other two."""

    OPC_UA = "opc_ua"
    OPC_DA = "opc_da"
    SPARKPLUG = "sparkplug"


class Reading(NamedTuple):
    tag: str
    time: datetime
    value: float | None  # only a reading that is not good may lack one
    quality: Quality


@dataclass(frozen=True, eq=False)
class Readings:
    """Many readings as columns. Indexing and iterating give each as a `Reading`."""

    tags: tuple[str, ...]
    tag_numbers: NDArray[np.int64]  # positions in `tags`
    times_us: NDArray[np.int64]  # since 1970
    values: NDArray[np.float64]  # NaN for none
    qualities: NDArray[np.int16]

    @classmethod
    def of(cls, readings: Iterable[Reading]) -> Self:
        rows = [(tag, to_us(time), value, quality) for tag, time, value, quality in readings]
        return cls._of_columns(*(zip(*rows, strict=True) if rows else [()] * 4))

    @classmethod
    def _of_columns(cls, *columns: Sequence[Any]) -> Self:
        tags, times_us, values, qualities = columns
        numbers = {tag: number for number, tag in enumerate(dict.fromkeys(tags))}
        return cls(
            tuple(numbers),
            np.fromiter(map(numbers.__getitem__, tags), np.int64, len(tags)),
            np.array(times_us, np.int64),
            np.array(values, np.float64),
            np.fromiter(qualities, np.int16, len(tags)),
        )

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, index: int) -> Reading:
        value = float(self.values[index])
        return Reading(
            self.tags[self.tag_numbers[index]],
            from_us(self.times_us[index]),
            None if math.isnan(value) else value,
            Quality(self.qualities[index]),
        )

    def __iter__(self) -> Iterator[Reading]:
        return map(self.__getitem__, range(len(self)))

    def take(self, rows: NDArray[Any] | slice) -> Self:
        columns = (self.tag_numbers[rows], self.times_us[rows], self.values[rows], self.qualities[rows])
        return type(self)(self.tags, *columns)

    def _order(self) -> tuple[NDArray[np.intp], NDArray[np.bool_]]:
        """By tag and time, and whether each then has the tag and time of the next."""
        order = np.lexsort((self.times_us, self.tag_numbers))
        repeats = np.zeros(len(self), bool)
        repeats[:-1] = (np.diff(self.tag_numbers[order]) == 0) & (np.diff(self.times_us[order]) == 0)
        return order, repeats

    def distinct(self) -> Self:
        """By tag and time, with the last that was given for each."""
        order, repeats = self._order()
        return self.take(order[~repeats])


@dataclass(frozen=True)
class Batch:
    readings: Readings
    rejected: tuple[RejectedRow, ...]
    warnings: tuple[str, ...]
