"""The water on the wall: its properties, what dissolves in it, and its pH. Concentrations are in mol/L."""

import numpy as np
from numpy.typing import ArrayLike

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine._checks import checked

HYDRATION = 2.58e-3  # carbonic acid over dissolved CO2
IONIC_STRENGTH = 0.1
_H2S_DISSOCIATION = 1e-7
_DIFFUSIVITY_M2_S = {"H+": 9.31e-9, "H2CO3": 1.3e-9, "CO2": 1.96e-9, "H2S": 1.3e-9}


class Water:
    """Below 0 °C the water is taken to be brine at 0 °C, and above 150 °C to be at 150 °C."""

    def __init__(self, temperature_c: ArrayLike) -> None:
        self.celsius = np.clip(checked("Temperature", temperature_c, -273, 1_000, "°C"), 0, 150)
        self.kelvin = self.celsius + 273.15
        self.fahrenheit = 1.8 * self.celsius + 32
        warmer = self.celsius - 20
        self.viscosity_pa_s = 1.002e-3 * 10 ** (-warmer * (1.3272 + 0.001053 * warmer) / (self.celsius + 105))
        self.density_kg_m3 = 1152.3 - 0.5116 * self.kelvin

    def diffusivity_m2_s(self, species: str) -> Array:
        return floats(_DIFFUSIVITY_M2_S[species] * 0.0009 / 298.16 * self.kelvin / self.viscosity_pa_s)

    def mass_transfer_m_s(self, species: str, velocity_m_s: ArrayLike, bore_m: ArrayLike) -> Array:
        """Sh = 0.0165 Re^0.86 Sc^0.33."""
        speed = checked("The liquid's velocity", velocity_m_s, 1e-4, 1_000, "m/s")
        bore = checked("The bore", bore_m, 1e-3, 10, "m")
        diffusivity, kinematic = self.diffusivity_m2_s(species), self.viscosity_pa_s / self.density_kg_m3
        sherwood = 0.0165 * (speed * bore / kinematic) ** 0.86 * (kinematic / diffusivity) ** 0.33
        return floats(sherwood * diffusivity / bore)

    def hydration_rate_per_s(self) -> Array:
        return floats(10 ** (169.2 - 53 * np.log10(self.kelvin) - 11715 / self.kelvin))

    def dissolved_co2(self, co2_bar: ArrayLike, ionic_strength: ArrayLike = IONIC_STRENGTH) -> Array:
        f = self.fahrenheit
        henry = 14.5 / 1.00258 * 10 ** -(2.27 + 0.00565 * f - 8.06e-6 * f**2 + 0.075 * floats(ionic_strength))
        return floats(checked("CO2 partial pressure", co2_bar, 0, 2_000, "bar") * henry)

    def dissolved_h2s(self, h2s_bar: ArrayLike) -> Array:
        k = self.kelvin
        henry = 10 ** -(634.27 + 0.2709 * k - 1.1132e-4 * k**2 - 16719 / k - 261.9 * np.log10(k))
        return floats(checked("H2S partial pressure", h2s_bar, 0, 2_000, "bar") * henry)


def water_ph(
    *,
    temperature_c: ArrayLike,
    absolute_bar: ArrayLike,
    co2_bar: ArrayLike,
    h2s_bar: ArrayLike = 0.0,
    bicarbonate_ppm: ArrayLike = 0.0,
    ionic_strength_mol_l: ArrayLike = IONIC_STRENGTH,
    iron_saturated: bool = False,
) -> Array:
    """The pH of condensed water by NORSOK M-506's charge balance, with H2S as one more weak acid."""
    water = Water(temperature_c)
    f, psi = water.fahrenheit, 14.5038 * floats(absolute_bar)
    ionic = checked("Ionic strength", ionic_strength_mol_l, 0, 10, "mol/L")
    root = np.sqrt(ionic)
    k1 = 387.6 * 10 ** -(6.41 - 1.594e-3 * f + 8.52e-6 * f**2 - 3.07e-5 * psi - 0.4772 * root + 0.118 * ionic)
    k2 = 10 ** -(10.61 - 4.97e-3 * f + 1.331e-5 * f**2 - 2.624e-5 * psi - 1.166 * root + 0.3466 * ionic)
    kw = 10 ** -(29.3868 - 0.0737549 * water.kelvin + 7.47881e-5 * water.kelvin**2)
    carbonic = k1 * HYDRATION * water.dissolved_co2(co2_bar, ionic)
    acids = carbonic + kw + _H2S_DISSOCIATION * water.dissolved_h2s(h2s_bar)
    base = checked("Bicarbonate", bicarbonate_ppm, 0, 1e6, "ppm") / 61_200
    iron = 2 * 10 ** -(10.13 + 0.0182 * water.celsius) / (k2 * np.maximum(carbonic, 1e-20)) * iron_saturated
    carbonate = 2 * k2 * carbonic
    # The balance is convex in h, so Newton's method closes in from this upper bound.
    h = 4 * acids / (base + np.sqrt(base**2 + 4 * acids)) + np.sqrt(carbonate / np.maximum(base, 1e-4))
    for _ in range(200):
        excess = ((iron * h + 1) * h + base) * h - acids - carbonate / h
        step = excess * h / (((4 * iron * h + 3) * h + 2 * base) * h - acids)
        h = h - step
        if np.all(np.abs(step) <= 1e-5 * h):
            break
    return floats(-np.log10(h))
