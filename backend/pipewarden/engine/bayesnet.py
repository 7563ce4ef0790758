"""Discrete dynamic Bayesian networks, and an exact filter that runs many of one shape at once."""

import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from string import ascii_letters

import numpy as np

from pipewarden.engine._arrays import Array
from pipewarden.engine._checks import require_one_of
from pipewarden.engine.errors import InputError

__all__ = ["DynamicNetwork", "Node", "filter_networks", "joint_distribution"]

_LARGEST_FACTOR = 2**25  # entries for each network

_Factor = tuple[tuple[str, ...], Array]  # the array's last axis runs over the networks


@dataclass(frozen=True, kw_only=True, eq=False)
class Node:
    """`table` has an axis for each parent and, last, one for the node's own states."""

    name: str
    states: tuple[str, ...]
    parents: tuple[str, ...] = ()
    table: Array
    label: str = ""
    state_labels: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class DynamicNetwork:
    """Slices in order of time. A node follows its parents, which may lie in any earlier slice."""

    slices: Sequence[Sequence[Node]]

    def __post_init__(self) -> None:
        sizes: dict[str, int] = {}
        for node in (node for nodes in self.slices for node in nodes):
            if node.name in sizes or not sizes.keys() >= set(node.parents):
                raise InputError(f"The node {node.name} must appear once, after its parents.")
            if node.table.shape != (*(sizes[parent] for parent in node.parents), len(node.states)):
                raise InputError(f"The table of {node.name} does not fit its parents and states.")
            if not (node.table.min() >= 0 and np.abs(node.table.sum(axis=-1) - 1).max() < 1e-9):
                raise InputError(f"Each row of the table of {node.name} must be probabilities that sum to 1.")
            sizes[node.name] = len(node.states)

    @cached_property
    def nodes(self) -> dict[str, Node]:
        return {node.name: node for nodes in self.slices for node in nodes}


def filter_networks(
    networks: Sequence[DynamicNetwork], queries: Collection[str], evidence: Mapping[str, str] | None = None
) -> dict[str, Array]:
    """Each queried node's distribution given the evidence up to its own slice, a row for each network.

    Only what later slices depend on is carried forward, as factors that are multiplied no sooner than needed.
    """
    evidence = evidence or {}
    shape = _common_shape(networks)
    for name in (*queries, *evidence):
        if name not in shape.nodes:
            raise InputError(f"The network has no node {name!r}.")
    needed = _with_ancestors({*queries, *evidence}, list(shape.nodes.values()))
    last_use = {
        parent: index
        for index, nodes in enumerate(shape.slices)
        for node in nodes
        if node.name in needed
        for parent in node.parents
    }
    carried: list[_Factor] = []
    found = {}
    for index, every_node in enumerate(shape.slices):
        nodes = [node for node in every_node if node.name in needed]
        factors = {node.name: _factor(networks, node, evidence.get(node.name)) for node in nodes}
        observed = factors.keys() & evidence.keys()
        for name in factors.keys() & queries:
            relevant = _with_ancestors(observed | {name}, nodes)
            parts = _eliminate([*carried, *(factors[n] for n in factors if n in relevant)], {name})
            joint = _product(parts, (name,))[1]
            if not np.all(joint.sum(axis=0) > 0):
                raise InputError("The evidence is impossible in this network.")
            found[name] = (joint / joint.sum(axis=0)).T
        kept = {name for name, last in last_use.items() if last > index}
        relevant = _with_ancestors(observed | kept, nodes)
        carried = _eliminate([*carried, *(factors[n] for n in factors if n in relevant)], kept)
    return found


def joint_distribution(nodes: Sequence[Node], names: Sequence[str], evidence: Mapping[str, str]) -> Array:
    """Of the named nodes given the evidence, with an axis for each. A node follows its parents."""
    network = [DynamicNetwork([nodes])]
    factors = [_factor(network, node, evidence.get(node.name)) for node in nodes]
    joint = _product(_eliminate(factors, names), tuple(names))[1][..., 0]
    if not joint.sum() > 0:
        raise InputError("The evidence is impossible in this network.")
    return np.asarray(joint / joint.sum())


def _common_shape(networks: Sequence[DynamicNetwork]) -> DynamicNetwork:
    shapes = {tuple((n.name, n.parents, n.states) for n in network.nodes.values()) for network in networks}
    if len(shapes) != 1:
        raise InputError("Give one or more networks, all with the same nodes, arcs and states.")
    return networks[0]


def _with_ancestors(names: Iterable[str], nodes: Sequence[Node]) -> set[str]:
    found = set(names)
    for node in reversed(nodes):
        if node.name in found:
            found.update(node.parents)
    return found


def _factor(networks: Sequence[DynamicNetwork], node: Node, observed: str | None) -> _Factor:
    table = np.stack([network.nodes[node.name].table for network in networks], axis=-1)
    if observed is not None:
        require_one_of(f"The state of {node.name}", observed, node.states)
        table = table * (np.array(node.states) == observed)[:, None]
    return (*node.parents, node.name), table


def _eliminate(factors: list[_Factor], kept: Collection[str]) -> list[_Factor]:
    """Sums out all other variables, always the one whose factors make the smallest product next."""
    sizes = {name: size for names, table in factors for name, size in zip(names, table.shape, strict=False)}
    left_over = dict(enumerate(factors))
    holders: dict[str, dict[int, None]] = defaultdict(dict)
    for number, (names, _) in left_over.items():
        for name in names:
            holders[name][number] = None

    def scope(name: str) -> dict[str, int]:
        return {other: sizes[other] for number in holders[name] for other in left_over[number][0]}

    costs = {name: math.prod(scope(name).values()) for name in holders if name not in kept}
    for new in count(len(factors)):
        if not costs:
            break
        next_out = min(costs, key=costs.__getitem__)
        if costs[next_out] > _LARGEST_FACTOR:
            raise InputError(
                f"Exact inference needs a table of {costs[next_out]:,} entries at the node {next_out}; "
                f"the limit is {_LARGEST_FACTOR:,}."
            )
        touched, involved = scope(next_out), holders[next_out]
        for name in touched:
            holders[name] = {number: None for number in holders[name] if number not in involved}
        left = tuple(name for name in touched if name in kept or holders[name])
        left_over[new] = _product([left_over.pop(number) for number in involved], left)
        for name in touched:
            if name in left:
                holders[name][new] = None
            else:
                del costs[name]
        costs.update({name: math.prod(scope(name).values()) for name in left if name in costs})
    return list(left_over.values())


def _product(factors: Sequence[_Factor], left: tuple[str, ...]) -> _Factor:
    """Scaled to a largest entry of 1, so that a long run of evidence cannot underflow."""
    axes: dict[str, str] = {}
    ordered = sorted(factors, key=lambda factor: factor[1].size)
    names, table = ordered[0]
    for index, (other_names, other) in enumerate([*ordered[1:], ((), np.ones(table.shape[-1]))]):
        later = {name for each, _ in ordered[index + 2 :] for name in each}
        result = tuple(
            name for name in dict.fromkeys((*names, *other_names)) if name in left or name in later
        )
        first, second, out = (
            "".join(axes.setdefault(name, ascii_letters[len(axes)]) for name in each)
            for each in (names, other_names, result)
        )
        names, table = result, np.einsum(f"{first}...,{second}...->{out}...", table, other)
    table = table.transpose(*map(names.index, left), -1)
    return left, table / np.maximum(table.reshape(-1, table.shape[-1]).max(axis=0), 1e-300)
