"""Internal pitting by Papavinasam's model, as Chalgham (2020) prints it in equation 21."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pipewarden.engine._checks import require_between
from pipewarden.engine.corrosion._environment import Conditions
from pipewarden.engine.corrosion._growth import Growth, coming_ages_years
from pipewarden.engine.errors import InputError

_MM_PER_MIL = 0.0254
_PSI_PER_MPA = 145.037738
_ATMOSPHERE_MPA = 0.101325


@dataclass(frozen=True, kw_only=True)
class InternalPittingParameters:
    """A gas line holds no oil, so the model's two oil terms default to a wall wetted by water alone."""

    contact_angle_deg: float = 0.0
    water_cut_percent: float = 100.0
    decay_exponent: float = 1.0  # the rate in year n is the first year's over n to this power; unverified

    def __post_init__(self) -> None:
        require_between("The contact angle", self.contact_angle_deg, 0, 180, "degrees")
        require_between("The water cut", self.water_cut_percent, 0, 100, "%")
        require_between("The decay exponent", self.decay_exponent, 0, 1)


_DEFAULTS = InternalPittingParameters()


def internal_pit_rate_mm_per_year(
    conditions: Conditions, *, parameters: InternalPittingParameters = _DEFAULTS
) -> float:
    """The first year's pit growth: the mean of eleven terms in mils a year, times the wetting fraction.

    A term that falls with its input stops at zero, so that an extreme input earns no further credit.
    """
    terms_mpy = [
        55 - 0.33 * parameters.contact_angle_deg,
        12.13 + 0.51 * parameters.water_cut_percent,
        64 + 0.19 * conditions.wall_shear_pa,
        50 + 25 * conditions.solids_fraction,
        20 + 0.57 * conditions.temperature_c,
        9.2 + 0.0007 * conditions.chloride_ppm,
        *(max(term, 0.0) for term in _falling_terms_mpy(conditions).values()),
    ]
    return sum(terms_mpy) / len(terms_mpy) * _MM_PER_MIL * conditions.wetting_fraction


def internal_pitting(
    *,
    history: Sequence[Conditions],
    future: Conditions,
    age_years: float,
    years_ahead: int,
    parameters: InternalPittingParameters = _DEFAULTS,
) -> Growth:
    """Sums yearly slices, each at its own conditions, with the rate divided by n in the pipe's nth year.

    `history[-1]` is the year that ends now. Years before `history[0]` take its conditions.
    """
    if not history:
        raise InputError("The operating history must hold at least one year.")
    ages_years = coming_ages_years(age_years, years_ahead)
    lived = history[max(len(history) - math.ceil(age_years), 0) :]
    rates = [internal_pit_rate_mm_per_year(year, parameters=parameters) for year in lived]
    rates += [internal_pit_rate_mm_per_year(future, parameters=parameters)] * years_ahead

    whole_years = np.arange(math.ceil(ages_years[-1]) + 1.0)
    decayed_years = np.append(0.0, np.cumsum(whole_years[1:] ** -parameters.decay_exponent))
    slice_edges_years = age_years + np.arange(-len(lived), years_ahead + 1.0)
    slice_edges_years[0] = 0
    growth_mm = np.diff(np.interp(slice_edges_years, whole_years, decayed_years)) * rates
    return Growth(
        depth_mm=np.append(0.0, np.cumsum(growth_mm))[len(lived) :],
        years_corroding=ages_years,
        flags=_range_flags([*lived, future]),
    )


def _falling_terms_mpy(conditions: Conditions) -> dict[str, float]:
    """Each term under the words that say where it reaches zero."""
    total_psi = (conditions.pressure_mpa + _ATMOSPHERE_MPA) * _PSI_PER_MPA
    h2s_psi = total_psi * conditions.h2s_mol_percent / 100
    co2_psi = total_psi * conditions.co2_mol_percent / 100
    return {
        "Pressure above 7.49 MPa absolute (1,086 psi)": 88 - 0.081 * total_psi,
        "H2S partial pressure above 0.86 MPa (124 psi)": 67 - 0.54 * h2s_psi,
        "CO2 partial pressure above 0.81 MPa (117 psi)": 74 - 0.63 * co2_psi,
        "Sulfate above 4,385 ppm": 57 - 0.013 * conditions.sulfate_ppm,
        "Bicarbonate above 5,786 ppm": 81 - 0.014 * conditions.bicarbonate_ppm,
    }


def _range_flags(years: Sequence[Conditions]) -> tuple[str, ...]:
    exceeded = {limit for year in years for limit, term in _falling_terms_mpy(year).items() if term < 0}
    return tuple(
        f"{limit} is outside the range of the internal pitting model, which uses that limit instead."
        for limit in sorted(exceeded)
    )
