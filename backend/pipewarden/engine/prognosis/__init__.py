"""Thirty-year forecasts of corrosion depth, leak and burst. docs/corrosion-model.md states the model."""

from pipewarden.engine.corrosion import (
    COATING_LIFE_YEARS,
    WETTING_FRACTION,
    Conditions,
    Cycles,
    Protection,
    Soil,
)
from pipewarden.engine.prognosis._actions import Action, Thresholds, choose_action
from pipewarden.engine.prognosis._discrete import DefectNetwork, defect_network
from pipewarden.engine.prognosis._forecast import forecast_zone, series_reliability
from pipewarden.engine.prognosis._growth import external_growth, internal_growth
from pipewarden.engine.prognosis._inputs import Pipe, Reading, SegmentInput, Side, Site, Work, WorkKind
from pipewarden.engine.prognosis._parameters import (
    DAYS_PER_YEAR,
    HORIZON_YEARS,
    LEAK_DEPTH_FRACTION,
    MODEL_VERSION,
    ZONE_LENGTH_M,
    DefectPopulation,
    EvidenceParameters,
    ModelError,
    ModelParameters,
    Scenario,
    StrengthParameters,
    WorkEffects,
    describe_parameters,
)
from pipewarden.engine.prognosis._results import (
    Band,
    Belief,
    Growth,
    Mechanism,
    SegmentForecast,
    SiteForecast,
    WallConditions,
    ZoneForecast,
)
from pipewarden.engine.prognosis._sensitivity import Sensitivity, sensitivities

__all__ = [
    "COATING_LIFE_YEARS",
    "DAYS_PER_YEAR",
    "HORIZON_YEARS",
    "LEAK_DEPTH_FRACTION",
    "MODEL_VERSION",
    "WETTING_FRACTION",
    "ZONE_LENGTH_M",
    "Action",
    "Band",
    "Belief",
    "Conditions",
    "Cycles",
    "DefectNetwork",
    "DefectPopulation",
    "EvidenceParameters",
    "Growth",
    "Mechanism",
    "ModelError",
    "ModelParameters",
    "Pipe",
    "Protection",
    "Reading",
    "Scenario",
    "SegmentForecast",
    "SegmentInput",
    "Sensitivity",
    "Side",
    "Site",
    "SiteForecast",
    "Soil",
    "StrengthParameters",
    "Thresholds",
    "WallConditions",
    "Work",
    "WorkEffects",
    "WorkKind",
    "ZoneForecast",
    "choose_action",
    "defect_network",
    "describe_parameters",
    "external_growth",
    "forecast_zone",
    "internal_growth",
    "sensitivities",
    "series_reliability",
]
