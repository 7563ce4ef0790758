"""The allowed pressure by DNV-RP-F101 with partial safety factors."""

from dataclasses import dataclass
from enum import StrEnum

import numpy as np
from numpy.typing import ArrayLike

from pipewarden.engine._arrays import Array
from pipewarden.engine._checks import require_between, require_one_of
from pipewarden.engine.strength._methods import Method, Section, strength_ratio


class SafetyClass(StrEnum):
    LOW = "low"
    MEDIUM = "medium"
    HIGH = "high"
    VERY_HIGH = "very high"


_MODEL_FACTORS = {  # for relative sizing, and for absolute
    SafetyClass.LOW: (0.90, 0.94),
    SafetyClass.MEDIUM: (0.85, 0.88),
    SafetyClass.HIGH: (0.80, 0.82),
    SafetyClass.VERY_HIGH: (0.76, 0.77),
}


@dataclass(frozen=True, kw_only=True)
class DnvFactors:
    model: float  # gamma_m
    depth: float  # gamma_d
    depth_allowance: float  # epsilon_d times the sizing error, as a share of the wall


def dnv_factors(
    safety_class: SafetyClass, *, sizing_error: float, absolute_sizing: bool = False
) -> DnvFactors:
    """`sizing_error` is the standard deviation of depth over wall. Ultrasonic sizing is absolute."""
    require_one_of("The safety class", safety_class, _MODEL_FACTORS)
    require_between("The sizing error", s := sizing_error, 0, 0.16)
    depth = {
        SafetyClass.LOW: 1 + 4 * s if s < 0.04 else 1 + 5.5 * s - 37.5 * s**2 if s < 0.08 else 1.2,
        SafetyClass.MEDIUM: 1 + 4.6 * s - 13.9 * s**2,
        SafetyClass.HIGH: 1 + 4.3 * s - 4.1 * s**2,
        SafetyClass.VERY_HIGH: 1 + 4 * s if s < 0.03 else 0.92 + 7.1 * s - 8.3 * s**2,
    }[safety_class]
    fractile = 0 if s <= 0.04 else -1.33 + 37.5 * s - 104.2 * s**2
    return DnvFactors(
        model=_MODEL_FACTORS[safety_class][absolute_sizing], depth=depth, depth_allowance=fractile * s
    )


def dnv_allowed_pressure_mpa(
    section: Section, factors: DnvFactors, *, depth_mm: ArrayLike, length_mm: ArrayLike
) -> Array:
    """Zero where the factored depth reaches the wall."""
    x, z = section.dimensionless(depth_mm, length_mm)
    factored = factors.depth * (x + factors.depth_allowance)
    ratio = np.where(factored < 1, strength_ratio(Method.DNV, np.minimum(factored, 1), z), 0.0)
    return factors.model * section.sound_pressure_mpa(Method.DNV) * ratio
