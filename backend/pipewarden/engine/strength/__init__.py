"""Remaining strength of corroded pipe. docs/strength.md gives the equations and their standing."""

from pipewarden.engine.strength._b31g_1991 import B31g1991, b31g_1991
from pipewarden.engine.strength._dnv import DnvFactors, SafetyClass, dnv_allowed_pressure_mpa, dnv_factors
from pipewarden.engine.strength._methods import (
    B31G_LONG_DEFECT,
    METHOD_LABELS,
    Method,
    Section,
    burst_pressure_mpa,
    strength_ratio,
    typical_smts_mpa,
)
from pipewarden.engine.strength._profile import EffectiveArea, effective_area

__all__ = [
    "B31G_LONG_DEFECT",
    "METHOD_LABELS",
    "B31g1991",
    "DnvFactors",
    "EffectiveArea",
    "Method",
    "SafetyClass",
    "Section",
    "b31g_1991",
    "burst_pressure_mpa",
    "dnv_allowed_pressure_mpa",
    "dnv_factors",
    "effective_area",
    "strength_ratio",
    "typical_smts_mpa",
]
