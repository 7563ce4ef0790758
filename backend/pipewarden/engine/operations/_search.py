"""The front and the best point.

A surrogate proposes, and only what has been through the whole chain is reported.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import product
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine.maintenance import Item
from pipewarden.engine.operations._accounts import (
    TOTALS,
    Constraint,
    Figures,
    constraints_of,
    objectives_of,
    scales_of,
    scores,
)
from pipewarden.engine.operations._inputs import LEAST_MPA, Operation, Weights
from pipewarden.engine.operations._ledger import Ledger

if TYPE_CHECKING:
    from pipewarden.engine.operations._guide import Guide

_BINDS, _CLEAR = 0.002, 0.05  # of its limit
_SPREAD, _REFINEMENTS = 24, 4  # the first is shared among the lines, whose points can be mixed
_MOST_POINTS, _MOST_MIXES = 60, 200_000
_HARD = ("maop_mpa", "restriction_mpa", "erosional_share")  # never offered for relaxing


@dataclass(frozen=True, kw_only=True)
class Check:
    name: str
    line: int | None
    value: float
    limit: float
    state: str  # "slack", "binding" or "broken"


@dataclass(frozen=True, kw_only=True)
class Point:
    """Sums are for a year, as means over the plan's years."""

    failures: float
    profit_usd: float
    co2_t: float
    totals: dict[str, float]
    lines: list[dict[str, float]]
    work: list[list[Item]]  # by line
    checks: list[Check]
    flags: list[str]


@dataclass(frozen=True, kw_only=True)
class Relaxation:
    """With this one limit moved to `needed`, some point keeps all the others."""

    name: str
    limit: float
    needed: float


@dataclass(frozen=True, kw_only=True)
class Optimum:
    today: Point
    front: list[Point]  # empty if nothing is feasible
    best: int | None  # on the front
    scales: list[float]  # of failures, profit and CO2, in the score
    relaxations: list[Relaxation]
    evaluations: int  # of one line, through the whole chain


class _Search:
    def __init__(self, operation: Operation) -> None:
        self.operation, self.ledgers = operation, [Ledger(operation, line) for line in operation.lines]
        self.tried: list[tuple[int, ...]] = []
        self.add([(line.discharge_mpa, line.flow_sm3_s) for line in operation.lines])

    def add(self, set_points: Sequence[Sequence[float]] | Array) -> None:
        self.tried.append(
            tuple(ledger.add(*own) for ledger, own in zip(self.ledgers, set_points, strict=True))
        )

    def figures(self, mixes: NDArray[np.int64]) -> list[Figures]:
        return [
            {name: values[own] for name, values in ledger.exact().items()}
            for ledger, own in zip(self.ledgers, mixes.T, strict=True)
        ]

    def known(self) -> tuple[NDArray[np.int64], Array, list[Constraint]]:
        """Any mix of the lines' own points is exact too."""
        sizes = [len(ledger.wears) for ledger in self.ledgers]
        mixes = np.array(list(product(*map(range, sizes))) if np.prod(sizes) <= _MOST_MIXES else self.tried)
        lines = self.figures(mixes)
        return mixes, objectives_of(lines), constraints_of(self.operation, lines)

    def points(self, mixes: NDArray[np.int64]) -> list[Point]:
        lines = self.figures(mixes)
        objectives, constraints = objectives_of(lines).tolist(), constraints_of(self.operation, lines)
        return [
            Point(
                **dict(zip(("failures", "profit_usd", "co2_t"), objectives[row], strict=True)),
                totals={name: float(sum(each[name][row] for each in lines)) for name in TOTALS},
                lines=[{name: float(values[row]) for name, values in each.items()} for each in lines],
                work=[
                    list(ledger.wears.values())[n].work for ledger, n in zip(self.ledgers, mix, strict=True)
                ],
                checks=[_check(each, row) for each in constraints],
                flags=[
                    flag for ledger, n in zip(self.ledgers, mix, strict=True) for flag in _flags(ledger, n)
                ],
            )
            for row, mix in enumerate(mixes)
        ]

    def relaxations(self, guide: "Guide", starts: Array) -> list[Relaxation]:
        # One that is well clear of its limit in every candidate is not what stands in the way.
        tight = (each.name for each in guide.estimate(starts)[1] if each.margins.min() < _CLEAR)
        names, found = [name for name in dict.fromkeys(tight) if name not in _HARD], []
        for name in names * 2:  # the second time with what the first has taught
            near = guide.best(partial(_least_margins, name), starts, tries=2, ignoring=name)
            if near is not None:
                self.add(guide.set_points(near[None])[0])
        constraints = self.known()[2]
        for name in names:
            own = [each for each in constraints if each.name == name]
            if (is_kept := _kept([each for each in constraints if each.name != name])).any():
                values = floats([each.values[is_kept] for each in own])
                needed = values.min(axis=0).max() if own[0].is_floor else values.max(axis=0).min()
                if name != "delivery_mpa" or needed >= LEAST_MPA:  # below it the line cannot pass the flow
                    found.append(Relaxation(name=name, limit=own[0].limit, needed=float(needed)))
        return sorted(found, key=lambda each: abs(each.needed - each.limit) / (abs(each.limit) or 1))


def _least_margins(name: str, _: Array, constraints: list[Constraint]) -> Array:
    return floats(np.min([each.margins for each in constraints if each.name == name], axis=0))


def _scores(scales: Array, weights: Weights, objectives: Array, _: list[Constraint]) -> Array:
    return scores(objectives, scales, weights)


def _kept(constraints: list[Constraint]) -> NDArray[np.bool_]:
    return np.asarray(np.min([each.margins for each in constraints], axis=0) >= 0)


def _check(constraint: Constraint, row: int) -> Check:
    margin = constraint.margins[row]
    state = "broken" if margin < 0 else "binding" if margin < _BINDS else "slack"
    return Check(
        name=constraint.name,
        line=constraint.line,
        value=float(constraint.values[row]),
        limit=constraint.limit,
        state=state,
    )


def _flags(ledger: Ledger, number: int) -> list[str]:
    """Where a point leans on a model more than today's does."""
    points = list(ledger.wears.items())
    ((today_mpa, _), today), ((discharge_mpa, _), wear) = points[0], points[number]
    usual = {re.sub(r"[\d.,]+", "", flag) for flag in today.flags}
    flags = list(
        {
            key: flag for flag in sorted(wear.flags) if (key := re.sub(r"[\d.,]+", "", flag)) not in usual
        }.values()
    )
    if discharge_mpa > today_mpa and wear.pitting_mm < 0.999 * today.pitting_mm:
        flags.append(
            "The pitting model gives less corrosion at this higher pressure. That is a trait of its fit: "
            "do not rely on it."
        )
    return [f"{ledger.line.name}: {flag}" for flag in flags]


def _spread(objectives: Array, count: int, first: Sequence[int] = ()) -> list[int]:
    """Each is the farthest from those before it."""
    scaled, chosen = (
        objectives / np.maximum(np.ptp(objectives, axis=0), 1e-300),
        list(dict.fromkeys(first or [0])),
    )
    while len(chosen) < min(count, len(scaled)):
        chosen.append(int(np.linalg.norm(scaled[:, None] - scaled[chosen], axis=2).min(axis=1).argmax()))
    return list(dict.fromkeys(chosen))


def optimise(
    operation: Operation,
    weights: Weights | None = None,
    *,
    seed: int = 0,
    report: Callable[[float, str], None] = lambda fraction, message: None,
) -> Optimum:
    from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

    from pipewarden.engine.operations._guide import Guide

    weights, search = weights or Weights(), _Search(operation)
    firsts = [(ledger, point) for ledger in search.ledgers for point in ledger.first_points()]
    for number, (ledger, point) in enumerate(firsts):
        report(0.45 * number / len(firsts), f"Forecasting {ledger.line.name} across its range")
        ledger.add(*point)
    guide = Guide(operation, search.ledgers)
    starts = guide.front(seed)
    objectives, constraints = guide.estimate(starts)
    is_kept = _kept(constraints)
    scales = scales_of(objectives[is_kept] if is_kept.any() else objectives)
    for number, row in enumerate(
        _spread(objectives[is_kept], max(_SPREAD // len(operation.lines), 8)) if is_kept.any() else ()
    ):
        report(0.5 + 0.3 * number / _SPREAD, "Recomputing the front by the whole chain")
        search.add(guide.set_points(starts[is_kept])[row])
    corners = [
        Weights(**{name: 1.0 if name == own else 1e-3 for name in vars(weights)}) for own in vars(weights)
    ]
    for wanted in (*corners, *[weights] * _REFINEMENTS):
        report(0.85, "Refining the best points")
        if (found := guide.best(partial(_scores, scales, wanted), starts)) is not None:
            search.add(guide.set_points(found[None])[0])
            starts = np.vstack([starts, found])
        elif wanted is weights:  # nothing was learnt, so another try would be the same
            break

    relaxations = [] if _kept(search.known()[2]).any() else search.relaxations(guide, starts)
    mixes, objectives, constraints = search.known()
    is_kept, chosen = _kept(constraints), list[int]()
    mixes, objectives = mixes[is_kept], objectives[is_kept]
    if len(mixes):
        order = np.argsort(-scores(objectives, scales, Weights()))[:5_000]
        order = np.union1d(order, [scores(objectives, scales, each).argmax() for each in (weights, *corners)])
        order = order[NonDominatedSorting().do(objectives[order] * [1, -1, 1], only_non_dominated_front=True)]
        winners = [int(scores(objectives[order], scales, each).argmax()) for each in (weights, *corners)]
        chosen = order[_spread(objectives[order], _MOST_POINTS, winners)].tolist()
    return Optimum(
        today=search.points(np.array(search.tried[:1]))[0],
        front=search.points(mixes[chosen]) if chosen else [],
        best=0 if chosen else None,
        scales=scales.tolist(),
        relaxations=[] if chosen else relaxations,
        evaluations=sum(len(ledger.wears) for ledger in search.ledgers),
    )
