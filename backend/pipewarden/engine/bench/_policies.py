"""Policies as tables, the plain ones, and their scores over many episodes."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import product

import numpy as np
from numpy.typing import NDArray

from pipewarden.engine._arrays import Array
from pipewarden.engine._checks import require_between
from pipewarden.engine.bench._model import LEAK_DEPTH, Action, Bench

Bits = NDArray[np.uint8]

TUNING_EPISODES = 2**40  # where those start. Training's lie further on, and fresh ones start at 0.
_Z_95 = 1.959964
_DEPTH_NODES = 801


@dataclass(frozen=True, kw_only=True, eq=False)
class Policy:
    """Each table holds the bits of a set of actions, and a month takes them all."""

    description: str = ""
    by_month: Bits = field(default_factory=lambda: np.zeros(0, np.uint8))
    by_paper_state: Bits = field(default_factory=lambda: np.zeros(24, np.uint8))
    by_depth: Bits = field(default_factory=lambda: np.zeros((1, 1, 1), np.uint8))
    """While there is no coating: by month, months since the inhibitor, and depth up to the allowance."""


@dataclass(frozen=True, kw_only=True)
class Score:
    """Intervals are at 95 %. The monthly cost is all costs, failures too, over all months lived."""

    monthly_cost: float
    monthly_cost_interval: tuple[float, float]
    failure_rate: float
    failure_rate_interval: tuple[float, float]
    leaks: int
    bursts: int
    life_months: float
    life_months_interval: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Episodes:
    costs: Array
    months: NDArray[np.int64]
    endings: NDArray[np.int64]  # 0 whole, 1 leak, 2 burst, 3 replaced
    first_actions: list[int]  # the first episode's, as bits, month by month
    first_depths_mm: list[float]

    @property
    def monthly_cost(self) -> float:
        return float(self.costs.sum() / self.months.sum())

    def score(self) -> Score:
        count, cost, life = len(self.costs), self.monthly_cost, float(self.months.mean())
        leaks, bursts = (int(np.count_nonzero(self.endings == ending)) for ending in (1, 2))
        cost_error = _Z_95 * float(np.std(self.costs - cost * self.months)) / life / math.sqrt(count)
        life_error = _Z_95 * float(self.months.std()) / math.sqrt(count)
        # Wilson's interval, which says something also when nothing failed.
        failures = leaks + bursts
        middle, scale = failures + _Z_95**2 / 2, count + _Z_95**2
        reach = _Z_95 * math.sqrt(failures * (count - failures) / count + _Z_95**2 / 4)
        return Score(
            monthly_cost=cost,
            monthly_cost_interval=(cost - cost_error, cost + cost_error),
            failure_rate=failures / count,
            failure_rate_interval=(max(middle - reach, 0) / scale, min((middle + reach) / scale, 1)),
            leaks=leaks,
            bursts=bursts,
            life_months=life,
            life_months_interval=(life - life_error, life + life_error),
        )


def run_episodes(bench: Bench, policy: Policy, count: int, first: int = 0) -> Episodes:
    """Episodes are numbered, and each has the same conditions under every policy."""
    from pipewarden.engine.bench import _kernels

    require_between("The number of episodes", count, 1, 10_000_000)
    by_month, trace = np.zeros(bench.months, np.uint8), np.zeros((2, bench.months))
    by_month[: len(policy.by_month)] = policy.by_month[: bench.months]
    tables = (
        np.ascontiguousarray(each, np.uint8) & 15
        for each in (by_month, policy.by_paper_state, policy.by_depth)
    )
    costs, months, endings = _kernels.run(
        bench.tables, first, count, next(tables), next(tables), next(tables), trace
    )
    actions, depths_mm = trace[:, : months[0]]
    return Episodes(costs, months, endings, actions.astype(int).tolist(), depths_mm.tolist())


def periodic(bench: Bench, every_months: Mapping[Action, int], *, at_once: bool = False) -> Policy:
    """Each action is first taken at the end of its first period, or else at once."""
    by_month, words = np.zeros(bench.months, np.uint8), []
    for action, period in every_months.items():
        require_between("A period", period, 1, 1_200, "months")
        by_month[0 if at_once else period - 1 :: period] |= action.bit
        words.append(f"{action.name.lower()} every {'month' if period == 1 else f'{period} months'}")
    description = ", ".join(words).capitalize() + ", from the start" * at_once if words else "Nothing"
    return Policy(description=description, by_month=by_month)


def published_periodic(bench: Bench) -> list[Policy]:
    """The twelve of the paper's Table 6, without the replacement in the last month."""
    return [
        periodic(bench, {Action.INHIBITOR: inhibitor, Action.COATING: coating, Action.PIGGING: pigging})
        for pigging, coating, inhibitor in product((1, 2), (120, 180), (1, 2, 3))
    ]


def thresholds(depths: Mapping[Action, float]) -> Policy:
    """From each depth, a share of the wall, take that action while there is no coating. The deepest wins."""
    table = np.zeros(_DEPTH_NODES, np.uint8)
    ordered = sorted(depths.items(), key=lambda each: each[1])
    for action, depth in ordered:
        require_between("A threshold", 100 * depth, 0, 100 * LEAK_DEPTH, "% of the wall")
        table[round(depth / LEAK_DEPTH * (_DEPTH_NODES - 1)) :] = action.bit
    description = ", ".join(f"{action.name.lower()} from {100 * depth:g} %" for action, depth in ordered)
    return Policy(description=description.capitalize(), by_depth=table[None, None])


def tuned_periodic(bench: Bench) -> Policy:
    """The best of every coating period with several of pigging and inhibitor, on episodes kept for tuning."""
    periods = product((0, 1, 2, 3, 4, 6, 12), (0, *range(12, bench.months + 1)), (0, 1, 2, 3, 4, 6, 12))
    actions, candidates = (Action.INHIBITOR, Action.COATING, Action.PIGGING), []
    for chosen, at_once in product(periods, (False, True)):
        every = {action: period for action, period in zip(actions, chosen, strict=True) if period}
        times = {
            action: (bench.months + at_once * (period - 1)) // period for action, period in every.items()
        }
        candidates.append(
            (sum(bench.action_costs[a] * n for a, n in times.items()) / bench.months, at_once, every)
        )
    best, least = periodic(bench, {}), math.inf
    for planned_cost, at_once, every in sorted(candidates, key=lambda each: each[0]):
        if planned_cost >= least:
            break
        policy = periodic(bench, every, at_once=at_once)
        if all(
            (cost := run_episodes(bench, policy, n, TUNING_EPISODES).monthly_cost) < least for n in (4, 2_000)
        ):
            best, least = policy, cost
    return best
