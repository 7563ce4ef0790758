"""Greedy choice, and moves that improve it.

`layout` holds each node's option or -1, and `cover` each damage's strength.
"""

import heapq
import math
from typing import Any

import numpy as np

from pipewarden.engine._compiled import compiled, inlined

_LEAST = 1e-15


@inlined
def _gain(matrix: Any, stakes: Any, cover: Any, option: int) -> float:
    starts, damages, chances, _ = matrix
    total = 0.0
    if option >= 0:
        for entry in range(starts[option], starts[option + 1]):
            total += stakes[damages[entry]] * math.exp(-cover[damages[entry]]) * chances[entry]
    return total


@inlined
def _add(matrix: Any, cover: Any, option: int, sign: int) -> None:
    starts, damages, _, strengths = matrix
    if option >= 0:
        for entry in range(starts[option], starts[option + 1]):
            cover[damages[entry]] += sign * strengths[entry]


@inlined
def _change(matrix: Any, stakes: Any, cover: Any, old: int, new: int) -> float:
    _add(matrix, cover, old, -1)
    found = _gain(matrix, stakes, cover, new) - _gain(matrix, stakes, cover, old)
    _add(matrix, cover, old, 1)
    return found


@compiled
def fill(
    matrix: Any, stakes: Any, nodes: Any, costs: Any, terms: Any, layout: Any, cover: Any, upgrades: bool
) -> None:
    """By gain for the money, lazily. With `upgrades`, a node's sensor can give way to a dearer one."""
    budget, price = terms
    left = budget * (1 + 1e-12) - costs[layout[layout >= 0]].sum()
    queue = [(-np.inf, option) for option in range(len(costs))]
    while queue:
        option = heapq.heappop(queue)[1]
        old = layout[nodes[option]]
        extra = costs[option] - (costs[old] if old >= 0 else 0.0)
        if extra > left or (old >= 0 and not upgrades):
            continue
        gain = _change(matrix, stakes, cover, old, option) - price * extra
        if gain <= _LEAST:
            continue
        rank = -gain / max(extra, 1e-12)
        if queue and rank > queue[0][0]:
            heapq.heappush(queue, (rank, option))
            continue
        _add(matrix, cover, old, -1)
        _add(matrix, cover, option, 1)
        layout[nodes[option]], left = option, left - extra


@compiled
def settle(
    matrix: Any, stakes: Any, costs: Any, siblings: Any, price: float, layout: Any, cover: Any
) -> None:
    """Gives each node its best sensor at this price of money, and swaps the sensors of near nodes.

    `siblings` holds, for each node, its option of each cost.
    """
    for _ in range(8):
        moves = 0
        for node in range(len(layout)):
            old = layout[node]
            _add(matrix, cover, old, -1)
            best, most = -1, 0.0
            for option in siblings[node]:
                value = (
                    _gain(matrix, stakes, cover, option) - price * costs[option] + _LEAST * (option == old)
                )
                if option >= 0 and value > most + _LEAST * (best < 0):
                    best, most = option, value
            _add(matrix, cover, best, 1)
            layout[node], moves = best, moves + (best != old)
            for other in range(max(node - 6, 0), node):
                moves += _swap(matrix, stakes, siblings, layout, cover, node, other)
        if moves == 0:
            return


@compiled
def _swap(matrix: Any, stakes: Any, siblings: Any, layout: Any, cover: Any, first: int, second: int) -> int:
    ours, theirs, to_ours, to_theirs = layout[first], layout[second], -1, -1
    for kind in range(siblings.shape[1]):
        if ours >= 0 and siblings[first, kind] == ours:
            to_theirs = siblings[second, kind]
        if theirs >= 0 and siblings[second, kind] == theirs:
            to_ours = siblings[first, kind]
    if to_ours == ours or (to_theirs < 0) != (ours < 0) or (to_ours < 0) != (theirs < 0):
        return 0
    gain = _change(matrix, stakes, cover, ours, to_ours)
    _add(matrix, cover, ours, -1)
    _add(matrix, cover, to_ours, 1)
    if gain + _change(matrix, stakes, cover, theirs, to_theirs) > _LEAST:
        _add(matrix, cover, theirs, -1)
        _add(matrix, cover, to_theirs, 1)
        layout[first], layout[second] = to_ours, to_theirs
        return 1
    _add(matrix, cover, to_ours, -1)
    _add(matrix, cover, ours, 1)
    return 0
