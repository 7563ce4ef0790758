"""Uniform CO2 corrosion by NORSOK M-506."""

import numpy as np
from numpy.typing import ArrayLike

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine._checks import checked, range_flags

_TEMPERATURES_C = np.array([5.0, 15, 20, 40, 60, 80, 90, 120, 150])
_CONSTANTS = np.array([0.42, 1.59, 4.762, 8.927, 10.695, 9.949, 6.250, 7.770, 5.203])


def co2_fugacity_bar(*, temperature_c: ArrayLike, absolute_bar: ArrayLike, co2_bar: ArrayLike) -> Array:
    exponent = np.minimum(absolute_bar, 250) * (0.0031 - 1.4 / (floats(temperature_c) + 273.15))
    return floats(checked("CO2 partial pressure", co2_bar, 0, 2_000, "bar") * 10**exponent)


def _ph_factors(ph: ArrayLike) -> Array:
    """Along a new last axis, at each temperature of the table."""
    p = np.clip(checked("pH", ph, 0, 14), 3.5, 6.5)
    acid, cool = p <= 4.6, 2.0676 - 0.2309 * p
    mild = np.where(acid, cool, 5.1885 - 1.2353 * p + 0.0708 * p**2)
    by_temperature = [
        np.where(acid, cool, 4.342 - 1.051 * p + 0.0708 * p**2),
        np.where(acid, cool, 4.986 - 1.191 * p + 0.0708 * p**2),
        mild,
        mild,
        np.where(acid, 1.836 - 0.1818 * p, 15.444 - 6.1291 * p + 0.8204 * p**2 - 0.0371 * p**3),
        np.where(acid, 2.6727 - 0.3636 * p, 331.68 * np.exp(-1.2618 * p)),
        np.select(
            [p <= 4.57, p <= 5.62], [3.1355 - 0.4673 * p, 21254 * np.exp(-2.1811 * p)], 0.4014 - 0.0538 * p
        ),
        np.select([p <= 4.3, p <= 5], [1.5375 - 0.125 * p, 5.9757 - 1.157 * p], 0.546125 - 0.071225 * p),
        np.select([p <= 3.8, p <= 5], [np.ones_like(p), 17.634 - 7.0945 * p + 0.715 * p**2], 0.037),
    ]
    return np.stack(by_temperature, axis=-1)


def _at_temperature(by_temperature: Array, temperature_c: ArrayLike) -> Array:
    place = np.interp(floats(temperature_c), _TEMPERATURES_C, np.arange(len(_TEMPERATURES_C)))
    weights = np.maximum(1 - np.abs(np.expand_dims(place, -1) - np.arange(len(_TEMPERATURES_C))), 0)
    return floats((by_temperature * weights).sum(axis=-1))


def norsok_ph_factor(*, temperature_c: ArrayLike, ph: ArrayLike) -> Array:
    return _at_temperature(_ph_factors(ph), temperature_c)


def norsok_rate_mm_per_year(
    *, temperature_c: ArrayLike, co2_fugacity_bar: ArrayLike, ph: ArrayLike, wall_shear_pa: ArrayLike
) -> Array:
    """Kt f^0.62 (S/19)^(0.146 + 0.0324 log f) f(pH), linear between the table's temperatures.

    Temperature and pH stop at the ends of the table, and the shear at 1 Pa.
    """
    fugacity = checked("CO2 fugacity", co2_fugacity_bar, 0, 2_000, "bar")[..., None]
    shear = np.maximum(checked("Wall shear stress", wall_shear_pa, 0, 1e6, "Pa"), 1)[..., None]
    flow = (shear / 19) ** (0.146 + 0.0324 * np.log10(np.maximum(fugacity, 1e-4)))
    rates = _CONSTANTS * fugacity ** np.where(_TEMPERATURES_C < 20, 0.36, 0.62) * _ph_factors(ph)
    return _at_temperature(rates * np.where(_TEMPERATURES_C < 15, 1, flow), temperature_c)


def norsok_flags(
    *, temperature_c: Array, co2_fugacity_bar: Array, h2s_bar: Array, ph: Array, wall_shear_pa: Array
) -> list[str]:
    flags = range_flags(
        "NORSOK M-506",
        ("Gas temperature", temperature_c, 5, 150, "°C"),
        ("pH", ph, 3.5, 6.5, ""),
        ("CO2 fugacity", co2_fugacity_bar, 0.1, 10, "bar"),
        ("Wall shear stress", wall_shear_pa, 1, 150, "Pa"),
    )
    if np.any((h2s_bar > 0.5) | (20 * h2s_bar > co2_fugacity_bar)):
        flags.append("NORSOK M-506 is not meant for H2S above 0.5 bar or above a twentieth of the CO2.")
    if np.any(temperature_c < 20):
        flags.append("Below 20 °C, the exponents used for NORSOK M-506 are unverified.")
    return flags
