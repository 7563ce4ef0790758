"""The search: greedy, one price of money for the whole line, and exact solutions of its clusters."""

from collections.abc import Callable

import numpy as np

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine.sensors._exact import solve_exactly
from pipewarden.engine.sensors._problem import TIE, Indices, Layout, Problem

CLUSTER_NODES = 12
_EXACT_ENTRIES, _THIN_ENTRIES = 150, 5_000
_THIN = 20  # sensors that see a damage. With more, the linear program is large and its bound is loose.
_BRANCHED_OPTIONS, _BRANCHED_CELLS, _WORK = 600, 4_000_000, 1e9
_CLUSTER_ENTRIES, _CLUSTER_WORK = 10_000, 2e7
_POLISHED_CLUSTERS = 40
_GOOD_GAP = 0.002
_ROUNDS = 200


class Search:
    def __init__(self, problem: Problem) -> None:
        self._problem, matrix = problem, problem.detection
        self._matrix = (
            matrix.indptr.astype(np.int64),
            matrix.indices.astype(np.int64),
            matrix.data,
            problem.strengths.data,
        )
        # A node's options by kind: those of one cost, and of one rank among equal costs, can change places.
        order = np.lexsort((problem.costs, problem.nodes))
        is_first = np.append(
            True, (np.diff(problem.nodes[order]) != 0) | (np.diff(problem.costs[order]) != 0)
        )
        ranks = np.arange(len(order)) - np.maximum.accumulate(np.arange(len(order)) * is_first)
        levels = np.unique(problem.costs[order], return_inverse=True)[1]
        kinds = np.unique(levels * (ranks.max() + 1) + ranks, return_inverse=True)[1]
        self._siblings = np.full((problem.nodes.max() + 1, kinds.max() + 1), -1)
        self._siblings[problem.nodes[order], kinds] = order

    def _state(self, chosen: Indices) -> tuple[Indices, Array]:
        layout = np.full(len(self._siblings), -1)
        layout[self._problem.nodes[chosen]] = chosen
        return layout, floats(self._problem.strengths[:, chosen].sum(axis=1))

    def filled(
        self, chosen: Indices | None = None, *, budget: float | None = None, upgrades: bool = True
    ) -> Indices:
        from pipewarden.engine.sensors._greedy import fill

        problem, (layout, cover) = (
            self._problem,
            self._state(np.zeros(0, np.int64) if chosen is None else chosen),
        )
        terms = (float(problem.budget if budget is None else budget), float(problem.price))
        fill(self._matrix, problem.stakes, problem.nodes, problem.costs, terms, layout, cover, upgrades)
        return np.array(layout[layout >= 0])

    def priced(self, chosen: Indices, price: float) -> Indices:
        """The best that local moves find at the lowest price of money that keeps the budget."""
        from pipewarden.engine.sensors._greedy import settle

        problem, best, low, high = self._problem, chosen, price / 2, price * 2
        for _ in range(8):
            (layout, cover), price = self._state(chosen), (low * high) ** 0.5
            settle(
                self._matrix,
                problem.stakes,
                problem.costs,
                self._siblings,
                problem.price + price,
                layout,
                cover,
            )
            found = layout[layout >= 0]
            if problem.costs[found].sum() > problem.budget:
                low = price
            else:
                best, high = problem.best(best, self.filled(found)), price
        return best

    def bound(self, chosen: Indices) -> tuple[float, float]:
        from pipewarden.engine.sensors._bound import bound

        problem, enough = self._problem, self._problem.value(chosen) * (1 + 1e-5)
        terms, knees = (problem.spendable, float(problem.price)), np.zeros(len(problem.stakes))
        siblings = np.where(problem.costs[self._siblings] <= problem.budget, self._siblings, -1)
        found, price = bound(
            self._matrix, problem.stakes, problem.costs, siblings, terms, knees, _ROUNDS, enough
        )
        return min(found, float(problem.stakes.sum())), price

    def branched(self, chosen: Indices, work: float) -> tuple[Indices, float]:
        """The best layout and its value, or, if the work runs out, the best so far and a bound."""
        from pipewarden.engine.sensors._branching import branch

        problem = self._problem
        terms = (float(problem.budget), float(problem.price), problem.unit)
        known = (problem.value(chosen), float(problem.costs[chosen].sum()))
        is_taken, bound = branch(
            self._matrix, problem.stakes, problem.nodes, problem.costs, terms, known, work
        )
        return problem.best(chosen, np.flatnonzero(is_taken)), bound

    def trimmed(self, chosen: Indices) -> Indices:
        """Without the sensors that the others have made needless, the dearest first."""
        problem, (starts, damages, chances, strengths) = self._problem, self._matrix
        cover, spare, kept = self._state(chosen)[1], TIE / 2, []
        for option in chosen[np.argsort(-problem.costs[chosen], kind="stable")]:
            own = slice(starts[option], starts[option + 1])
            without = cover[damages[own]] - strengths[own]
            if (loss := problem.stakes[damages[own]] @ (np.exp(-without) * chances[own])) <= spare:
                cover[damages[own]], spare = without, spare - loss
            else:
                kept.append(option)
        return np.array(kept, np.int64)

    def polished(self, chosen: Indices) -> Indices:
        """Solves the clusters with the most still to gain.

        The sensors of the others stay, and still count.
        """
        problem = self._problem
        clusters = problem.nodes // CLUSTER_NODES if problem.clusters is None else problem.clusters
        open_stakes = problem.stakes * np.exp(-self._state(chosen)[1])
        hopes = np.bincount(clusters, open_stakes @ problem.detection) * np.isin(
            np.arange(clusters.max() + 1), clusters[chosen]
        )
        for number in np.argsort(-hopes)[: min(_POLISHED_CLUSTERS, np.count_nonzero(hopes))]:
            own, others = np.flatnonzero(clusters == number), chosen[clusters[chosen] != number]
            matrix = problem.detection[:, own]
            if not 0 < matrix.nnz <= _CLUSTER_ENTRIES:
                continue
            damages, left = np.unique(matrix.indices), max(problem.budget - problem.costs[others].sum(), 0)
            stakes = problem.stakes[damages] * np.exp(-self._state(others)[1][damages])
            price = problem.price * left / max(stakes.sum(), 1e-300)
            part = Problem(
                detection=matrix[damages],
                nodes=problem.nodes[own],
                costs=problem.costs[own],
                budget=left,
                weights=stakes,
                cost_weight=min(price / (1 + price), 0.99),
            )
            found = Search(part).branched(np.flatnonzero(np.isin(own, chosen)), _CLUSTER_WORK)[0]
            chosen = problem.best(chosen, np.append(others, own[found]))
        return chosen


def solve(problem: Problem, report: Callable[[float, str], None] = lambda fraction, message: None) -> Layout:
    matrix, chosen = problem.detection, np.zeros(0, np.int64)
    bound = np.inf if matrix.nnz else 0.0
    if 0 < matrix.nnz <= _EXACT_ENTRIES:
        chosen, bound = solve_exactly(problem)
    if problem.value(chosen) < bound - 1e-7:
        report(0.3, "Choosing sensors")
        search, is_affordable = Search(problem), problem.costs <= problem.budget
        greatest = np.flatnonzero(is_affordable)[
            np.argsort(-(problem.stakes @ problem.detection)[is_affordable])[:1]
        ]
        chosen = problem.best(chosen, search.filled(), search.filled(upgrades=False), search.filled(greatest))
        report(0.4, "Finding the bound")
        relaxed, price = search.bound(chosen)
        bound, chosen = min(bound, relaxed), search.priced(chosen, price)
        chosen = problem.best(chosen, search.filled(search.trimmed(chosen)))
        if matrix.shape[1] <= _BRANCHED_OPTIONS and matrix.shape[0] * matrix.shape[1] <= _BRANCHED_CELLS:
            report(0.6, "Searching for the best layout")
            chosen, proven = search.branched(chosen, _WORK)
            bound = min(bound, proven)
        if problem.value(chosen) < (1 - _GOOD_GAP) * bound:
            report(0.7, "Solving clusters exactly")
            chosen = search.polished(chosen)
        is_thin = (np.bincount(matrix.indices) ** 2).sum() <= _THIN * matrix.nnz
        if problem.value(chosen) < bound - 1e-7 and is_thin and _EXACT_ENTRIES < matrix.nnz <= _THIN_ENTRIES:
            found, proven = solve_exactly(problem)
            chosen, bound = problem.best(chosen, found), min(bound, proven)
        chosen = search.trimmed(chosen)
    value, detection = problem.value(chosen), problem.before + problem.gain(chosen)
    lack = bound - value if bound - value > 1e-7 else 0.0
    cost = float(problem.costs[chosen].sum())
    return Layout(
        options=np.sort(chosen),
        detection=detection,
        cost=cost,
        bound=min(detection + lack, 1),
        gap=lack / max(bound, 1e-300),
    )
