"""Uses a file's M values as the measure, where they make sense as one."""

from collections.abc import Sequence

import numpy as np

from pipewarden.engine.route import Route
from pipewarden.formats.geodata import Part
from pipewarden.formats.units import convert

MEASURE_UNITS = ("m", "km", "ft", "mi")
GEODESIC = "geodesic"
# Chainage follows the slopes and bends that a map line cuts short, but not by more than this.
_LENGTH_TOLERANCE = 0.15


def suggest_unit(parts: Sequence[Part]) -> str:
    """The unit in which the M values agree with the lines' length, or GEODESIC."""
    spans = [(abs(p.measure[-1] - p.measure[0]), p.length_m) for p in parts if p.measure is not None]
    span, length_m = np.nansum(spans, axis=0) if spans else (0, 0)
    return next((u for u in MEASURE_UNITS if span and _agrees(span * convert(1, u, "m"), length_m)), GEODESIC)


def measured_route(part: Part, unit: str) -> tuple[Route, bool] | None:
    """The route by its M values and whether that reverses it, or None if they cannot serve."""
    if part.measure is None:
        return None
    backwards = bool(part.measure[-1] < part.measure[0])
    step = -1 if backwards else 1
    measures_m = (part.measure[::step] * convert(1, unit, "m")).round(3)
    if not (np.diff(measures_m) >= 0).all() or not _agrees(measures_m[-1] - measures_m[0], part.length_m):
        return None
    return Route(part.lon_lat_deg[::step], measures_m), backwards


def _agrees(span_m: float, length_m: float) -> bool:
    return bool(abs(span_m - length_m) <= _LENGTH_TOLERANCE * length_m)
