"""Natural gas: its density, and steady flow through a level pipe. Pressures here are absolute."""

import math
from enum import StrEnum

import numpy as np
from numpy.typing import ArrayLike

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine._checks import checked
from pipewarden.engine.errors import InputError

__all__ = [
    "ATMOSPHERE_MPA",
    "VISCOSITY_PA_S",
    "FlowEquation",
    "compressibility",
    "darcy_friction",
    "density_kg_m3",
    "gas_constant_j_kg_k",
    "isothermal_flow_kg_s",
    "standard_density_kg_m3",
    "standard_flow_sm3_s",
    "wall_shear_pa",
]

ATMOSPHERE_MPA = 0.101325
VISCOSITY_PA_S = 1.2e-5
_ZERO_C_K = 273.15
_STANDARD_K = 288.15
_ROUGHNESS_M = 4.5e-5  # commercial steel
_PSI_PER_MPA = 145.037738
_DAK = (0.3265, -1.0700, -0.5339, 0.01569, -0.05165, 0.5475, -0.7361, 0.1844, 0.1056, 0.6134, 0.7210)


def gas_constant_j_kg_k(gravity: ArrayLike) -> Array:
    return 8314.46 / (28.9625 * floats(gravity))


def compressibility(*, absolute_mpa: ArrayLike, temperature_c: ArrayLike, gravity: ArrayLike) -> Array:
    """Z by Dranchuk and Abou-Kassem, with Sutton's pseudo-critical point.

    Below 1.05 times the critical temperature the gas may condense, and that temperature is used instead.
    """
    g = checked("Gas gravity", gravity, 0.5, 1.5)
    rankine = (floats(temperature_c) + _ZERO_C_K) * 1.8
    t = np.maximum(rankine / (169.2 + 349.5 * g - 74.0 * g**2), 1.05)
    pressure_psi = checked("Absolute pressure", absolute_mpa, 1e-6, 200, "MPa") * _PSI_PER_MPA
    target = 0.27 * pressure_psi / (756.8 - 131.0 * g - 3.6 * g**2) / t
    a = _DAK
    linear = a[0] + a[1] / t + a[2] / t**3 + a[3] / t**4 + a[4] / t**5
    shared = a[6] / t + a[7] / t**2
    square, fifth, peak = a[5] + shared, -a[8] * shared, a[9] / t**3
    r = np.minimum(target, 2.0)  # reduced density, by Newton's method on r Z(r) = target
    for _ in range(100):
        r2 = r * r
        u = a[10] * r2
        bump, top = peak * r2 * np.exp(-u), fifth * r2 * r2 * r
        z = 1 + linear * r + square * r2 + top + bump * (1 + u)
        slope = 1 + 2 * linear * r + 3 * square * r2 + 6 * top + bump * (3 + u * (3 - 2 * u))
        step = np.clip((r * z - target) / slope, -0.3, 0.3)
        r = r - step
        if np.all(np.abs(step) <= 1e-6 * r):
            return floats(target / r)
    raise InputError("The gas has no single density at this pressure and temperature.")


def density_kg_m3(*, absolute_mpa: ArrayLike, temperature_c: ArrayLike, gravity: ArrayLike) -> Array:
    z = compressibility(absolute_mpa=absolute_mpa, temperature_c=temperature_c, gravity=gravity)
    return (
        1e6 * floats(absolute_mpa) / (z * gas_constant_j_kg_k(gravity) * (floats(temperature_c) + _ZERO_C_K))
    )


def standard_density_kg_m3(gravity: ArrayLike) -> Array:
    """As an ideal gas, at 15 °C and one atmosphere."""
    return 1e6 * ATMOSPHERE_MPA / (gas_constant_j_kg_k(gravity) * _STANDARD_K)


def darcy_friction(*, mass_flux_kg_m2_s: ArrayLike, bore_m: ArrayLike) -> Array:
    """By Haaland's form of the Colebrook equation, for turbulent flow in commercial steel."""
    bore = floats(bore_m)
    reynolds = np.maximum(np.abs(mass_flux_kg_m2_s) * bore / VISCOSITY_PA_S, 4000)
    return floats((1.8 * np.log10((_ROUGHNESS_M / bore / 3.7) ** 1.11 + 6.9 / reynolds)) ** -2)


def wall_shear_pa(*, density_kg_m3: ArrayLike, velocity_m_s: ArrayLike, bore_m: ArrayLike) -> Array:
    flux = floats(density_kg_m3) * floats(velocity_m_s)
    return darcy_friction(mass_flux_kg_m2_s=flux, bore_m=bore_m) * flux * floats(velocity_m_s) / 8


def isothermal_flow_kg_s(
    *,
    inlet_absolute_mpa: float,
    outlet_absolute_mpa: float,
    length_m: float,
    bore_m: float,
    temperature_c: float,
    gravity: float,
    z: float,
    friction: float,
) -> float:
    """P1² - P2² = (m/A)² Z R T (f L/D + 2 ln(P1/P2)), with the Darcy friction factor."""
    drop_pa2 = _squared_drop_pa2(inlet_absolute_mpa, outlet_absolute_mpa, length_m, bore_m)
    resistance = friction * length_m / bore_m + 2 * math.log(inlet_absolute_mpa / outlet_absolute_mpa)
    zrt = z * float(gas_constant_j_kg_k(gravity)) * (temperature_c + _ZERO_C_K)
    return math.pi * bore_m**2 / 4 * math.sqrt(drop_pa2 / (zrt * resistance))


class FlowEquation(StrEnum):
    WEYMOUTH = "weymouth"
    PANHANDLE_A = "panhandle_a"
    PANHANDLE_B = "panhandle_b"


_FLOW_CONSTANTS = {
    FlowEquation.WEYMOUTH: (137.32958, 1, 1, 0.5, 2.667),
    FlowEquation.PANHANDLE_A: (158.02053, 1.0788, 0.8539, 0.5394, 2.6182),
    FlowEquation.PANHANDLE_B: (152.88116, 1.02, 0.961, 0.51, 2.53),
}


def standard_flow_sm3_s(
    equation: FlowEquation,
    *,
    inlet_absolute_mpa: float,
    outlet_absolute_mpa: float,
    length_m: float,
    bore_m: float,
    temperature_c: float,
    gravity: float,
    z: float,
    efficiency: float = 1.0,
) -> float:
    """Q = c E (Ts/Ps)^a [(P1² - P2²) / (L G^g T Z)]^n D^k, at 15 °C and one atmosphere."""
    c, a, g, n, k = _FLOW_CONSTANTS[equation]
    drop_pa2 = _squared_drop_pa2(inlet_absolute_mpa, outlet_absolute_mpa, length_m, bore_m)
    drive = drop_pa2 / (length_m * gravity**g * (temperature_c + _ZERO_C_K) * z)
    return float(c * efficiency * (_STANDARD_K / (1e6 * ATMOSPHERE_MPA)) ** a * drive**n * bore_m**k)


def _squared_drop_pa2(inlet_mpa: float, outlet_mpa: float, length_m: float, bore_m: float) -> float:
    if not 0 < outlet_mpa <= inlet_mpa:
        raise InputError("The outlet pressure must be above zero and at most the inlet pressure.")
    if not (length_m > 0 and bore_m > 0):
        raise InputError("The length and the bore must be above zero.")
    return 1e12 * (inlet_mpa**2 - outlet_mpa**2)
