"""Turns events on a Bayesian network into shared states, given which the events are independent."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from pipewarden.engine._arrays import Array
from pipewarden.engine.bayesnet import Node, joint_distribution
from pipewarden.engine.errors import InputError
from pipewarden.engine.hcl._leaves import SharedStates
from pipewarden.engine.hcl._model import BayesianNetwork, NetworkState
from pipewarden.engine.hcl._validation import network_faults
from pipewarden.engine.hcl._walks import inputs_first

MOST_JOINT_STATES = 2**20


def node_probabilities(network: BayesianNetwork) -> dict[str, Array]:
    """Each node's distribution, given the evidence."""
    if fault := next(network_faults(network), None):
        raise InputError(f"The Bayesian network cannot be used: {fault}.")
    nodes = {node.name: node for node in network.nodes}
    return {
        name: joint_distribution(_with_ancestors(nodes, [name, *network.evidence]), [name], network.evidence)
        for name in nodes
    }


def _with_ancestors(nodes: Mapping[str, Node], names: list[str]) -> list[Node]:
    return [nodes[name] for name in inputs_first(names, lambda name: nodes[name].parents)]


def conditioned(
    name: str, network: BayesianNetwork, events: Mapping[str, NetworkState]
) -> dict[str, tuple[SharedStates, Array]]:
    """For each event, the states that it shares with others and its probability in each."""
    nodes = {node.name: node for node in network.nodes}
    needed = _with_ancestors(nodes, [*(event.node for event in events.values()), *network.evidence])
    found: dict[str, tuple[SharedStates, Array]] = {}
    try:
        for number, part in enumerate(_unconnected_parts(needed)):
            evidence = {node: state for node, state in network.evidence.items() if node in part}
            own = {key: event for key, event in events.items() if event.node in part}
            weights, given = _states(part, evidence, own)
            shared = SharedStates(f"{name} {number}", weights)
            found |= {key: (shared, probabilities) for key, probabilities in given.items()}
    except InputError as error:
        raise InputError(f"Bayesian network {name}: {error}") from error
    return found


def _unconnected_parts(nodes: list[Node]) -> Iterator[dict[str, Node]]:
    parts: list[dict[str, Node]] = []
    for node in nodes:
        touched = [part for part in parts if not part.keys().isdisjoint(node.parents)]
        parts = [part for part in parts if part.keys().isdisjoint(node.parents)]
        parts.append({name: each for part in touched for name, each in part.items()} | {node.name: node})
    yield from parts


def _states(
    nodes: Mapping[str, Node], evidence: Mapping[str, str], events: Mapping[str, NetworkState]
) -> tuple[Array, dict[str, Array]]:
    # A node that one event alone looks at can be left out of the states, in exchange for its parents.
    looks = Counter(event.node for event in events.values() if event.demands_per_year is None)
    bound = {*evidence, *(parent for node in nodes.values() for parent in node.parents)}
    loose = {name for name, count in looks.items() if count == 1 and name not in bound}

    def plan(left_out: set[str]) -> tuple[int, list[str], dict[str, tuple[str, tuple[str, ...], bool]]]:
        asked = {
            key: (event.node, event.states, event.demands_per_year is not None or event.node in left_out)
            for key, event in events.items()
        }
        names = [
            n for node, _, fresh in set(asked.values()) for n in (nodes[node].parents if fresh else [node])
        ]
        kept = sorted(set(names))
        return math.prod(len(nodes[name].states) for name in kept), kept, asked

    count, kept, asked = min(plan(loose), plan(set()), key=lambda option: option[0])
    if count > MOST_JOINT_STATES:
        raise InputError(
            f"The fault tree depends on {len(kept)} of its nodes at once, which have {count:,} states "
            f"together; the limit is {MOST_JOINT_STATES:,}."
        )
    joint = joint_distribution(list(nodes.values()), kept, evidence)
    state_of: dict[str, NDArray[np.intp]] = dict(zip(kept, np.indices(joint.shape, sparse=True), strict=True))
    questions = list(dict.fromkeys(asked.values()))
    columns = np.ones((count, len(questions) + 1))
    for index, (name, states, fresh) in enumerate(questions):
        node = nodes[name]
        counted = np.isin(node.states, states).astype(float)
        table, axes = (node.table @ counted, node.parents) if fresh else (counted, (name,))
        columns[:, index] = np.broadcast_to(
            table[tuple(state_of[axis] for axis in axes)], joint.shape
        ).ravel()
    # States that no event can tell apart are one state.
    possible = joint.ravel() > 0
    rows, row_of = np.unique(np.minimum(columns[possible], 1), axis=0, return_inverse=True)
    weights = np.bincount(row_of.ravel(), joint.ravel()[possible]).astype(float)
    return weights, {key: rows[:, questions.index(question)] for key, question in asked.items()}
