"""What a forecast needs to know about a segment. Pressures are gauge."""

from dataclasses import dataclass

from pipewarden.engine._checks import require_between
from pipewarden.engine.corrosion import Conditions, Protection, Soil
from pipewarden.engine.errors import InputError

# A mistyped test pressure would otherwise pass for proof that the pipe cannot burst.
_HIGHEST_TEST_STRESS_OVER_SMYS = 1.3


@dataclass(frozen=True, kw_only=True)
class Pipe:
    outside_diameter_mm: float
    wall_thickness_mm: float
    smys_mpa: float
    maop_mpa: float
    hydrotest_pressure_mpa: float  # when new
    age_years: float

    def __post_init__(self) -> None:
        require_between("Outside diameter", self.outside_diameter_mm, 10, 5_000, "mm")
        require_between("Wall thickness", self.wall_thickness_mm, 0.5, 200, "mm")
        require_between("SMYS", self.smys_mpa, 100, 1_500, "MPa")
        require_between("MAOP", self.maop_mpa, 0.001, 100, "MPa")
        require_between("Hydrotest pressure", self.hydrotest_pressure_mpa, 0, 150, "MPa")
        require_between("Age", self.age_years, 0, 200, "years")
        if 2 * self.wall_thickness_mm >= self.outside_diameter_mm:
            raise InputError(
                f"A wall of {self.wall_thickness_mm:g} mm leaves no bore in a pipe of "
                f"{self.outside_diameter_mm:g} mm. Check the units."
            )
        self._require_bearable("A MAOP", self.maop_mpa, 1.0)
        self._require_bearable("A hydrotest", self.hydrotest_pressure_mpa, _HIGHEST_TEST_STRESS_OVER_SMYS)

    @property
    def yield_pressure_mpa(self) -> float:
        """The pressure whose hoop stress equals SMYS, by Barlow's formula."""
        return 2 * self.wall_thickness_mm * self.smys_mpa / self.outside_diameter_mm

    def _require_bearable(self, label: str, pressure_mpa: float, highest_stress_over_smys: float) -> None:
        if (stress_over_smys := pressure_mpa / self.yield_pressure_mpa) > highest_stress_over_smys:
            raise InputError(
                f"{label} of {pressure_mpa:g} MPa would stress the wall to {100 * stress_over_smys:.0f} % "
                "of SMYS. Check the units of pressure, diameter and wall, and the grade."
            )


@dataclass(frozen=True, kw_only=True)
class SegmentInput:
    """A stretch over which no input changes.

    `history[-1]` is the year that ends now, and years before `history[0]` take its conditions.
    `peak_pressure_mpa` is the load that every coming year is taken to reach.
    """

    length_m: float
    pipe: Pipe
    soil: Soil
    protection: Protection
    history: tuple[Conditions, ...]
    future: Conditions
    peak_pressure_mpa: float

    def __post_init__(self) -> None:
        require_between("Segment length", self.length_m, 0, 10_000_000, "m")
        require_between("Peak pressure", self.peak_pressure_mpa, 0.001, 1_000, "MPa")
        if not self.history:
            raise InputError("The operating history must hold at least one year.")
