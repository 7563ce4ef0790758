"""Which anomalies to dig, and the list of them for a spreadsheet."""

from typing import Any

import numpy as np
from django.utils import timezone
from numpy.typing import NDArray

from pipewarden.apps.inspections.models import Inspection
from pipewarden.apps.mitigation.study import Rows, Study
from pipewarden.engine.inspection import Response, longest_interval_years
from pipewarden.engine.prognosis import DAYS_PER_YEAR
from pipewarden.formats.units import convert

US_UNITS = {"m": "ft", "mm": "in", "MPa": "psi"}
_DECIMALS = {"m": 2, "ft": 2, "mm": 2, "in": 3, "MPa": 2, "psi": 0}
# A header, the key of its value, and the value's unit.
_COLUMNS = (
    ("Anomaly", "row", None),
    ("Row in the listing", "file_row", None),
    ("Response", "response", None),
    ("Due", "due", None),
    ("Why", "why", None),
    ("Feature", "name", None),
    ("Surface", "surface", None),
    ("Measure", "measure_m", "m"),
    ("Odometer", "distance_m", "m"),
    ("Upstream weld", "joint", None),
    ("Odometer at that weld", "weld_distance_m", "m"),
    ("Offset from that weld", "weld_offset_m", "m"),
    ("Clock", "clock", None),
    ("Depth (%)", "depth_percent", None),
    ("Length", "length_mm", "mm"),
    ("Width", "width_mm", "mm"),
    ("Anomalies that interact", "group_size", None),
    ("Their length together", "group_length_mm", "mm"),
    ("Wall", "wall_mm", "mm"),
    ("Failure pressure", "governing_pressure_mpa", "MPa"),
    ("MAOP", "maop_mpa", "MPa"),
    ("ERF", "erf", None),
    ("Probability of failure this year", "annual_probability", None),
    ("Latitude", "lat_deg", None),
    ("Longitude", "lon_deg", None),
    ("Comment", "comment", None),
)


def is_ruled(study: Study, within_years: float) -> NDArray[np.bool_]:
    """What the rules require, and what Figure 4 makes due within some years of the run."""
    assessment = study.assessment
    # One that has the whole interval is due for another run, and not for a dig.
    is_due = assessment.due_years < longest_interval_years(study.listing.hoop_ratio)
    is_due &= assessment.due_years <= within_years
    return assessment.responds(Response.IMMEDIATE, Response.SCHEDULED) | is_due


def still_reported(study: Study, is_chosen: NDArray[np.bool_]) -> Rows:
    """The chosen anomalies that no later run has passed."""
    inspection, rows = study.inspection, study.select({})
    for later in Inspection.objects.filter(
        pipeline=inspection.pipeline_id,
        date__gt=inspection.date,
        finds_metal_loss=inspection.finds_metal_loss,
    ):
        is_chosen = is_chosen & (
            (study.found.measure_m < later.start_m) | (study.found.measure_m > later.end_m)
        )
    return rows[is_chosen[rows]]


def due_rows(study: Study) -> Rows:
    """What the rules require, what Figure 4 makes due within a year, and what the forecast would repair."""
    years_since = (timezone.now().date() - study.inspection.date).days / DAYS_PER_YEAR
    is_likely = study.probabilities >= study.inspection.pipeline.network.repair_per_km_year
    return study.ordered(still_reported(study, is_ruled(study, years_since + 1) | is_likely), "urgency")


def why(study: Study, anomaly: dict[str, Any]) -> str:
    is_likely = (anomaly["annual_probability"] or 0) >= study.inspection.pipeline.network.repair_per_km_year
    forecast = (
        " The forecast for this year passes the repair threshold." if is_likely and study.year == 0 else ""
    )
    return f"{anomaly['reason']}{forecast}"


def clock(degrees: float | None) -> str | None:
    if degrees is None:
        return None
    hours, minutes = divmod(round(2 * degrees) % 720, 60)
    return f"{hours or 12}:{minutes:02}"


def shown(value: float | None, unit: str, system: str) -> tuple[float | None, str]:
    to_unit = US_UNITS[unit] if system == "us" else unit
    return None if value is None else round(convert(value, unit, to_unit), _DECIMALS[to_unit]), to_unit


def table(study: Study, system: str) -> list[list[Any]]:
    rows: list[list[Any]] = [
        [f"{header} ({shown(None, unit, system)[1]})" if unit else header for header, _, unit in _COLUMNS]
    ]
    for anomaly in study.describe(due_rows(study)):
        depth, erf, probability = anomaly["depth"], anomaly["erf"], anomaly["annual_probability"]
        anomaly |= {
            "why": why(study, anomaly),
            "response": str(anomaly["response"]),
            "clock": clock(anomaly["clock_deg"]),
            "depth_percent": depth and round(100 * depth, 1),
            "erf": erf and round(erf, 3),
            "annual_probability": probability and float(f"{probability:.2g}"),
            **{name: round(anomaly[name], 6) for name in ("lat_deg", "lon_deg")},
        }
        rows.append(
            [shown(anomaly[key], unit, system)[0] if unit else anomaly[key] for _, key, unit in _COLUMNS]
        )
    return rows
