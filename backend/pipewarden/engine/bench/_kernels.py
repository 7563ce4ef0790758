"""The bench in compiled code: a month, whole episodes, and the two agents' learning."""

import math
from typing import Any

import numpy as np

from pipewarden.engine._compiled import compiled, mixed
from pipewarden.engine.bench._model import (
    CHANGES_BELOW,
    DRAWS,
    EPISODE_DAYS,
    LEAK_DEPTH,
    MONTH_DAYS,
    YEAR_DAYS,
    Tables,
)

INHIBITOR, COATING, PIGGING, REPLACEMENT = 1, 2, 4, 8
WHOLE, LEAK, BURST, REPLACED = 0, 1, 2, 3
_LONGEST_DAYS = 40 * YEAR_DAYS


@compiled
def burst_mpa(tables: Tables, depth_mm: float, length_mm: float) -> float:
    depth, z = depth_mm / tables.wall_mm, length_mm**2 / (tables.diameter_mm * tables.wall_mm)
    area = 2 * depth / 3
    return tables.sound_mpa * ((1 - area) / (1 - area / math.sqrt(1 + 0.8 * z)) if z <= 20 else 1 - depth)


@compiled
def _days(
    tables: Tables, day: int, dosed: int, pigged: int, share: float, depth: float, length: float
) -> Any:
    """A month from a day's number. `share` is 0 under a coating. Gives depth, length and how it ends."""
    back = day - 1
    while mixed(back) >> np.uint64(32) >= CHANGES_BELOW:
        back -= 1
    draw, peak_mpa = mixed(back) & np.uint64(DRAWS - 1), 0.0
    for offset in range(MONTH_DAYS):
        bits = mixed(day + offset)
        draw = bits & np.uint64(DRAWS - 1) if bits >> np.uint64(32) < CHANGES_BELOW else draw
        exposure = share * tables.exposures[dosed, pigged, offset]
        depth += exposure * tables.depths_mm[draw]
        length += exposure * tables.length_mm_per_day
        peak_mpa = max(peak_mpa, tables.pressures_mpa[draw])
    if peak_mpa >= burst_mpa(tables, depth, length):
        return depth, length, BURST
    return depth, length, LEAK if depth >= LEAK_DEPTH * tables.wall_mm else WHOLE


@compiled
def _month(tables: Tables, day: int, bits: Any, state: Any) -> Any:
    """The state is depth, length, coated months, months since the inhibitor, and whether it corrodes."""
    depth, length, coated, dosed, _ = state
    if bits & REPLACEMENT:
        return state, tables.costs[bits], REPLACED
    coated = tables.coating_months if bits & COATING else coated
    dosed = 0 if bits & INHIBITOR else dosed
    deeper, ending = depth, WHOLE
    if not coated or burst_mpa(tables, depth, length) <= tables.highest_mpa:
        pigged = 1 if bits & PIGGING else 0
        deeper, length, ending = _days(tables, day, dosed, pigged, 0.0 if coated else 1.0, depth, length)
    cost = tables.costs[bits] + (ending == LEAK) * tables.leak_cost + (ending == BURST) * tables.burst_cost
    state = (deeper, length, max(coated - 1, 0), min(dosed + 1, len(tables.exposures) - 1), deeper > depth)
    return state, cost, ending


@compiled
def _paper_state(tables: Tables, state: Any) -> Any:
    length = min(int(3 * state[1] / (_LONGEST_DAYS * tables.length_mm_per_day)), 2)
    return 12 * state[4] + 4 * length + min(int(5 * state[0] / tables.wall_mm), 3)


@compiled
def run(
    tables: Tables, first: int, count: int, by_month: Any, by_state: Any, by_depth: Any, trace: Any
) -> Any:
    """Gives each episode's cost, months and ending. `trace` gets the first one's actions and depths."""
    costs, months, endings = np.zeros(count), np.zeros(count, np.int64), np.zeros(count, np.int64)
    last_month, last_dosed, last_node = by_depth.shape[0] - 1, by_depth.shape[1] - 1, by_depth.shape[2] - 1
    for index in range(count):
        day, state = (
            (first + index) * EPISODE_DAYS + EPISODE_DAYS // 8,
            (0.0, 0.0, 0, len(tables.exposures) - 1, False),
        )
        for month in range(len(by_month)):
            bits = np.int64(by_month[month] | by_state[_paper_state(tables, state)])
            if not state[2]:
                node = math.ceil(state[0] / (LEAK_DEPTH * tables.wall_mm) * last_node)
                bits |= by_depth[min(month, last_month), min(state[3], last_dosed), node]
            state, cost, endings[index] = _month(tables, day + month * MONTH_DAYS, bits, state)
            costs[index] += cost
            months[index] += 1
            if index == 0:
                trace[0, month], trace[1, month] = bits, state[0]
            if endings[index]:
                break
    return costs, months, endings


@compiled
def learn_paper(
    tables: Tables, episodes: Any, steps: int, months: int, rate: float, discount: float, q: Any
) -> int:
    """The paper's Figure 7. Takes and gives the number of updates so far, with which epsilon decays."""
    for episode in episodes:
        day = episode * EPISODE_DAYS + EPISODE_DAYS // 8
        state = (0.0, 0.0, 0, len(tables.exposures) - 1, False)
        here, action = 0, 0
        for month in range(months):
            state, cost, ending = _month(tables, day + month * MONTH_DAYS, (1 << action) >> 1, state)
            there, best = _paper_state(tables, state), 0
            for other in range(1, 5):
                best = other if q[there, other] > q[there, best] else best
            target = -cost + (0.0 if ending else tables.life_reward + discount * q[there, best])
            q[here, action] += rate * (target - q[here, action])
            steps += 1
            if ending:
                break
            epsilon = 0.0005 + (0.8 - 0.0005) * math.exp(-0.002 * steps)
            dice = mixed(day - EPISODE_DAYS // 16 + month)
            explores = dice >> np.uint64(32) < epsilon * 2.0**32
            here, action = there, (best + 1 + int(np.int64(dice & np.uint64(3)))) % 5 if explores else best
    return steps


@compiled
def learn_markov(tables: Tables, first_day: int, rate: float, q: Any, length_per_depth: float) -> int:
    """One sweep of Q-learning with exploring starts, from the last month back. Gives the months tried.

    q is by month, months since the inhibitor, depth and action. It holds costs, and counts each month that
    is not lived as a reward forgone. Nothing is chosen under a coating, so that is one long step.
    """
    months, doses, nodes, _ = q.shape
    best = np.zeros((months + 1, doses, nodes + 1))
    step_mm, day = LEAK_DEPTH * tables.wall_mm / (nodes - 1), first_day
    for month in range(months - 1, -1, -1):
        for dosed in range(doses):
            for node in range(nodes):
                start = (node * step_mm, node * step_mm * length_per_depth, 0, dosed, False)
                least = np.inf
                for action in range(5):
                    state, cost, ending, later = start, 0.0, WHOLE, month
                    while later == month or (state[2] and later < months and not ending):
                        state, more, ending = _month(
                            tables, day, ((1 << action) >> 1) * (later == month), state
                        )
                        cost, later, day = cost + more, later + 1, day + MONTH_DAYS
                        if (
                            state[2]
                            and not ending
                            and burst_mpa(tables, state[0], state[1]) > tables.highest_mpa
                        ):
                            later, state = (
                                min(later + state[2], months),
                                (state[0], state[1], 0, doses - 1, False),
                            )
                    if ending:
                        cost += tables.life_reward * (months - later + 1)
                    else:
                        below, share = int(state[0] / step_mm), state[0] / step_mm % 1
                        cost += (1 - share) * best[later, state[3], below] + share * best[
                            later, state[3], below + 1
                        ]
                    q[month, dosed, node, action] += rate * (cost - q[month, dosed, node, action])
                    least = min(least, q[month, dosed, node, action])
                best[month, dosed, node] = least
    return (day - first_day) // MONTH_DAYS
