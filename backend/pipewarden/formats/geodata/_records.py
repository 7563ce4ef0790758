"""What `read_geodata` gives back."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ..errors import RejectedRow

Floats = NDArray[np.float64]
Kind = Literal["lines", "points"]
Value = str | float | None


@dataclass(frozen=True, eq=False, slots=True)
class Part:
    """One unbroken line, or one point, in WGS 84. `measure` is in the file's own unit, which is unknown."""

    lon_lat_deg: Floats
    elevation_m: Floats | None
    measure: Floats | None
    length_m: float


@dataclass(frozen=True, slots=True)
class Feature:
    """One row of a layer. `attributes` has every column, with None for blanks."""

    row: int
    attributes: Mapping[str, Value]
    parts: tuple[Part, ...]


@dataclass(frozen=True)
class Geodata:
    """One layer of a file. `crs` names the system the file was in; `length_m` is geodesic on WGS 84."""

    kind: Kind
    layer: str
    layers: tuple[str, ...]
    crs: str
    columns: tuple[str, ...]
    features: tuple[Feature, ...]
    length_m: float
    warnings: tuple[str, ...]
    rejected: tuple[RejectedRow, ...]
