"""An upper bound on every layout, by Lagrangian relaxation.

A damage's detection, 1 - exp(-A) for a total strength A, lies below θ + Σ φ(a) for each choice of a knee k.
Here θ = 1 - (1 + k) exp(-k), and φ(a) is a exp(-k) up to the knee and 1 - exp(-a) - θ beyond it: that φ is
concave from zero, so it is subadditive. With money priced, each node then takes its best sensor by itself.
Any knees and any price give a bound, and the search only makes it tight.
"""

import math
from typing import Any

import numpy as np

from pipewarden.engine._compiled import compiled

_HIGHEST_KNEE = 40.0


@compiled
def _relaxed(profits: Any, costs: Any, siblings: Any, price: float, taken: Any) -> tuple[float, float]:
    total, spent = 0.0, 0.0
    for node in range(len(siblings)):
        taken[node], most = -1, 0.0
        for option in siblings[node]:
            if option >= 0 and profits[option] - price * costs[option] > most:
                taken[node], most = option, profits[option] - price * costs[option]
        total += most
        spent += costs[taken[node]] if taken[node] >= 0 else 0.0
    return total, spent


@compiled
def bound(
    matrix: Any, stakes: Any, costs: Any, siblings: Any, terms: Any, knees: Any, rounds: int, enough: float
) -> tuple[float, float]:
    """The least bound that was found, and its price of money. It stops early at `enough`."""
    (starts, damages, chances, strengths), (budget, own_price) = matrix, terms
    profits, taken, best, best_price = np.zeros(len(costs)), np.zeros(len(siblings), np.int64), np.inf, 0.0
    for number in range(rounds):
        slopes = np.exp(-knees)
        floors = 1 - (1 + knees) * slopes
        for option in range(len(costs)):
            profit = 0.0
            for entry in range(starts[option], starts[option + 1]):
                damage, strength = damages[entry], strengths[entry]
                profit += stakes[damage] * (
                    strength * slopes[damage] if strength < knees[damage] else chances[entry] - floors[damage]
                )
            profits[option] = profit - own_price * costs[option]
        low, high = -80.0, math.log(max((profits / np.maximum(costs, 1e-12)).max(), 1e-30)) + 0.01
        for _ in range(22):
            middle = (low + high) / 2
            is_over = _relaxed(profits, costs, siblings, math.exp(middle), taken)[1] > budget
            low, high = (middle, high) if is_over else (low, middle)
        price = math.exp(low)
        found = (stakes * floors).sum() + price * budget + _relaxed(profits, costs, siblings, price, taken)[0]
        if found < best:
            best, best_price = found, price
        if best <= enough:
            break
        loads = np.zeros(len(stakes))
        for option in taken[taken >= 0]:
            for entry in range(starts[option], starts[option + 1]):
                loads[damages[entry]] += min(strengths[entry] / max(knees[damages[entry]], 1e-9), 1)
        knees = np.clip(knees + 0.5 * 0.02 ** (number / rounds) * np.minimum(loads - 1, 1), 0, _HIGHEST_KNEE)
    return best, best_price
