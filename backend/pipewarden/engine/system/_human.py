"""Human error as two Bayesian networks: the causes of Chalgham's Figures 21 and 22, weighed by SPAR-H."""

import math
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import product

import numpy as np

from pipewarden.engine.bayesnet import Node
from pipewarden.engine.hcl import BayesianNetwork, node_probabilities

CONTROL_ROOM, MAINTENANCE = "control_room", "maintenance"
ERROR_NODE, ERROR_STATES = "error", ("yes",)
_STATES = ("nominal", "adverse")
_ADVERSE_PRIOR = 0.1  # assumed

# By SPAR-H factor: its multiplier at the mildest adverse level, and the causes that each put it there.
_DIAGNOSIS = {
    "available_time": (10, ["time_constraint"]),
    "stress": (2, ["stress_level"]),
    "complexity": (2, ["task_load", "bias"]),
    "competence": (10, ["knowledge", "training"]),
    "guidance": (5, ["procedures"]),
    "ergonomics": (10, ["human_system_interface"]),
    "fitness": (5, ["fatigue"]),
    "work_processes": (2, ["team_effectiveness", "resources"]),
}
_ACTION = {
    "stress": (2, ["stress_level", "workload"]),
    "complexity": (2, ["pipeline_installation"]),
    "competence": (3, ["experience", "training"]),
    "ergonomics": (10, ["weather", "workplace_temperature", "noise_and_vibration"]),
    "fitness": (5, ["fatigue"]),
    "work_processes": (5, ["reporting_and_recording"]),
}


def spar_h(nominal_probability: float, multipliers: Sequence[float]) -> float:
    """The probability of error in one task (NUREG/CR-6883)."""
    composite = math.prod(multipliers)
    if sum(multiplier > 1 for multiplier in multipliers) >= 3:
        return nominal_probability * composite / (nominal_probability * (composite - 1) + 1)
    return min(nominal_probability * composite, 1.0)


@cache
def human_networks() -> dict[str, BayesianNetwork]:
    return {
        CONTROL_ROOM: _network("Human error in the control room", 0.01, _DIAGNOSIS),
        MAINTENANCE: _network("Human error in maintenance", 0.001, _ACTION),
    }


@cache
def default_error_probability(network: str) -> float:
    return float(node_probabilities(human_networks()[network])[ERROR_NODE][0])


def _label(name: str) -> str:
    return name.replace("_", " ").capitalize()


def _network(label: str, nominal: float, factors: Mapping[str, tuple[int, list[str]]]) -> BayesianNetwork:
    prior = np.array([1 - _ADVERSE_PRIOR, _ADVERSE_PRIOR])
    nodes, parents = [], []
    for factor, (_, causes) in factors.items():
        nodes += [Node(name=cause, label=_label(cause), states=_STATES, table=prior) for cause in causes]
        parents.append(factor if len(causes) > 1 else causes[0])
        if len(causes) > 1:
            any_adverse = np.eye(2)[np.indices([2] * len(causes)).max(axis=0)]
            nodes.append(
                Node(
                    name=factor,
                    label=_label(factor),
                    states=_STATES,
                    parents=tuple(causes),
                    table=any_adverse,
                )
            )
    errors = np.array([spar_h(nominal, levels) for levels in product(*((1, m) for m, _ in factors.values()))])
    table = np.stack([errors, 1 - errors], axis=-1).reshape([2] * (len(parents) + 1))
    error = Node(
        name=ERROR_NODE, label="Error in one task", states=("yes", "no"), parents=tuple(parents), table=table
    )
    return BayesianNetwork((*nodes, error), label=label)
