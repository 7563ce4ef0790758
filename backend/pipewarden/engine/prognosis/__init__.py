"""Thirty-year forecasts of corrosion depth, leak and burst. docs/corrosion-model.md states the model."""

from pipewarden.engine.corrosion import COATING_LIFE_YEARS, WETTING_FRACTION, Conditions, Protection, Soil
from pipewarden.engine.prognosis._actions import Action, Thresholds, choose_action
from pipewarden.engine.prognosis._forecast import forecast_zone, series_reliability
from pipewarden.engine.prognosis._inputs import Pipe, SegmentInput
from pipewarden.engine.prognosis._parameters import (
    HORIZON_YEARS,
    LEAK_DEPTH_FRACTION,
    MODEL_VERSION,
    ZONE_LENGTH_M,
    DefectPopulation,
    ModelParameters,
    StrengthScatter,
    describe_parameters,
)
from pipewarden.engine.prognosis._results import Band, SegmentForecast, ZoneForecast

__all__ = [
    "COATING_LIFE_YEARS",
    "HORIZON_YEARS",
    "LEAK_DEPTH_FRACTION",
    "MODEL_VERSION",
    "WETTING_FRACTION",
    "ZONE_LENGTH_M",
    "Action",
    "Band",
    "Conditions",
    "DefectPopulation",
    "ModelParameters",
    "Pipe",
    "Protection",
    "SegmentForecast",
    "SegmentInput",
    "Soil",
    "StrengthScatter",
    "Thresholds",
    "ZoneForecast",
    "choose_action",
    "describe_parameters",
    "forecast_zone",
    "series_reliability",
]
