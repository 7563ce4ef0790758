"""The hydraulics of a level line and its compressor, for many set points at once."""

import math

import numpy as np
from numpy.typing import ArrayLike

from pipewarden.engine import gas
from pipewarden.engine._arrays import Array, floats
from pipewarden.engine.operations._inputs import Line

_HEAT_RATIO = 1.3
_EROSIONAL = 122.0  # API RP 14E's C of 100, in SI units
_LEAST_ABSOLUTE_MPA = 0.11


def compressor_power_kw(
    *,
    suction_mpa: float,
    discharge_mpa: ArrayLike,
    flow_sm3_s: ArrayLike,
    temperature_c: float,
    gravity: float,
    efficiency: float,
) -> Array:
    """One isentropic stage (Chalgham's equation 28), with the real density at suction.

    Letting down takes none.
    """
    absolute_mpa, exponent = suction_mpa + gas.ATMOSPHERE_MPA, 1 - 1 / _HEAT_RATIO
    density = gas.density_kg_m3(absolute_mpa=absolute_mpa, temperature_c=temperature_c, gravity=gravity)
    ratio = np.maximum((floats(discharge_mpa) + gas.ATMOSPHERE_MPA) / absolute_mpa, 1)
    head_kj_kg = 1e3 * absolute_mpa / density / exponent * (ratio**exponent - 1)
    return floats(floats(flow_sm3_s) * gas.standard_density_kg_m3(gravity) * head_kj_kg / efficiency)


class Hydraulics:
    """Each segment is isothermal at its own temperature. Arrays have a row for each set point."""

    def __init__(self, line: Line) -> None:
        self.lengths_m, self._bores_m, self._temperatures_c = floats(
            [(each.length_m, each.pipe.bore_m, each.future.temperature_c) for each in line.segments]
        ).T
        self.areas_m2, self.gravity = math.pi * self._bores_m**2 / 4, line.segments[0].future.gas_gravity
        self.standard_kg_m3 = float(gas.standard_density_kg_m3(self.gravity))

    def _fluxes(self, flows_sm3_s: ArrayLike) -> Array:
        return floats(np.reshape(flows_sm3_s, (-1, 1)) * self.standard_kg_m3 / self.areas_m2)

    def densities(self, pressures_mpa: Array) -> Array:
        absolute_mpa = np.maximum(pressures_mpa + gas.ATMOSPHERE_MPA, _LEAST_ABSOLUTE_MPA)
        return gas.density_kg_m3(
            absolute_mpa=absolute_mpa, temperature_c=self._temperatures_c, gravity=self.gravity
        )

    def pressures_mpa(self, discharges_mpa: ArrayLike, flows_sm3_s: ArrayLike) -> Array:
        """At the ends of the segments.

        Below a vacuum where the line cannot pass that flow, which gives a search a slope.
        """
        fluxes, first = (
            self._fluxes(flows_sm3_s),
            (np.reshape(discharges_mpa, (-1, 1)) + gas.ATMOSPHERE_MPA) ** 2,
        )
        drives = (
            gas.darcy_friction(mass_flux_kg_m2_s=fluxes, bore_m=self._bores_m)
            * self.lengths_m
            / self._bores_m
            * fluxes**2
        )
        squares = np.tile(first, len(self.lengths_m) + 1)
        for _ in range(5):  # Z depends on the mean pressure
            means_mpa = np.sqrt(np.maximum((squares[:, 1:] + squares[:, :-1]) / 2, _LEAST_ABSOLUTE_MPA**2))
            squares[:, 1:] = (
                first
                - (drives * means_mpa / self.densities(means_mpa - gas.ATMOSPHERE_MPA)).cumsum(axis=1) / 1e6
            )
        return floats(np.sign(squares) * np.sqrt(np.abs(squares)) - gas.ATMOSPHERE_MPA)

    def velocities_m_s(self, pressures_mpa: Array, flows_sm3_s: ArrayLike) -> Array:
        return self._fluxes(flows_sm3_s) / self.densities(pressures_mpa)

    def erosional_shares(self, ends_mpa: Array, flows_sm3_s: ArrayLike) -> Array:
        """The greatest velocity over its limit, which is a constant over the root of the density."""
        return floats(
            (self._fluxes(flows_sm3_s) / np.sqrt(self.densities(ends_mpa[:, 1:]))).max(axis=1) / _EROSIONAL
        )

    def capacities_sm3_s(self, discharges_mpa: ArrayLike, outlet_mpa: float) -> Array:
        first = (np.ravel(discharges_mpa) + gas.ATMOSPHERE_MPA) ** 2
        wanted, flows = (
            np.maximum(first - (outlet_mpa + gas.ATMOSPHERE_MPA) ** 2, 1e-6),
            np.full(len(first), self.areas_m2.min() * 30),
        )
        for _ in range(8):
            last = self.pressures_mpa(discharges_mpa, flows)[:, -1] + gas.ATMOSPHERE_MPA
            flows = flows * np.sqrt(wanted / (first - last * np.abs(last)))
        return floats(flows)
