"""Sand erosion of carbon steel by DNV-RP-O501."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine._checks import checked, range_flags, require_between
from pipewarden.engine.gas import VISCOSITY_PA_S
from pipewarden.engine.parameters import Parameters, Standing, number

_SAND_KG_M3, _STEEL_KG_M3 = 2650, 7800
_MM_PER_YEAR_PER_M_S = 3.15576e10


@dataclass(frozen=True, kw_only=True)
class ErosionParameters(Parameters):
    grain_size_mm: float = number(0.25, "Size of the sand grains", (0.02, 5), Standing.ASSUMED, "mm")
    layout_factor: float = number(1.0, "Factor for bends close together", (1, 10), Standing.ASSUMED)


@dataclass(frozen=True, kw_only=True, eq=False)
class SandFlow:
    """The arrays broadcast against each other. Without a bend radius the pipe is straight."""

    sand_kg_s: ArrayLike
    velocity_m_s: ArrayLike
    density_kg_m3: ArrayLike
    bore_m: ArrayLike
    bend_radius_diameters: float | None = None
    viscosity_pa_s: float = VISCOSITY_PA_S


_DEFAULTS = ErosionParameters()


def erosion_rate_mm_per_year(flow: SandFlow, *, parameters: ErosionParameters = _DEFAULTS) -> Array:
    bore_m = checked("The bore", flow.bore_m, 1e-3, 10, "m")
    speed = checked("Velocity", flow.velocity_m_s, 0, 1_000, "m/s")
    impact = checked("Sand flow", flow.sand_kg_s, 0, 1_000, "kg/s") * speed**2.6 / bore_m**2
    if flow.bend_radius_diameters is None:
        return floats(2.5e-5 * impact)
    require_between("The bend radius", flow.bend_radius_diameters, 0.1, 1_000, "diameters")
    angle = math.atan(1 / math.sqrt(2 * flow.bend_radius_diameters))
    sine, density = math.sin(angle), floats(flow.density_kg_m3)
    ductility = 0.6 * (sine + 7.2 * (sine - sine**2)) ** 0.6 * -math.expm1(-20 * angle)
    drag = density**2 * math.tan(angle) * speed * bore_m / (_SAND_KG_M3 * flow.viscosity_pa_s)
    # Grains smaller than this share of the bore follow the gas round the bend.
    critical = 1 / np.maximum(_SAND_KG_M3 * (1.88 * np.log(np.maximum(drag, 1)) - 6.04) / density, 10)
    hitting = np.minimum(parameters.grain_size_mm / 1000 / bore_m / critical, 1)
    constant = 2.5 * parameters.layout_factor * 2e-9 * ductility * sine / (_STEEL_KG_M3 * math.pi / 4)
    return floats(constant * hitting * impact * _MM_PER_YEAR_PER_M_S)


def erosion_flags(flow: SandFlow) -> list[str]:
    if not np.any(flow.sand_kg_s):
        return []
    gas_m3_s = np.maximum(flow.velocity_m_s, 1e-6) * math.pi * floats(flow.bore_m) ** 2 / 4
    return range_flags(
        "the erosion model",
        ("Gas velocity", flow.velocity_m_s, 0, 200, "m/s"),
        ("The bore", flow.bore_m, 0.01, 1, "m"),
        ("The bend radius", flow.bend_radius_diameters or 1, 0.5, 50, "diameters"),
        ("Sand", 1e6 * floats(flow.sand_kg_s) / _SAND_KG_M3 / gas_m3_s, 0, 500, "ppm by volume"),
    )
