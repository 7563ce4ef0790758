"""The discrete network of one unseen defect, for display, export and checking. No decision rests on it.

Its tables come from the forecast's own physics. What is carried from slice to slice is the physics curve, on
states that follow it, and not a depth in fixed bins: re-binning a depth each year would smear it.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy.special import ndtr

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine._checks import require_between, require_one_of
from pipewarden.engine.bayesnet import DynamicNetwork, Node, filter_networks
from pipewarden.engine.prognosis import _resistance
from pipewarden.engine.prognosis._discrete_growth import growth_nodes
from pipewarden.engine.prognosis._inputs import SegmentInput, Side
from pipewarden.engine.prognosis._parameters import (
    DEFAULTS,
    HORIZON_YEARS,
    LEAK_DEPTH_FRACTION,
    ModelParameters,
)
from pipewarden.engine.prognosis._results import AHEAD
from pipewarden.engine.prognosis._side import ZoneSide

_SCORE_EDGES = np.array([-np.inf, -2, -1, 0, 1, 2, 3, np.inf])  # failures come from the upper tail
_DEPTH_EDGES = np.linspace(0, LEAK_DEPTH_FRACTION, 9)
_STRENGTH_EDGES = np.array([0, 0.001, 0.02, 0.16, 1])
_LENGTH_EDGES = np.array([0, 0.16, 0.84, 1])
_NO_YES = ("no", "yes")


@dataclass(frozen=True, kw_only=True, eq=False)
class DefectNetwork:
    """Slice t is t years from now, and its nodes' names end in _t. The static nodes lead slice 0."""

    network: DynamicNetwork
    evidence: dict[str, str]

    def year_of(self, name: str) -> int | None:
        suffix = name.rpartition("_")[2]
        return int(suffix) if suffix.isdigit() else None

    def posteriors(self, year: int, supposed: Mapping[str, str] | None = None) -> dict[str, Array]:
        """Of the static nodes, one year's nodes and the curve before them, given evidence on any of these."""
        require_between("The year", year, 0, HORIZON_YEARS)
        static = [node for node in self.network.slices[0] if self.year_of(node.name) is None]
        *earlier, own = (
            [node for node in nodes if self.year_of(node.name) is not None]
            for nodes in self.network.slices[: year + 1]
        )
        # With the static nodes in the last slice, the filter lets that slice's evidence reach them.
        curves = [
            nodes[: 1 + [node.name for node in nodes].index(f"curve_{t}")] for t, nodes in enumerate(earlier)
        ]
        shown = [*static, *([curves[-1].pop()] if curves else []), *own]
        names = [node.name for node in shown]
        for name in supposed or {}:
            require_one_of("The node", name, names)
        found = filter_networks(
            [DynamicNetwork([*curves, shown])], names, {**self.evidence, **(supposed or {})}
        )
        return {name: found[name][0] for name in names}


def defect_network(
    segments: Sequence[SegmentInput], index: int, side: Side, *, parameters: ModelParameters = DEFAULTS
) -> DefectNetwork:
    """For one side of one segment of a zone."""
    segment, zone = segments[index], ZoneSide(segments, side, parameters)
    growth, population = zone.models[index].growth, zone.population
    scores = (zone.prior.log_values - math.log(population.median_multiplier)) / population.zone_spread
    step = scores[1] - scores[0]
    # Of each state of the multiplier (rows), the weight on each of the forecast's nodes.
    within = zone.prior.weights * np.diff(
        np.clip((_SCORE_EDGES[:, None] - scores) / step + 0.5, 0, 1), axis=0
    )
    shares = within.sum(axis=1)
    within /= shares[:, None]
    measured = np.exp(zone.sites_log_likelihood - zone.sites_log_likelihood.max())
    static = [
        _factor_node(
            "multiplier", "Zone multiplier", shares, population.median_multiplier, population.zone_spread
        ),
        _factor_node("scatter", "Defect scatter", np.diff(ndtr(_SCORE_EDGES)), 1, population.defect_spread),
        _ranked_node(
            "strength", "Strength over load", _STRENGTH_EDGES, ("weakest", "very_weak", "weak", "ordinary")
        ),
        _ranked_node("length", "Defect length", _LENGTH_EDGES, ("short", "typical", "long")),
        _binary("survived", "Zone survived", ("multiplier",), within @ zone.survival_likelihood),
    ]
    if zone.has_evidence:
        static.append(_binary("measured", "Measurements fit", ("multiplier",), within @ measured))
    evidence = {node.name: "yes" for node in static if node.parents}

    wall_mm = math.exp(_resistance.log_wall_mm(segment.pipe, parameters.strength)[0])
    lengths_mm = _resistance.median_length_mm(population, growth.years_corroding[AHEAD])
    shorter = _resistance.shorter_shares(segment.pipe, lengths_mm, population.length_spread)
    peak_mpa = segment.peak_pressure_mpa
    burst_ranks = np.cumsum(
        _resistance.shares_by_length(segment.pipe, parameters.strength, peak_mpa, peak_mpa), 1
    )
    bursts = _within_ranks(burst_ranks[:, :-1], _STRENGTH_EDGES)  # by strength, length cell and depth edge
    slices = []
    for year, (nodes, curve_mm) in enumerate(growth_nodes(segment, side, growth, parameters)):
        log_medians = np.log(np.maximum(curve_mm / wall_mm, 1e-30))[:, None] + zone.prior.log_values
        by_length = np.diff(_within_ranks(shorter[year], _LENGTH_EDGES))
        burst_table = _burst_table(
            by_length @ bursts, log_medians[1], zone.posterior.weights, population.defect_spread
        )
        slices.append(
            [
                *(static if year == 0 else ()),
                *nodes,
                _depth_node(year, log_medians, within, population.defect_spread),
                *_limit_nodes(year, burst_table),
            ]
        )
    return DefectNetwork(network=DynamicNetwork(slices), evidence=evidence)


def _within_ranks(ranks: Array, edges: Array) -> Array:
    """For each state between two quantiles, along a new first axis: how much of it lies below each rank."""
    return floats([np.clip((ranks - low) / (high - low), 0, 1) for low, high in pairwise(edges)])


def _factor_node(name: str, label: str, shares: Array, median: float, spread: float) -> Node:
    edges = [f"{value:.2g}" for value in median * np.exp(spread * _SCORE_EDGES[1:-1])]
    labels = (f"under {edges[0]}", *map(" to ".join, pairwise(edges)), f"over {edges[-1]}")
    states = tuple(f"level_{number}" for number in range(1, len(shares) + 1))
    return Node(name=name, label=label, states=states, state_labels=labels, table=shares / shares.sum())


def _ranked_node(name: str, label: str, edges: Array, states: tuple[str, ...]) -> Node:
    labels = tuple(state.replace("_", " ") for state in states)
    return Node(name=name, label=label, states=states, state_labels=labels, table=np.diff(edges))


def _binary(name: str, label: str, parents: tuple[str, ...], yes: Array) -> Node:
    yes = np.clip(yes, 0, 1)
    table = np.stack([1 - yes, yes], axis=-1)
    return Node(name=name, label=label, states=_NO_YES, state_labels=_NO_YES, parents=parents, table=table)


def _depth_node(year: int, log_medians: Array, within: Array, spread: float) -> Node:
    shallower = ndtr((np.log(_DEPTH_EDGES[1:]) - log_medians[..., None]) / spread)
    below = np.einsum("mn,scnd->mscd", within, _within_ranks(shallower, ndtr(_SCORE_EDGES)))
    percents = np.rint(100 * _DEPTH_EDGES).astype(int)
    return Node(
        name=f"depth_{year}",
        label="Depth, % of wall",
        states=(*(f"to_{top}" for top in percents[1:]), f"over_{percents[-1]}"),
        state_labels=(*(f"{low} to {high}" for low, high in pairwise(percents)), f"over {percents[-1]}"),
        parents=("multiplier", "scatter", f"curve_{year}"),
        table=np.maximum(np.diff(below, prepend=0, append=1), 0),
    )


def _burst_table(bursts: Array, log_medians: Array, weights: Array, spread: float) -> Array:
    """By depth state, length and strength. Within a state, each depth counts as much as it is likely."""
    edges = _resistance.LOG_DEPTH_EDGES
    density = np.exp(-(((edges[:, None] - log_medians) / spread) ** 2) / 2) @ weights + 1e-300
    state = np.searchsorted(_DEPTH_EDGES[1:-1], np.exp(edges))
    share = (state == np.arange(len(_DEPTH_EDGES) - 1)[:, None]) * density * np.gradient(edges)
    by_state = np.einsum("de,sle->dls", share / share.sum(axis=1, keepdims=True), bursts)
    return np.concatenate([by_state, bursts[:, :, -1].T[None]])


def _limit_nodes(year: int, burst_table: Array) -> list[Node]:
    depth, leak, burst = (f"{name}_{year}" for name in ("depth", "leak", "burst"))
    return [
        _binary(leak, "Past the leak depth", (depth,), np.eye(len(_DEPTH_EDGES))[-1]),
        _binary(burst, "Burst", (depth, "length", "strength"), burst_table),
        _binary(f"failed_{year}", "Failed", (leak, burst), floats([[0, 1], [1, 1]])),
    ]
