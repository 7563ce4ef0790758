"""What to do about a defect whose depth is in doubt. docs/decisions.md has the model."""

from pipewarden.engine.decisions._advice import Advice, Choice, Prices, advise, advise_together
from pipewarden.engine.decisions._chain import GrowthChain
from pipewarden.engine.decisions._defect import EDGES as BAND_EDGES
from pipewarden.engine.decisions._defect import Defect, SegmentDefects
from pipewarden.engine.decisions._lifetime import (
    LifetimePlan,
    LifetimeProblem,
    best_fixed_interval,
    plan_lifetime,
)
from pipewarden.engine.decisions._observation import observation_matrix
from pipewarden.engine.decisions._presets import ACTIONS as PRESET_ACTIONS
from pipewarden.engine.decisions._presets import PRESETS, compare_on_preset

__all__ = [
    "BAND_EDGES",
    "PRESETS",
    "PRESET_ACTIONS",
    "Advice",
    "Choice",
    "Defect",
    "GrowthChain",
    "LifetimePlan",
    "LifetimeProblem",
    "Prices",
    "SegmentDefects",
    "advise",
    "advise_together",
    "best_fixed_interval",
    "compare_on_preset",
    "observation_matrix",
    "plan_lifetime",
]
