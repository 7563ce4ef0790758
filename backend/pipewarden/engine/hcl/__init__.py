"""System reliability by Hybrid Causal Logic. docs/system-reliability.md states the model."""

from pipewarden.engine.hcl._analysis import Analysis, FaultTree, Outcomes, Samples
from pipewarden.engine.hcl._cut_sets import CutSet, CutSets
from pipewarden.engine.hcl._diagrams import NODE_BUDGET, BudgetError
from pipewarden.engine.hcl._functions import HOURS_PER_YEAR
from pipewarden.engine.hcl._importance import Importance
from pipewarden.engine.hcl._model import (
    BayesianNetwork,
    Branch,
    CommonCause,
    CommonCauseModel,
    Corrosion,
    EndState,
    Event,
    EventSequence,
    Exponential,
    Gate,
    GateKind,
    House,
    Model,
    NetworkState,
    Parameter,
    Place,
    Probability,
    Repairable,
    Table,
    Weibull,
    ZoneCurves,
)
from pipewarden.engine.hcl._networks import node_probabilities
from pipewarden.engine.hcl._validation import Problem, find_problems

__all__ = [
    "HOURS_PER_YEAR",
    "NODE_BUDGET",
    "Analysis",
    "BayesianNetwork",
    "Branch",
    "BudgetError",
    "CommonCause",
    "CommonCauseModel",
    "Corrosion",
    "CutSet",
    "CutSets",
    "EndState",
    "Event",
    "EventSequence",
    "Exponential",
    "FaultTree",
    "Gate",
    "GateKind",
    "House",
    "Importance",
    "Model",
    "NetworkState",
    "Outcomes",
    "Parameter",
    "Place",
    "Probability",
    "Problem",
    "Repairable",
    "Samples",
    "Table",
    "Weibull",
    "ZoneCurves",
    "find_problems",
    "node_probabilities",
]
