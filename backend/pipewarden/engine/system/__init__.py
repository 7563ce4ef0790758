"""The reliability model of a pipeline network: generated from its layout, and edited by its users."""

from pipewarden.engine.system._assumptions import Form, Rates
from pipewarden.engine.system._default import CONTAINMENT, DELIVERY, SYSTEM_FAILURE, default_model, line_gate
from pipewarden.engine.system._edits import EditedModel, Edits, edited_model, roots_of
from pipewarden.engine.system._gate_changes import GateChange
from pipewarden.engine.system._human import spar_h
from pipewarden.engine.system._layout import Equipment, Line, Phase

__all__ = [
    "CONTAINMENT",
    "DELIVERY",
    "SYSTEM_FAILURE",
    "EditedModel",
    "Edits",
    "Equipment",
    "Form",
    "GateChange",
    "Line",
    "Phase",
    "Rates",
    "default_model",
    "edited_model",
    "line_gate",
    "roots_of",
    "spar_h",
]
