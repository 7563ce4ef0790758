"""Which inputs matter most: each is moved by a plausible error, one at a time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from pipewarden.engine._arrays import Array
from pipewarden.engine.errors import InputError
from pipewarden.engine.prognosis._forecast import join_sides
from pipewarden.engine.prognosis._inputs import SegmentInput, Side
from pipewarden.engine.prognosis._parameters import DEFAULTS, ModelParameters
from pipewarden.engine.prognosis._side import ZoneSide

_Move = tuple[str, Callable[[float], float], Callable[[float], float]]


def _times(factor: float, most: float = float("inf")) -> _Move:
    return f"÷ and × {factor:g}", lambda value: value / factor, lambda value: min(value * factor, most)


def _percent(size: float) -> _Move:
    return f"± {size:g} %", lambda value: value * (1 - size / 100), lambda value: value * (1 + size / 100)


def _plus(step: float, unit: str, least: float = -float("inf")) -> _Move:
    return f"± {step:g} {unit}".rstrip(), lambda value: max(value - step, least), lambda value: value + step


# The soil's steps are about the standard deviations of the soils that its model was fitted to.
_MOVES = {
    "pipe.wall_thickness_mm": _percent(10),
    "pipe.smys_mpa": _percent(10),
    "pipe.hydrotest_pressure_mpa": _percent(10),
    "pipe.age_years": _plus(5, "years", 0),
    "conditions.wetting_fraction": _times(3, 1),
    "conditions.pressure_mpa": _percent(15),
    "conditions.temperature_c": _plus(10, "°C"),
    "conditions.gas_velocity_m_s": _times(2),
    "conditions.co2_mol_percent": _times(2),
    "conditions.h2s_mol_percent": _times(2),
    "conditions.ph": _plus(0.5, ""),
    "conditions.chloride_ppm": _times(3),
    "conditions.sulfate_ppm": _times(3),
    "conditions.bicarbonate_ppm": _times(3),
    "conditions.fatty_acid_carbon_ppm": _times(3),
    "conditions.nitrogen_ppm": _times(3),
    "conditions.sand_kg_s": _times(3),
    "protection.coating_life_years": _plus(5, "years", 0),
    "protection.pipe_to_soil_potential_v": _plus(0.2, "V"),
    "soil.ph": _plus(0.9, ""),
    "soil.resistivity_ohm_m": _times(2.5),
    "soil.chloride_ppm": _times(2.5),
    "soil.bicarbonate_ppm": _times(2.5),
    "soil.sulfate_ppm": _times(2.5),
    "soil.redox_potential_mv": _plus(100, "mV"),
    "soil.water_content_percent": _plus(6, "points", 0),
    "soil.bulk_density_g_ml": _plus(0.08, "g/mL"),
    "soil.ground_strain_percent": _times(2),
}


@dataclass(frozen=True, kw_only=True, eq=False)
class Sensitivity:
    """The segment's failure rate by year, with one input lower and higher. None where that cannot be."""

    input: str  # such as "soil.ph"; a condition moves in the past and the future alike
    step: str  # in words
    lower_rate_per_km_year: Array | None
    higher_rate_per_km_year: Array | None


def sensitivities(
    segments: Sequence[SegmentInput], index: int, *, parameters: ModelParameters = DEFAULTS
) -> list[Sensitivity]:
    """Of one segment of a zone. An input that is unknown or zero, and so does not move, is left out."""
    segment = segments[index]

    def rate(moved: SegmentInput | None) -> Array | None:
        if moved is None:
            return None
        zone = [*segments[:index], moved, *segments[index + 1 :]]
        sides = (ZoneSide(zone, side, parameters).segment(index) for side in Side)
        return join_sides(moved, next(sides), next(sides), parameters).rate_per_km_year

    found = []
    for path, (step, *moves) in _MOVES.items():
        lower, higher = (_moved(segment, path, move) for move in moves)
        if (lower, higher) != (segment, segment):
            found.append(
                Sensitivity(
                    input=path,
                    step=step,
                    lower_rate_per_km_year=rate(lower),
                    higher_rate_per_km_year=rate(higher),
                )
            )
    return found


def _moved(segment: SegmentInput, path: str, move: Callable[[float], float]) -> SegmentInput | None:
    part, name = path.split(".")
    try:
        if part != "conditions":
            holder = getattr(segment, part)
            return replace(segment, **{part: replace(holder, **{name: move(getattr(holder, name))})})
        *history, future = (
            year if getattr(year, name) is None else replace(year, **{name: move(getattr(year, name))})  # type: ignore[arg-type]
            for year in (*segment.history, segment.future)
        )
        return replace(segment, history=tuple(history), future=future)
    except InputError:
        return None
