"""What every mechanism gives."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pipewarden.engine._checks import require_between

OLDEST_PIPE_YEARS = 200


@dataclass(frozen=True, kw_only=True, eq=False)
class Growth:
    """A mechanism's curve, now and at the end of each coming year."""

    depth_mm: NDArray[np.float64]
    years_corroding: NDArray[np.float64]
    flags: tuple[str, ...]  # sentences about inputs outside the mechanism's range


def coming_ages_years(age_years: float, years_ahead: int) -> NDArray[np.float64]:
    require_between("Age", age_years, 0, OLDEST_PIPE_YEARS, "years")
    require_between("The number of years ahead", years_ahead, 0, 1_000)
    return age_years + np.arange(years_ahead + 1.0)
