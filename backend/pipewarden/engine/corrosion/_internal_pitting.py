"""Internal pitting by Papavinasam's model, as Chalgham (2020) prints it in equation 21."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine.parameters import Parameters, Standing, number

_PSI_PER_BAR = 14.5037738


@dataclass(frozen=True, kw_only=True)
class InternalPittingParameters(Parameters):
    # A gas line holds no oil, so the model's two oil terms default to a wall wetted by water alone.
    contact_angle_deg: float = number(0.0, "Contact angle of oil and water", (0, 180), Standing.ASSUMED, "°")
    water_cut_percent: float = number(100.0, "Water cut", (0, 100), Standing.ASSUMED, "%")
    term_unit_mm: float = number(0.0254, "Unit of the model's terms", (0, 1), Standing.UNVERIFIED, "mm/y")
    decay_exponent: float = number(
        1.0, "The rate in year n falls as n to the power", (0, 1), Standing.UNVERIFIED
    )


@dataclass(frozen=True, kw_only=True, eq=False)
class PitEnvironment:
    """The fields broadcast against each other."""

    temperature_c: ArrayLike
    absolute_bar: ArrayLike
    co2_bar: ArrayLike
    h2s_bar: ArrayLike
    wall_shear_pa: ArrayLike
    solids_fraction: ArrayLike
    chloride_ppm: ArrayLike
    sulfate_ppm: ArrayLike
    bicarbonate_ppm: ArrayLike


_DEFAULTS = InternalPittingParameters()


def internal_pit_rate_mm_per_year(
    environment: PitEnvironment, *, parameters: InternalPittingParameters = _DEFAULTS
) -> Array:
    """The first year's growth on a wet wall: the mean of eleven terms.

    A term that falls with its input stops at zero, so that an extreme input earns no further credit.
    """
    terms = [
        floats(55 - 0.33 * parameters.contact_angle_deg),
        floats(12.13 + 0.51 * parameters.water_cut_percent),
        64 + 0.19 * floats(environment.wall_shear_pa),
        50 + 25 * floats(environment.solids_fraction),
        20 + 0.57 * floats(environment.temperature_c),
        9.2 + 0.0007 * floats(environment.chloride_ppm),
        *(np.maximum(term, 0) for term in _falling_terms(environment).values()),
    ]
    return floats(sum(terms) / len(terms) * parameters.term_unit_mm)


def internal_pit_years(years: ArrayLike, *, parameters: InternalPittingParameters = _DEFAULTS) -> Array:
    """Depth over the first year's growth: 1 + 1/2 + ... + 1/n after n years."""
    times = floats(years)
    whole = np.arange(np.ceil(times.max()) + 1)
    return floats(np.interp(times, whole, np.append(0, np.cumsum(whole[1:] ** -parameters.decay_exponent))))


def _falling_terms(environment: PitEnvironment) -> dict[str, Array]:
    """Each term under the words that say where it reaches zero."""
    return {
        "Pressure above 7.49 MPa absolute (1,086 psi)": 88
        - 0.081 * _PSI_PER_BAR * floats(environment.absolute_bar),
        "H2S partial pressure above 0.86 MPa (124 psi)": 67
        - 0.54 * _PSI_PER_BAR * floats(environment.h2s_bar),
        "CO2 partial pressure above 0.81 MPa (117 psi)": 74
        - 0.63 * _PSI_PER_BAR * floats(environment.co2_bar),
        "Sulfate above 4,385 ppm": 57 - 0.013 * floats(environment.sulfate_ppm),
        "Bicarbonate above 5,786 ppm": 81 - 0.014 * floats(environment.bicarbonate_ppm),
    }


def internal_pitting_flags(environment: PitEnvironment) -> list[str]:
    return [
        f"{limit} is outside the range of the internal pitting model, which uses that limit instead."
        for limit, term in _falling_terms(environment).items()
        if term.min() < 0
    ]
