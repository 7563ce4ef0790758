"""Burst pressure from a defect's depth and length. Throughout, x = d/t and z = L²/(D t)."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import ArrayLike

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine._checks import checked, require_between, require_one_of

B31G_LONG_DEFECT = 20.0
"""The value of z above which the original B31G treats a defect as infinitely long."""

PCORRC_CONSTANT = 0.157
_MPA_PER_KSI = 6.894757293168
_GRADES_KSI = (
    (25, 30, 35, 42, 46, 52, 56, 60, 65, 70, 80, 100),
    (45, 48, 60, 60, 63, 66, 71, 75, 77, 82, 90, 110),
)


class Method(StrEnum):
    B31G = "b31g"
    MODIFIED_B31G = "modified-b31g"
    MODIFIED_B31G_SCALED = "modified-b31g-1.1-smys"
    EFFECTIVE_AREA = "effective-area"
    DNV = "dnv"
    PCORRC = "pcorrc"
    SHELL_92 = "shell-92"


METHOD_LABELS = {
    Method.B31G: "Original B31G, flow stress 1.1 SMYS",
    Method.MODIFIED_B31G: "Modified B31G, flow stress SMYS + 10 ksi",
    Method.MODIFIED_B31G_SCALED: "Modified B31G, flow stress 1.1 SMYS",
    Method.EFFECTIVE_AREA: "Effective area of a parabolic defect, flow stress SMYS + 10 ksi",
    Method.DNV: "DNV-RP-F101",
    Method.PCORRC: "PCORRC",
    Method.SHELL_92: "Shell-92",
}


def typical_smts_mpa(smys_mpa: float) -> float:
    """The tensile strength that line pipe of this yield strength is usually specified to. Unverified."""
    yields_ksi, tensiles_ksi = _GRADES_KSI
    margin_ksi = np.interp(smys_mpa / _MPA_PER_KSI, yields_ksi, np.subtract(tensiles_ksi, yields_ksi))
    return smys_mpa + float(margin_ksi) * _MPA_PER_KSI


@dataclass(frozen=True, kw_only=True)
class Section:
    """A pipe's cross-section and steel. Without `smts_mpa`, `typical_smts_mpa` is used."""

    outside_diameter_mm: float
    wall_thickness_mm: float
    smys_mpa: float
    smts_mpa: float | None = None

    def __post_init__(self) -> None:
        require_between("Outside diameter", self.outside_diameter_mm, 10, 5_000, "mm")
        require_between("Wall thickness", self.wall_thickness_mm, 0.5, 0.45 * self.outside_diameter_mm, "mm")
        require_between("SMYS", self.smys_mpa, 100, 1_500, "MPa")
        if self.smts_mpa is not None:
            require_between("SMTS", self.smts_mpa, self.smys_mpa, 2_000, "MPa")

    @property
    def bore_m(self) -> float:
        return (self.outside_diameter_mm - 2 * self.wall_thickness_mm) / 1000

    @property
    def yield_pressure_mpa(self) -> float:
        """The pressure whose hoop stress equals SMYS, by Barlow's formula."""
        return 2 * self.wall_thickness_mm * self.smys_mpa / self.outside_diameter_mm

    def sound_pressure_mpa(self, method: Method) -> float:
        """What a method gives for a defect of no depth."""
        require_one_of("The strength method", method, METHOD_LABELS)
        tensile_mpa = self.smts_mpa or typical_smts_mpa(self.smys_mpa)
        if method == Method.DNV:
            return (
                2 * self.wall_thickness_mm * tensile_mpa / (self.outside_diameter_mm - self.wall_thickness_mm)
            )
        if method in (Method.B31G, Method.MODIFIED_B31G_SCALED):
            flow_mpa = min(1.1 * self.smys_mpa, tensile_mpa)
        elif method in (Method.MODIFIED_B31G, Method.EFFECTIVE_AREA):
            flow_mpa = self.smys_mpa + 10 * _MPA_PER_KSI
        else:
            flow_mpa = tensile_mpa * (0.9 if method == Method.SHELL_92 else 1)
        return 2 * self.wall_thickness_mm * flow_mpa / self.outside_diameter_mm

    def dimensionless(self, depth_mm: ArrayLike, length_mm: ArrayLike) -> tuple[Array, Array]:
        """A defect's x and z."""
        depth = checked("A defect's depth", depth_mm, 0, self.wall_thickness_mm, "mm")
        length = checked("A defect's length", length_mm, 0, 1e6, "mm")
        return depth / self.wall_thickness_mm, length**2 / (self.outside_diameter_mm * self.wall_thickness_mm)


def bulged(lost_area: Array, bulging: Array) -> Array:
    """(1 - a) / (1 - a/M). A hole of no length weakens nothing."""
    return floats((1 - lost_area + 1e-300) / (1 - lost_area / bulging + 1e-300))


def modified_bulging(z: Array) -> Array:
    short = np.minimum(z, 50)
    return np.where(z <= 50, np.sqrt(1 + 0.6275 * short - 0.003375 * short**2), 0.032 * z + 3.3)


def strength_ratio(
    method: Method,
    relative_depth: ArrayLike,
    length_parameter: ArrayLike,
    *,
    pcorrc_constant: float = PCORRC_CONSTANT,
) -> Array:
    """Burst pressure over that of sound pipe, for x and z that broadcast."""
    require_one_of("The strength method", method, METHOD_LABELS)
    x = checked("A defect's depth over the wall", relative_depth, 0, 1)
    z = checked("A defect's length parameter", length_parameter, 0, np.inf)
    if method == Method.B31G:
        return np.where(z <= B31G_LONG_DEFECT, bulged(2 * x / 3, np.sqrt(1 + 0.8 * z)), 1 - x)
    if method in (Method.MODIFIED_B31G, Method.MODIFIED_B31G_SCALED):
        return bulged(0.85 * x, modified_bulging(z))
    if method == Method.EFFECTIVE_AREA:
        # The weakest part of a parabola is centred on its deepest point.
        part = np.linspace(0, 1, 41)[1:]
        ratios = bulged(x[..., None] * (1 - part**2 / 3), modified_bulging(z[..., None] * part**2))
        return floats(ratios.min(axis=-1))
    if method == Method.PCORRC:
        return floats(1 + x * np.expm1(-pcorrc_constant * np.sqrt(2 * z / np.maximum(1 - x, 1e-12))))
    return bulged(x, np.sqrt(1 + (0.31 if method == Method.DNV else 0.805) * z))


def burst_pressure_mpa(
    section: Section,
    method: Method,
    *,
    depth_mm: ArrayLike,
    length_mm: ArrayLike,
    pcorrc_constant: float = PCORRC_CONSTANT,
) -> Array:
    """Gauge burst pressure with no safety factor. It is meant for depths to 80 or 85 % of the wall."""
    x, z = section.dimensionless(depth_mm, length_mm)
    return section.sound_pressure_mpa(method) * strength_ratio(method, x, z, pcorrc_constant=pcorrc_constant)
