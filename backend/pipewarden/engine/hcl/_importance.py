"""How much each basic event matters to a root, by one pass down through the modules."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pipewarden.engine._arrays import Array
from pipewarden.engine.hcl._chances import negated
from pipewarden.engine.hcl._modules import Series
from pipewarden.engine.hcl._solver import TOP, Solver, flattened
from pipewarden.engine.hcl._values import Values

_LOST_IN_ROUNDING = 1e-12


@dataclass(frozen=True, kw_only=True, eq=False)
class Importance:
    """A row for each basic event, and a column for each time. Ratios are NaN where the top cannot occur.

    With P the top event's probability, P1 and P0 are what it becomes if the event is made certain or made
    impossible, while whatever it shares with other events stays as likely as it was.
    """

    events: tuple[str, ...]
    probability: Array
    birnbaum: Array  # P1 - P0
    criticality: Array  # (P - P0) / P
    fussell_vesely: Array  # the probability of the event, given the top event
    risk_achievement_worth: Array  # P1 / P
    risk_reduction_worth: Array  # P / P0, which may be infinite


def importance(solver: Solver, values: Values) -> Importance:
    kept: dict[int, Array] = {}
    top = -np.expm1(-solver.hazards(values, kept)[0, 0])
    leaves = solver.logic.leaves
    row_of = {node: row for row, node in enumerate(node for node in kept if node in leaves)}
    # The event's probability, its slope, the slope while it occurs, and its probability with the top's.
    table = np.zeros((4, len(row_of), len(values.years)))
    for nodes, hazards, slopes, given in _downward(solver, kept, top):
        own = [index for index, node in enumerate(nodes) if node in row_of]
        if own:
            shared = leaves[nodes[own[0]]].shared
            occurs, holds, slopes = -np.expm1(-hazards[own]), np.exp(-hazards[own]), slopes[own]
            parts = np.broadcast_arrays(occurs, slopes, occurs * slopes, occurs * (given + holds * slopes))
            weights = shared.weights if shared else np.ones(1)
            table[:, [row_of[nodes[index]] for index in own]] = np.tensordot(weights, parts, (0, 2))
    occurs, birnbaum, critical, both = table
    without = top - critical
    with np.errstate(divide="ignore", invalid="ignore"):
        possible = np.where(top > 0, top, np.nan)
        return Importance(
            events=tuple(leaves[node].name for node in row_of),
            probability=occurs,
            birnbaum=birnbaum,
            criticality=critical / possible,
            fussell_vesely=np.clip(both / possible, 0, 1),
            risk_achievement_worth=np.maximum(without + birnbaum, 0) / possible,
            risk_reduction_worth=possible / np.where(without > _LOST_IN_ROUNDING * top, without, 0),
        )


def _downward(
    solver: Solver, kept: dict[int, Array], top: Array
) -> Iterator[tuple[list[int], Array, Array, Array]]:
    """Parts that share their states: their hazards, the top's slope in each, and the top given each state."""
    above: dict[int, tuple[Array, Array]] = {TOP: (np.ones((1, 1)), top[None])}
    for module in solver.modules[::-1]:
        slope, given = above.pop(module)
        nodes = solver.parts_of(module)
        hazards = [kept[node][:, 0] for node in nodes]
        chance = -np.expm1(-kept[module][:1, 0])
        if module in solver.series:
            series, stacked = solver.series[module], np.array(np.broadcast_arrays(*hazards))
            slopes, chances = _series_slopes(series, stacked)
            given = given + slope * (chances - chance) if series.closes else given
            groups = [(nodes, stacked, slope * slopes, given)]
        else:
            own, by_state = solver.sweeps[module].derivatives(flattened([kept[n] for n in nodes])[0], 0)
            givens = {states: given + slope * (chances - chance) for states, chances in by_state.items()}
            groups = [
                ([node], hazard[None], (slope * each)[None], givens[states] if states else given)
                for node, hazard, each in zip(nodes, hazards, own, strict=True)
                for states in [solver.shared.get(node)]
            ]
        for group in groups:
            for node, each in zip(group[0], group[2], strict=True):
                if node in solver.series or node in solver.sweeps:
                    above[node] = (each, group[3])
            yield group


def _series_slopes(series: Series, hazards: Array) -> tuple[Array, Array]:
    """In each input, and the series' own probability. An infinite total could not be subtracted from."""
    is_negated = np.array(series.inputs) % 2 == 1
    hazards = hazards.copy()
    hazards[is_negated] = negated(hazards[is_negated])
    others = np.zeros_like(hazards)
    others[1:] += np.cumsum(hazards[:-1], axis=0)
    others[:-1] += np.cumsum(hazards[:0:-1], axis=0)[::-1]
    return np.where(is_negated, -1, 1)[:, None, None] * np.exp(-others), -np.expm1(-hazards.sum(axis=0))
