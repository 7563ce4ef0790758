"""From a failure rate to what to do about it (Chalgham 2020, Table 3, applied per km-year)."""

import math
from dataclasses import dataclass
from enum import StrEnum

from pipewarden.engine._checks import require_between
from pipewarden.engine.errors import InputError


class Action(StrEnum):
    NOTHING = "nothing"
    INSPECT = "inspect"
    REPAIR = "repair"


@dataclass(frozen=True, kw_only=True)
class Thresholds:
    inspect_per_km_year: float = 1e-5
    repair_per_km_year: float = 1e-3

    def __post_init__(self) -> None:
        require_between("The inspection threshold", self.inspect_per_km_year, 0, math.inf)
        require_between("The repair threshold", self.repair_per_km_year, 0, math.inf)
        if not 0 < self.inspect_per_km_year < self.repair_per_km_year:
            raise InputError("The inspection threshold must be above zero and below the repair threshold.")


def choose_action(rate_per_km_year: float, thresholds: Thresholds) -> Action:
    """A rate exactly on either threshold means inspect."""
    require_between("The failure rate", rate_per_km_year, 0, math.inf)
    if rate_per_km_year < thresholds.inspect_per_km_year:
        return Action.NOTHING
    return Action.INSPECT if rate_per_km_year <= thresholds.repair_per_km_year else Action.REPAIR
