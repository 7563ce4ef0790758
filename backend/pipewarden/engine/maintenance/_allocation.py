"""Chooses one option for each unit, with the least loss that the yearly budgets allow."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine.errors import InputError

_MONEY = 1e5  # the solver's unit, in dollars
_EXACT_UP_TO = 400  # options
_KEPT_OPTIONS = 2_500
_GAP = 1e-4


@dataclass(frozen=True, eq=False)
class Unit:
    """Its options are rows. One may need another unit to choose a certain option."""

    losses: Array
    spending: Array  # by option and year
    needs: NDArray[np.int64] | None = None  # that unit and its option, or -1 twice


@dataclass(frozen=True, kw_only=True, eq=False)
class Allocation:
    choices: list[int]
    loss: float
    bound: float  # no allocation with as little overrun loses less
    spending: Array
    overruns: Array  # above each year's budget. Their sum is the least that the units allow.


class Allocator:
    def __init__(self, units: Sequence[Unit], years: int) -> None:
        from scipy import sparse

        counts = [len(unit.losses) for unit in units]
        self._starts = np.append(0, np.cumsum(counts)).astype(int)
        self._owners = np.repeat(np.arange(len(units)), counts)
        self._losses = np.concatenate([np.zeros(0), *(unit.losses for unit in units)])
        self._spending = sparse.csr_array(
            np.vstack([np.zeros((0, years)), *(unit.spending for unit in units)])
        )
        needs = [np.full((len(u.losses), 2), -1) if u.needs is None else u.needs for u in units]
        unit, option = np.vstack([np.zeros((0, 2), int), *needs]).T
        self._needed = np.where(unit < 0, -1, self._starts[unit] + option)
        self._is_free = (self._spending.sum(axis=1) == 0) & (self._needed < 0)
        if 0 in counts:
            raise InputError("Each unit needs an option.")

    def allocate(self, budgets: Array, seconds: float) -> Allocation:
        if not len(self._losses):
            return Allocation(choices=[], loss=0, bound=0, spending=0 * budgets, overruns=0 * budgets)
        least = np.minimum.reduceat(self._losses, self._starts[:-1])
        costs = (self._losses - least[self._owners]) / _MONEY
        chosen = self._least_overrun(costs, budgets, seconds)
        overrun = float(np.maximum(self._spending[chosen].sum(axis=0) - budgets, 0).sum())
        columns, bound = np.arange(len(costs)), None
        if len(columns) > _EXACT_UP_TO:
            columns, bound = self._promising(costs, budgets, overrun, chosen)
        found, own_bound = self._solve(columns, costs, budgets, overrun, seconds)
        if found is not None and costs[found].sum() <= costs[chosen].sum():
            chosen = found
        spending, loss = self._spending[chosen].sum(axis=0), float(self._losses[chosen].sum())
        bound = own_bound if bound is None or len(columns) == len(costs) else bound
        return Allocation(
            choices=(chosen - self._starts[:-1]).tolist(),
            loss=loss,
            bound=min(max(bound, 0) * _MONEY + float(least.sum()), loss),
            spending=spending,
            overruns=np.maximum(spending - budgets, 0).round(2),
        )

    def _least_overrun(self, costs: Array, budgets: Array, seconds: float) -> NDArray[np.int64]:
        """Only what must be done, and what could stand in for it."""
        order = np.lexsort((costs, ~self._is_free, self._owners))
        chosen = order[self._starts[:-1]]
        is_open = ~self._is_free[chosen]
        if is_open.any():
            needed = self._needed[is_open[self._owners]]
            is_open[self._owners[needed[needed >= 0]]] = True
            found, _ = self._solve(np.flatnonzero(is_open[self._owners]), None, budgets, np.inf, 60 + seconds)
            if found is None:
                raise InputError("No plan meets every deadline and every accepted date. Reopen some work.")
            chosen[is_open] = found
        return np.asarray(chosen)

    def _rows(self, columns: NDArray[np.int64], budgets: Array, overrun: float) -> tuple[Any, Any, Array]:
        """Over those columns and then an overrun for each year: equalities to one, and upper limits."""
        from scipy import sparse

        count, years = len(columns), len(budgets)
        shape, own = (count + years,), np.arange(count)
        owners = np.unique(self._owners[columns], return_inverse=True)[1]
        one_each = sparse.csr_array((np.ones(count), (owners, own)), (owners.max() + 1, *shape))
        needing = np.flatnonzero(self._needed[columns] >= 0)
        places = np.append(needing, np.searchsorted(columns, self._needed[columns[needing]]))
        signs, rows = np.repeat([1.0, -1.0], len(needing)), np.tile(np.arange(len(needing)), 2)
        limits = sparse.vstack(
            [
                sparse.hstack([self._spending[columns].T / _MONEY, -sparse.eye_array(years)]),
                sparse.csr_array(np.append(np.zeros(count), np.ones(years))[None]),
                sparse.csr_array((signs, (rows, places)), (len(needing), *shape)),
            ]
        )
        highest = [*budgets / _MONEY, min(overrun / _MONEY * (1 + 1e-9), 1e15), *np.zeros(len(needing))]
        return one_each, limits.tocsr(), floats(highest)

    def _promising(
        self, costs: Array, budgets: Array, overrun: float, feasible: NDArray[np.int64]
    ) -> tuple[NDArray[np.int64], float]:
        """The options that the linear relaxation finds best, and its bound."""
        from scipy.optimize import linprog

        one_each, limits, highest = self._rows(np.arange(len(costs)), budgets, overrun)
        objective = np.append(costs, np.zeros(len(budgets)))
        relaxed = linprog(objective, limits, highest, one_each, np.ones(one_each.shape[0]), method="highs")
        if relaxed.x is None:
            return np.arange(len(costs)), 0.0
        is_kept = (relaxed.x[: len(costs)] > 1e-9) | self._is_free
        is_kept[feasible] = True
        is_kept[np.argsort(relaxed.lower.marginals[: len(costs)] + 1e30 * is_kept)[:_KEPT_OPTIONS]] = True
        is_kept[self._needed[is_kept & (self._needed >= 0)]] = True
        return np.flatnonzero(is_kept), float(relaxed.fun)

    def _solve(
        self, columns: NDArray[np.int64], costs: Array | None, budgets: Array, overrun: float, seconds: float
    ) -> tuple[NDArray[np.int64] | None, float]:
        """Without costs, it is the overrun that is made least."""
        from scipy.optimize import LinearConstraint, milp

        one_each, limits, highest = self._rows(columns, budgets, overrun)
        is_choice = np.arange(len(columns) + len(budgets)) < len(columns)
        result = milp(
            ~is_choice * 1.0 if costs is None else np.append(costs[columns], np.zeros(len(budgets))),
            integrality=is_choice,
            constraints=[LinearConstraint(one_each, 1, 1), LinearConstraint(limits, ub=highest)],
            options={"time_limit": seconds, "mip_rel_gap": _GAP * (len(columns) > _EXACT_UP_TO)},
        )
        return (
            (None, 0.0) if result.x is None else (columns[result.x[is_choice] > 0.5], result.mip_dual_bound)
        )


def allocate(units: Sequence[Unit], budgets: ArrayLike, *, seconds: float = 20) -> Allocation:
    """Exact for a few hundred options. With more, it is the best found in the time, with a bound."""
    return Allocator(units, len(floats(budgets))).allocate(floats(budgets), seconds)
