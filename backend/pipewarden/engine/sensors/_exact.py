"""A small problem as a mixed-integer program, by HiGHS."""

from typing import Any

import numpy as np

from pipewarden.engine.sensors._problem import TIE, Indices, Problem

_SCALE = 1e4  # lifts a small gain above the solver's tolerances
_MOST_NODES, _MOST_S = 500, 4.0


def _rows(problem: Problem) -> tuple[Any, Any, Any]:
    """The columns are the options, and then what is left of each damage for each of its sensors in turn.

    That share is at most one if the sensor is there, and at most what the sensors before it have missed.
    """
    from scipy import sparse

    by_damage = problem.detection.tocsr()
    options, entries = by_damage.shape[1], by_damage.nnz
    blocks = [
        np.tril(np.tile(chances, (len(chances), 1)), -1) + np.eye(len(chances))
        for chances in np.split(by_damage.data, by_damage.indptr[1:-1])
        if len(chances)
    ]
    of_option = sparse.csr_array(
        (np.ones(entries), (np.arange(entries), by_damage.indices)), (entries, options)
    )
    of_node = sparse.csr_array((np.ones(options), (problem.nodes, np.arange(options))))
    spending = sparse.csr_array(problem.costs[None] / max(problem.costs.max(), 1e-300))
    matrix = sparse.block_array(
        [
            [-of_option, sparse.eye_array(entries)],
            [None, sparse.block_diag(blocks)],
            [of_node, None],
            [spending, None],
        ]
    )
    limits = np.concatenate(
        [
            np.zeros(entries),
            np.ones(entries + of_node.shape[0]),
            [problem.spendable / max(problem.costs.max(), 1e-300)],
        ]
    )
    values = np.append(
        -problem.price * problem.costs, np.repeat(problem.stakes, np.diff(by_damage.indptr)) * by_damage.data
    )
    return matrix.tocsr(), limits, values


def solve_exactly(problem: Problem) -> tuple[Indices, float]:
    """The options, and a bound on their value, which holds if the search is cut short too."""
    from scipy.optimize import LinearConstraint, milp

    (matrix, limits, values), count = _rows(problem), len(problem.costs)
    scale = _SCALE / max(problem.stakes.max(), 1e-300)
    shared: dict[str, Any] = {"integrality": np.arange(len(values)) < count, "bounds": (0, 1)}
    shared["constraints"] = [LinearConstraint(matrix, ub=limits)]

    def run(objective: Any) -> tuple[Indices, Any]:
        found = milp(
            objective,
            **shared,
            options={"mip_rel_gap": 1e-9, "node_limit": _MOST_NODES, "time_limit": _MOST_S},
        )
        chosen = np.flatnonzero(found.x[:count] > 0.5) if found.x is not None else np.zeros(0, np.int64)
        return chosen[: None if problem.costs[chosen].sum() <= problem.budget * (1 + 1e-12) else 0], found

    chosen, found = run(-scale * values)
    bound = np.inf if found.get("mip_dual_bound") is None else -found.mip_dual_bound / scale
    if found.status == 0 and len(chosen):
        shared["constraints"].append(
            LinearConstraint(scale * values[None], lb=scale * (problem.value(chosen) - TIE))
        )
        chosen = problem.best(chosen, run(np.pad(problem.costs, (0, len(values) - count)))[0])
    return chosen, float(bound)
