"""An in-line inspection as columns, with a row for each feature in order of distance."""

from dataclasses import dataclass, fields, replace
from enum import IntEnum
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine._checks import checked
from pipewarden.engine.errors import InputError

Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]

# A sleeve's ends and a defect's are each read to about this.
_SLEEVE_TOLERANCE_M = 0.05
LONGEST_REPAIR_M = 30.0


class Kind(IntEnum):
    """These numbers are stored."""

    OTHER = 0
    WELD = 1
    METAL_LOSS = 2
    CLUSTER = 3
    MANUFACTURING = 4  # metal loss from the mill, which does not grow
    DENT = 5
    CRACK = 6
    OTHER_ANOMALY = 7
    MARKER = 8
    VALVE = 9
    SLEEVE_START = 10
    SLEEVE_END = 11
    RECOAT_START = 12
    RECOAT_END = 13

    @property
    def key(self) -> str:
        return self.name.lower()


class Surface(IntEnum):
    UNKNOWN = 0
    INTERNAL = 1
    EXTERNAL = 2


METAL_LOSS_KINDS = (Kind.METAL_LOSS, Kind.CLUSTER, Kind.MANUFACTURING)
ANOMALY_KINDS = (*METAL_LOSS_KINDS, Kind.DENT, Kind.CRACK, Kind.OTHER_ANOMALY)


@dataclass(frozen=True, kw_only=True, eq=False)
class Listing:
    """NaN is "not stated". A feature runs downstream from its distance, and is centred on its clock."""

    kind: NDArray[np.int8]
    distance_m: Array  # by the tool's odometer
    depth: Array  # a share of the wall; for a dent, of the diameter
    depth_mm: Array  # only where the share is not known, for lack of that wall or diameter
    length_mm: Array
    width_mm: Array
    clock_deg: Array  # from the top, clockwise when looking downstream
    surface: NDArray[np.int8]
    wall_mm: Array
    diameter_mm: Array
    smys_mpa: Array
    maop_mpa: Array
    on_girth_weld: Mask
    on_seam: Mask
    stated_repaired: Mask
    has_loss: Mask  # a dent that is listed in one row with its metal loss or crack

    @classmethod
    def of(cls, *, kind: Any, distance_m: Any, **columns: Any) -> Self:
        """Columns that are not given are not stated, and a single value stands for every row."""
        given = {"kind": kind, "distance_m": distance_m, **columns}
        if unknown := given.keys() - {field.name for field in fields(cls)}:
            raise InputError(f"A listing has no column {min(unknown)}.")
        blanks = dict.fromkeys(("kind", "surface"), np.int8(0))
        blanks |= dict.fromkeys(("on_girth_weld", "on_seam", "stated_repaired", "has_loss"), np.False_)  # type: ignore[arg-type]
        arrays: dict[str, Any] = {}
        for field in fields(cls):
            blank = blanks.get(field.name, np.float64("nan"))
            arrays[field.name] = np.full(len(distance_m), given.get(field.name, blank), dtype=blank.dtype)
        return cls(**arrays)

    def __post_init__(self) -> None:
        if not np.all(np.diff(self.distance_m) >= 0) or not np.isfinite(self.distance_m).all():
            raise InputError("The features of a listing must each have a distance, and be in its order.")
        checked("A depth", self.depth[~np.isnan(self.depth)], 0, 1)

    def __len__(self) -> int:
        return len(self.kind)

    def rows(self, *kinds: Kind) -> Indices:
        return np.flatnonzero(np.isin(self.kind, kinds))

    @cached_property
    def welds_m(self) -> Array:
        return self.distance_m[self.rows(Kind.WELD)]

    @cached_property
    def end_m(self) -> Array:
        return floats(self.distance_m + np.nan_to_num(self.length_mm) / 1000)

    @property
    def hoop_ratio(self) -> Array:
        """Hoop stress at MAOP, over SMYS."""
        return self.maop_mpa * self.diameter_mm / (2 * self.wall_mm * self.smys_mpa)

    def filled(self, **columns: Any) -> Self:
        """With these values wherever the listing states none."""
        own = {name: getattr(self, name) for name in columns}
        full = replace(
            self, **{name: np.where(np.isnan(own[name]), columns[name], own[name]) for name in own}
        )
        shares = full.depth_mm / np.where(full.kind == Kind.DENT, full.diameter_mm, full.wall_mm)
        return replace(full, depth=np.where(np.isnan(full.depth), np.clip(shares, 0, 1), full.depth))

    def areas_m(self, start: Kind, end: Kind) -> Array:
        """From each start to the end that directly follows it. A start with a length needs no end."""
        marks = self.rows(start, end)
        kinds, from_m = self.kind[marks], self.distance_m[marks]
        is_closed = np.append((kinds[1:] == end) & (np.diff(from_m) <= self._longest_m(start)), False)[
            : len(marks)
        ]
        to_m = np.where(is_closed, np.roll(from_m, -1), self.end_m[marks])
        return floats(np.column_stack([from_m, to_m])[(kinds == start) & (to_m > from_m)])

    @staticmethod
    def _longest_m(start: Kind) -> float:
        # Beyond this, an end was lost, and the one found belongs to another sleeve.
        return LONGEST_REPAIR_M if start == Kind.SLEEVE_START else 1_000.0

    def within(self, areas_m: Array) -> Mask:
        """Whether each feature lies wholly inside one of the areas, given as rows of start and end."""
        if not len(areas_m):
            return np.zeros(len(self), dtype=bool)
        starts_m, ends_m = areas_m[np.argsort(areas_m[:, 0])].T
        last = np.searchsorted(starts_m - _SLEEVE_TOLERANCE_M, self.distance_m, side="right") - 1
        return (last >= 0) & (self.end_m <= np.maximum.accumulate(ends_m)[last] + _SLEEVE_TOLERANCE_M)

    @cached_property
    def repaired(self) -> Mask:
        return self.stated_repaired | self.within(self.areas_m(Kind.SLEEVE_START, Kind.SLEEVE_END))

    @cached_property
    def recoated(self) -> Mask:
        return self.within(self.areas_m(Kind.RECOAT_START, Kind.RECOAT_END))


def clock_gap_deg(first: Array, second: Array) -> Array:
    """The shortest turn from the first to the second, from -180 to 180."""
    return (second - first + 180) % 360 - 180


def ranges(starts: Indices, stops: Indices, most: int) -> tuple[Indices, Indices]:
    """Every pair of an item and an index from its start up to its stop."""
    counts = np.maximum(stops - starts, 0)
    if counts.sum() > most:
        raise InputError("Too many features lie on top of each other. Check the unit of the distance.")
    items = np.repeat(np.arange(len(starts)), counts)
    return items, np.arange(len(items)) - np.repeat(np.cumsum(counts) - counts - starts, counts)
