"""Branch and bound on the relaxation of `_bound`, which stays tight where many sensors see each damage.

Each branch takes or bans one option. It inherits its parent's knees and fractional layout, and a few steps of
Frank-Wolfe move them on.
"""

import math
from typing import Any

import numpy as np

from pipewarden.engine._compiled import compiled
from pipewarden.engine.sensors._problem import TIE

_STEPS, _FIRST_STEPS = 8, 100


@compiled
def _price(profits: Any, costs: Any, nodes: Any, options: Any, left: float, tops: Any, taken: Any) -> float:
    """The price of money that gives the least bound, by cutting planes.

    It fills in each node's best profit at that price, and the fractional layout that spends what is left.
    """
    picks = np.empty((3, len(tops)), np.int64)  # over the budget, within it, and on trial
    picks[:] = -1
    over, over_cost, under, under_cost, price = 0.0, np.inf, 0.0, 0.0, 0.0
    for number in range(40):
        tops[:], picks[2] = 0.0, -1
        for option in options:
            net = profits[option] - price * costs[option]
            if net > tops[nodes[option]]:
                tops[nodes[option]], picks[2, nodes[option]] = net, option
        total, spent = 0.0, 0.0
        for option in picks[2]:
            if option >= 0:
                total, spent = total + profits[option], spent + costs[option]
        if number == 39 or (number > 0 and total - price * spent <= under - price * under_cost + 1e-14):
            break
        for node in range(len(tops)):
            picks[int(spent <= left), node] = picks[2, node]
        if spent > left:
            over, over_cost = total, spent
        else:
            under, under_cost = total, spent
        if over_cost == np.inf:
            break
        price = max((over - under) / (over_cost - under_cost), 0.0)
    share = (left - under_cost) / (over_cost - under_cost)
    taken[:] = 0.0
    for node in range(len(tops)):
        for side in range(2):
            if picks[side, node] >= 0:
                taken[picks[side, node]] += 1 - share if side else share
    return price


@compiled
def branch(
    matrix: Any, stakes: Any, nodes: Any, costs: Any, terms: Any, known: Any, work: float
) -> tuple[Any, float]:
    """Marks a layout that beats the `known` value and cost, if it finds one, and bounds every layout's value.

    `work` is counted in entries of the matrix, so the result is always the same.
    """
    (starts, damages, chances, strengths), (budget, own_price, unit) = matrix, terms
    (greatest, best_cost), count, depths = known, len(costs), nodes.max() + 2
    missed, knees = np.zeros((depths, len(stakes))), np.zeros((depths, len(stakes)))
    shares, is_open = np.zeros((depths, count)), np.ones((depths, count), np.bool_)
    values, spent, bounds = np.zeros(depths), np.zeros(depths), np.zeros(depths)
    path, winner = np.zeros(depths, np.int64), np.zeros(count, np.bool_)
    profits, taken, tops, listed = (
        np.zeros(count),
        np.zeros(count),
        np.zeros(depths),
        np.zeros(count, np.int64),
    )
    slopes, floors, loads = np.zeros(len(stakes)), np.zeros(len(stakes)), np.zeros(len(stakes))
    for damage in range(len(stakes)):
        missed[0, damage] = stakes[damage]
    depth, bounds[0] = 0, np.inf
    while depth >= 0 and work > 0:
        stake, knee, share, may = missed[depth], knees[depth], shares[depth], is_open[depth]
        left, choice = max(budget * (1 + 1e-12) - spent[depth], 0.0), -1
        if unit > 0:
            left = math.floor(left / unit + 1e-9) * unit * (1 + 1e-12)
        # A branch that can still end cheaper than the best only has to tie with it.
        wanted = greatest - TIE if spent[depth] + unit < best_cost * (1 - 1e-12) else greatest + TIE
        for step in range(_FIRST_STEPS if bounds[0] == np.inf else _STEPS):
            size, found, choice = 0, values[depth], -1
            for damage in range(len(stakes)):
                slopes[damage] = math.exp(-knee[damage])
                floors[damage] = 1 - (1 + knee[damage]) * slopes[damage]
                found += stake[damage] * floors[damage]
            work -= 10 * len(stakes) + 10 * count + 200
            for option in range(count):
                if not may[option] or costs[option] > left:
                    continue
                profit = -own_price * costs[option]
                for entry in range(starts[option], starts[option + 1]):
                    damage = damages[entry]
                    profit += stake[damage] * (
                        strengths[entry] * slopes[damage]
                        if strengths[entry] < knee[damage]
                        else chances[entry] - floors[damage]
                    )
                profits[option], listed[size], size = profit, option, size + 1
                work -= starts[option + 1] - starts[option]
            options = listed[:size]
            price = _price(profits, costs, nodes, options, left, tops, taken)
            found += price * left + tops.sum()
            bounds[depth] = min(bounds[depth], found)
            if bounds[depth] < wanted:
                break
            loads[:], most = 0.0, -1.0
            for option in options:
                if found + profits[option] - price * costs[option] - tops[nodes[option]] < wanted:
                    may[option] = False
                    continue
                share[option] += (taken[option] - share[option]) / (step + 4)
                if share[option] > 1e-3:
                    for entry in range(starts[option], starts[option + 1]):
                        loads[damages[entry]] += share[option] * min(
                            strengths[entry], knee[damages[entry]] + 0.1
                        )
                    work -= starts[option + 1] - starts[option]
                merit = share[option] * max(profits[option], 0.0)
                if merit > most:
                    choice, most = option, merit
            for damage in range(len(stakes)):
                knee[damage] = loads[damage]
        if choice < 0 or bounds[depth] < wanted:
            depth -= 1
            continue
        may[choice], path[depth], depth = False, choice, depth + 1
        for option in range(count):
            is_open[depth, option] = may[option] and nodes[option] != nodes[choice]
            shares[depth, option] = share[option]
        for damage in range(len(stakes)):
            missed[depth, damage], knees[depth, damage] = stake[damage], knee[damage]
        value, cost = values[depth - 1] - own_price * costs[choice], spent[depth - 1] + costs[choice]
        for entry in range(starts[choice], starts[choice + 1]):
            damage = damages[entry]
            value += stake[damage] * chances[entry]
            missed[depth, damage] *= 1 - chances[entry]
            knees[depth, damage] = max(knee[damage] - share[choice] * strengths[entry], 0.0)
        values[depth], spent[depth], bounds[depth] = value, cost, bounds[depth - 1]
        if value > greatest + TIE or (value >= greatest - TIE and cost < best_cost * (1 - 1e-12)):
            greatest, best_cost, winner[:] = max(greatest, value), cost, False
            for level in range(depth):
                winner[path[level]] = True
    for level in range(depth + 1):
        greatest = max(greatest, bounds[level])
    return winner, greatest + TIE
