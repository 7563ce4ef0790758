"""A comparison with a reference, and the tables that hold the references."""

import csv
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib.resources import files
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

Row = dict[str, Any]


@dataclass(frozen=True, kw_only=True)
class Case:
    """Of a table, `published` and `computed` are those of the row that differs most."""

    name: str
    source: str
    independent: bool  # False where the reference only evaluates the same formulas
    table: str
    column: str
    rows: int
    published: float
    computed: float
    difference: float  # relative, unless the tolerance is absolute
    tolerance: float
    absolute: bool
    agrees: bool


@dataclass(frozen=True, kw_only=True)
class NotReproduced:
    name: str
    published: float
    computed: float
    reason: str


class Table:
    def __init__(self, name: str, source: str) -> None:
        self._name, self._source = name, source
        text = files(__package__).joinpath("tables", f"{name}.csv").read_text(encoding="utf-8")
        self.rows: Sequence[Row] = [
            {column: _parsed(cell) for column, cell in row.items()}
            for row in csv.DictReader(text.splitlines())
        ]

    def compare(
        self,
        name: str,
        column: str,
        compute: Callable[[Row], Any],
        tolerance: float,
        *,
        absolute: bool = False,
        source: str = "",
    ) -> Case:
        published = np.array([row[column] for row in self.rows], dtype=float)
        computed = np.array([np.asarray(compute(row)).item() for row in self.rows])
        is_own = column.startswith("own_")
        source = "the same formulas, evaluated separately" if is_own else source or self._source
        found = figures(name, source, published, computed, tolerance, absolute=absolute)
        return replace(found, independent=not is_own, table=self._name, column=column)


def figures(
    name: str,
    source: str,
    published: ArrayLike,
    computed: ArrayLike,
    tolerance: float,
    *,
    absolute: bool = True,
) -> Case:
    theirs, ours = (np.ravel(each).astype(float) for each in (published, computed))
    with np.errstate(divide="ignore", invalid="ignore"):
        differences = np.abs(ours - theirs) / (1 if absolute else np.abs(theirs))
    differences = np.nan_to_num(np.where(ours == theirs, 0, differences), nan=np.inf, posinf=np.inf)
    worst = int(np.argmax(np.where(np.isfinite(theirs) | (differences > 0), differences, -1)))
    return Case(
        name=name,
        source=source,
        independent=True,
        table="",
        column="",
        rows=len(theirs),
        published=float(theirs[worst]),
        computed=float(ours[worst]),
        difference=float(differences[worst]),
        tolerance=tolerance,
        absolute=absolute,
        agrees=bool(differences[worst] <= tolerance),
    )


def _parsed(cell: str) -> float | str:
    with suppress(ValueError):
        return float(cell)
    return cell
