"""What a forecast needs to know about a segment. Pressures are gauge, and times are in years from now."""

import math
from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import NDArray

from pipewarden.engine._arrays import Array
from pipewarden.engine._checks import checked, require_between, require_one_of
from pipewarden.engine.corrosion import Conditions, Cycles, Protection, Soil
from pipewarden.engine.errors import InputError
from pipewarden.engine.strength import Section

# A mistyped test pressure would otherwise pass for proof that the pipe cannot burst.
_HIGHEST_TEST_STRESS_OVER_SMYS = 1.3


class Side(StrEnum):
    INTERNAL = "internal"
    EXTERNAL = "external"


@dataclass(frozen=True, kw_only=True)
class Pipe(Section):
    maop_mpa: float
    hydrotest_pressure_mpa: float  # when new
    age_years: float
    bend_radius_diameters: float | None = None  # None for straight pipe

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between("MAOP", self.maop_mpa, 0.001, 100, "MPa")
        require_between("Hydrotest pressure", self.hydrotest_pressure_mpa, 0, 150, "MPa")
        require_between("Age", self.age_years, 0, 200, "years")
        self._require_bearable("A MAOP", self.maop_mpa, 1.0)
        self._require_bearable("A hydrotest", self.hydrotest_pressure_mpa, _HIGHEST_TEST_STRESS_OVER_SMYS)

    def _require_bearable(self, label: str, pressure_mpa: float, highest_stress_over_smys: float) -> None:
        if (stress_over_smys := pressure_mpa / self.yield_pressure_mpa) > highest_stress_over_smys:
            raise InputError(
                f"{label} of {pressure_mpa:g} MPa would stress the wall to {100 * stress_over_smys:.0f} % "
                "of SMYS. Check the units of pressure, diameter and wall, and the grade."
            )


class WorkKind(StrEnum):
    PIGGING = "pigging"
    INHIBITOR = "inhibitor"
    INTERNAL_COATING = "internal_coating"
    RECOATING = "recoating"
    REPAIR = "repair"
    REPLACEMENT = "replacement"

    @property
    def renews(self) -> bool:
        """Whether it does away with the defects that were there."""
        return self in (WorkKind.REPAIR, WorkKind.REPLACEMENT)


@dataclass(frozen=True, kw_only=True)
class Work:
    """Work on the whole segment. A future repair or replacement counts from the next whole year."""

    kind: WorkKind
    at_years: float
    every_days: float | None = None
    until_years: float = math.inf

    def __post_init__(self) -> None:
        require_one_of("The kind of work", self.kind, tuple(WorkKind))
        require_between("The time of the work", self.at_years, -200, 200, "years")
        require_between("The end of repeated work", self.until_years, self.at_years, math.inf, "years")
        if self.every_days is not None:
            require_between("The interval of repeated work", self.every_days, 1, 100_000, "days")
            if WorkKind(self.kind).renews:
                raise InputError("A repair or replacement cannot repeat. Give each one by itself.")


@dataclass(frozen=True, kw_only=True)
class Reading:
    """A depth in mm or a rate in mm a year. The error is one standard deviation."""

    at_years: float
    value: float
    error: float

    def __post_init__(self) -> None:
        require_between("The time of a reading", self.at_years, -200, 0, "years")
        require_between("A reading", self.value, -1_000, 1_000)
        require_between("The error of a reading", self.error, 1e-6, 1_000)


@dataclass(frozen=True, kw_only=True)
class Site:
    """A place where corrosion was measured: a known defect, or else the general wall inside the pipe."""

    name: str
    side: Side
    on_defect: bool
    depths: tuple[Reading, ...] = ()
    rates: tuple[Reading, ...] = ()
    shared_error_mm: float = 0.0  # of all its depths alike, as from not knowing the original wall
    length_mm: float | None = None

    def __post_init__(self) -> None:
        require_one_of("The side of the wall", self.side, tuple(Side))
        require_between("The shared error of depth", self.shared_error_mm, 0, 100, "mm")
        if self.length_mm is not None:
            require_between("A defect's length", self.length_mm, 0.1, 100_000, "mm")
        if self.side == Side.EXTERNAL and not self.on_defect:
            raise InputError("Sound wall under its coating says nothing of external defects elsewhere.")


@dataclass(frozen=True, kw_only=True, eq=False)
class Anomalies:
    """A value for each. Its depth at the run and ln(rate) are jointly normal, in shares of its own wall."""

    offset_m: Array  # from the segment's start
    is_internal: NDArray[np.bool_]
    wall_mm: Array
    smys_mpa: Array
    length_mm: Array
    depth: Array
    depth_error: Array
    log_rate: Array
    log_rate_error: Array
    correlation: Array
    is_real: Array  # the probability that it is no false call

    def __post_init__(self) -> None:
        if (
            len({len(column) for column in vars(self).values()}) > 1
            or not np.isfinite(list(vars(self).values())).all()
        ):
            raise InputError("Each anomaly needs a number in every column.")
        checked("The error of an anomaly's depth", self.depth_error, 1e-3, 1)
        checked("The correlation of depth and rate", self.correlation, -0.99, 0.99)
        checked("An anomaly's length", self.length_mm, 1e-6, 1e7)

    def __len__(self) -> int:
        return len(self.depth)


@dataclass(frozen=True, kw_only=True, eq=False)
class Inspected:
    """The last in-line inspection of the whole segment. Depths are shares of the wall."""

    at_years: float
    anomalies: Anomalies  # one for each defect that is not repaired
    deepest_internal: float  # corrosion, repaired or not
    deepest_external: float
    threshold: float = 0.10
    detection_depth: float = 0.10
    depth_error: float = 0.078

    def __post_init__(self) -> None:
        require_between("The time of an inspection", self.at_years, -200, 0, "years")


@dataclass(frozen=True, kw_only=True)
class SegmentInput:
    """A stretch over which no input changes.

    `history[-1]` is the year that ends now, and years before `history[0]` take its conditions.
    `peak_pressure_mpa` is the load that the coming years are taken to reach.
    `flow_ratios` scale the future's gas velocity year by year, as equipment wears. The last holds on.
    """

    length_m: float
    pipe: Pipe
    soil: Soil
    protection: Protection
    history: tuple[Conditions, ...]
    future: Conditions
    peak_pressure_mpa: float
    cycles: tuple[Cycles, ...] = ()
    work: tuple[Work, ...] = ()
    sites: tuple[Site, ...] = ()
    inspected: Inspected | None = None
    flow_ratios: tuple[float, ...] = ()

    def __post_init__(self) -> None:
        if self.flow_ratios:
            checked("A ratio of flow", self.flow_ratios, 0.01, 1)
        require_between("Segment length", self.length_m, 0, 10_000_000, "m")
        require_between("Peak pressure", self.peak_pressure_mpa, 0.001, 1_000, "MPa")
        if not self.history:
            raise InputError("The operating history must hold at least one year.")
        for name in ("history", "cycles", "work", "sites", "flow_ratios"):  # a list is no key for a cache
            object.__setattr__(self, name, tuple(getattr(self, name)))
