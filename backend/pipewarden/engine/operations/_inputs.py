"""What an operating point is chosen from. Pressures are gauge, and flows are at 15 °C and one atmosphere."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from pipewarden.engine._checks import checked, require_between
from pipewarden.engine.errors import InputError
from pipewarden.engine.maintenance import Economics, Piece
from pipewarden.engine.prognosis import ModelParameters, SegmentInput

MOST_LINES = 4
LEAST_MPA = 0.01


@dataclass(frozen=True, kw_only=True, eq=False)
class Line:
    """From a compressor to the point of delivery, where a valve lets its pressure down."""

    name: str
    zones: Sequence[Sequence[Piece]]  # in the order of the flow
    discharge_mpa: float  # today
    flow_sm3_s: float  # today
    restriction_mpa: float = math.inf
    loss: float = 0.0  # of the compressor's performance, today
    loss_per_year: float = 0.01  # at today's power

    def __post_init__(self) -> None:
        require_between(f"The discharge pressure of {self.name}", self.discharge_mpa, 0.01, 100, "MPa")
        require_between(f"The flow of {self.name}", self.flow_sm3_s, 0, 1e4, "Sm³/s")
        require_between(f"The restriction of {self.name}", self.restriction_mpa, 0.01, math.inf, "MPa")
        require_between(f"The compressor's loss on {self.name}", self.loss, 0, 0.999)
        require_between(f"The compressor's loss per year on {self.name}", self.loss_per_year, 0, math.inf)
        if not self.segments:
            raise InputError(f"{self.name} has no segment.")

    @cached_property
    def segments(self) -> list[SegmentInput]:
        return [piece.segment for zone in self.zones for piece in zone]

    @cached_property
    def maop_mpa(self) -> float:
        """The lowest, since a line that is shut in rises to its discharge pressure."""
        return min(each.pipe.maop_mpa for each in self.segments)

    @property
    def highest_mpa(self) -> float:
        return min(self.maop_mpa, self.restriction_mpa)


@dataclass(frozen=True, kw_only=True)
class Limits:
    demand_sm3_s: float
    market_sm3_s: float  # the most that can be sold
    suction_mpa: float
    delivery_mpa: float
    power_kw: float = 30_000.0  # of each compressor
    ratio: float = 1.8
    profit_usd_per_year: float | None = None
    co2_t_per_year: float | None = None
    failures_per_km_year: float = 1e-4  # over all the lines and the plan's years

    def __post_init__(self) -> None:
        require_between("The demand", self.demand_sm3_s, 1e-3, 1e4, "Sm³/s")
        require_between("The most that can be sold", self.market_sm3_s, self.demand_sm3_s, 1e5, "Sm³/s")
        checked(
            "The pressure at suction and at delivery",
            [self.suction_mpa, self.delivery_mpa],
            LEAST_MPA,
            100,
            "MPa",
        )
        require_between("A compressor's power", self.power_kw, 1, 1e7, "kW")
        require_between("A compressor's ratio", self.ratio, 1, 20)
        require_between("The risk limit", self.failures_per_km_year, 1e-12, 1, "per km-year")
        require_between(
            "The most CO2", 1 if self.co2_t_per_year is None else self.co2_t_per_year, 1e-3, 1e10, "t a year"
        )


@dataclass(frozen=True, kw_only=True)
class Weights:
    reliability: float = 1.0
    profit: float = 1.0
    co2: float = 1.0

    def __post_init__(self) -> None:
        if not checked("A weight", list(vars(self).values()), 0, 1e6).any():
            raise InputError("At least one weight must be above zero.")


@dataclass(frozen=True, kw_only=True, eq=False)
class Operation:
    lines: Sequence[Line]
    limits: Limits
    economics: Economics = field(default_factory=Economics)
    parameters: ModelParameters = field(default_factory=ModelParameters)
    error_probability: float = 0.001

    def __post_init__(self) -> None:
        require_between("The number of lines", len(self.lines), 1, MOST_LINES)
