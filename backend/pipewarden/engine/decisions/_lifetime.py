"""The three-level plan of Liu et al. (2018): how many interventions, when, and which bands each repairs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import product

import numpy as np
from numpy.typing import NDArray

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine._checks import require_between
from pipewarden.engine.decisions._advice import READING_EDGES, Prices, readings_by_state
from pipewarden.engine.decisions._defect import Defect
from pipewarden.engine.inspection import Tool

Genes = NDArray[np.int64]  # by year: 0 for no intervention, or else the number of its threshold, from 1


@dataclass(frozen=True, kw_only=True)
class LifetimePlan:
    interventions: list[tuple[int, float]]  # the year, and the reported depth from which defects are repaired
    cost_usd: float  # discounted: inspections, repairs and failures
    failure_probabilities: list[float]  # by year
    keeps_limit: bool


@dataclass(frozen=True, kw_only=True, eq=False)
class LifetimeProblem:
    """An intervention inspects all the defects for one price, and repairs each that reads deep enough.

    The paper's cost model is not in the text that we have, so this one is ours.
    """

    defects: Sequence[Defect]
    prices: Sequence[Prices]  # of each. The first gives the inspection's price, the discount and the limit.
    tool: Tool
    overlapping: bool = True
    years: int = 20
    thresholds: tuple[float, ...] = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7)

    def __post_init__(self) -> None:
        require_between("The plan's years", self.years, 2, 100)

    @cached_property
    def _tables(self) -> list[tuple[Array, Array, Array, Array]]:
        bottoms, found = np.concatenate([[-1, 0], READING_EDGES]), []
        for defect, prices in zip(self.defects, self.prices, strict=True):
            moves, leaks, bursts = (np.pad(each, (0, 1)) for each in defect.year())
            moves[-1, -1] = 1
            chosen = bottoms >= np.array([np.inf, *self.thresholds])[:, None] - 1e-9
            risks = np.column_stack([leaks + bursts, leaks * prices.leak_usd + bursts * prices.burst_usd])
            start = np.append(defect.belief, max(1 - defect.belief.sum(), 0))
            found.append(
                (start, moves, risks, chosen @ readings_by_state(defect, self.tool, self.overlapping).T)
            )
        return found

    def evaluate(self, genes: Genes) -> tuple[Array, Array]:
        """For plans in rows: the cost, and the chance of a failure in each year."""
        costs, lasting = floats(self.prices[0].inspection_usd * (genes > 0)), np.ones(genes.shape)
        for (start, moves, risks, repaired), prices in zip(self._tables, self.prices, strict=True):
            beliefs = np.tile(start, (len(genes), 1))
            for year in range(self.years):
                taken = beliefs * repaired[genes[:, year]]
                failing, risk_usd = ((beliefs := beliefs - taken) @ risks).T
                costs[:, year] += prices.repair_usd * taken.sum(axis=1) + risk_usd
                lasting[:, year] *= 1 - failing
                beliefs = beliefs @ moves
        return costs @ self.prices[0].discount ** np.arange(self.years), 1 - lasting

    def excess(self, failing: Array) -> Array:
        return floats(np.maximum(failing - self.prices[0].limit_per_year, 0).sum(axis=1))

    def best_of(self, genes: Genes) -> LifetimePlan:
        """The cheapest within the limit or, if none is, the one that passes it least."""
        costs, failing = self.evaluate(genes)
        best = np.lexsort((costs, excess := self.excess(failing)))[0]
        return LifetimePlan(
            interventions=[
                (year, self.thresholds[gene - 1]) for year, gene in enumerate(genes[best].tolist()) if gene
            ],
            cost_usd=float(costs[best]),
            failure_probabilities=failing[best].tolist(),
            keeps_limit=bool(excess[best] == 0),
        )


def _fixed_intervals(problem: LifetimeProblem) -> Genes:
    """Every interval and threshold, beginning now or after one interval."""
    years, levels = np.arange(problem.years), range(1, len(problem.thresholds) + 1)
    options = product(range(1, problem.years + 1), levels, (0, 1))
    return np.unique(
        [level * ((years % every == 0) & (years >= first)) for every, level, first in options], axis=0
    )


def best_fixed_interval(problem: LifetimeProblem) -> LifetimePlan:
    return problem.best_of(_fixed_intervals(problem))


def plan_lifetime(problem: LifetimeProblem, *, seed: int = 0, generations: int = 60) -> LifetimePlan:
    """A genetic algorithm that keeps its best, and starts from the fixed intervals, so it cannot lose to
    them.
    """
    from pipewarden.engine.decisions._genetic import evolve

    return problem.best_of(evolve(problem, _fixed_intervals(problem), seed, generations))
