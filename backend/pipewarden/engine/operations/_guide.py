"""Searches on the surrogate. A candidate is a row with each line's pressure and flow, scaled from 0 to 1."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.core.problem import Problem
from pymoo.optimize import minimize
from scipy import optimize

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine.operations._accounts import Constraint, constraints_of, objectives_of
from pipewarden.engine.operations._inputs import Operation
from pipewarden.engine.operations._ledger import Ledger

_STEP = 1e-6
_SAFE = 1e-7  # a margin that rounding cannot take away

Aim = Callable[[Array, list[Constraint]], Array]
"""What to make great, from the objectives and the constraints."""


class Guide(Problem):  # type: ignore[misc]
    def __init__(self, operation: Operation, ledgers: Sequence[Ledger]) -> None:
        self._operation, self._ledgers = operation, ledgers
        self._low, self._high = np.vstack([each.box for each in ledgers]).T
        count = len(self.estimate(np.zeros((1, len(self._low))))[1])
        super().__init__(n_var=len(self._low), n_obj=3, n_ieq_constr=count, xl=0, xu=1)

    def set_points(self, scaled: Array) -> Array:
        """By candidate and line."""
        points = np.minimum(self._low + scaled * (self._high - self._low), self._high + (scaled > 1))
        return floats(points).reshape(len(scaled), -1, 2)

    def estimate(self, scaled: Array) -> tuple[Array, list[Constraint]]:
        points = self.set_points(scaled)
        lines = [ledger.estimated(*points[:, number].T) for number, ledger in enumerate(self._ledgers)]
        return objectives_of(lines), constraints_of(self._operation, lines)

    def _evaluate(self, scaled: Array, out: dict[str, Any], *args: Any, **kwargs: Any) -> None:
        objectives, constraints = self.estimate(scaled)
        out["F"], out["G"] = objectives * [1, -1, 1], -np.column_stack([each.margins for each in constraints])

    def front(self, seed: int) -> Array:
        """Or, if nothing is feasible, the candidates that are least wrong."""
        return floats(minimize(self, NSGA2(100), ("n_gen", 70), seed=seed, copy_algorithm=False).pop.get("X"))

    def best(self, aim: Aim, starts: Array, *, tries: int = 3, ignoring: str = "") -> Array | None:
        """Climbs from the most promising starts. None if no candidate keeps the constraints."""

        def table(scaled: Array) -> Array:
            objectives, constraints = self.estimate(scaled)
            margins = [each.margins - _SAFE for each in constraints if each.name != ignoring]
            return np.column_stack([aim(objectives, constraints), *margins])

        def merit(rows: Array) -> Array:
            return floats(rows[:, 0] + 100 * np.minimum(rows[:, 1:], 0).sum(axis=1))

        known: dict[bytes, Array] = {}

        def near(scaled: Array) -> Array:
            if (key := scaled.tobytes()) not in known:
                rows = table(np.vstack([scaled, scaled + _STEP * np.eye(len(scaled))]))
                known[key] = np.vstack([rows[0], (rows[1:] - rows[0]) / _STEP])
            return known[key]

        keeping = {"type": "ineq", "fun": lambda x: near(x)[0, 1:], "jac": lambda x: near(x)[1:, 1:].T}
        shared: dict[str, Any] = {
            "method": "SLSQP",
            "bounds": [(0, 1)] * self.n_var,
            "constraints": keeping,
            "options": {"ftol": 1e-10, "maxiter": 40},
        }
        starts = starts[np.argsort(-merit(table(starts)))[:tries]]
        found = np.vstack(
            [
                starts,
                *(
                    np.clip(
                        optimize.minimize(
                            lambda x: -near(x)[0, 0], start, jac=lambda x: -near(x)[1:, 0], **shared
                        ).x,
                        0,
                        1,
                    )
                    for start in starts
                ),
            ]
        )
        rows = table(found)
        is_kept = (rows[:, 1:] >= -_SAFE).all(axis=1)
        return floats(found[is_kept][rows[is_kept, 0].argmax()]) if is_kept.any() else None
