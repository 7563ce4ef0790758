"""Wait, look again, treat or repair: one defect's POMDP, and what its solution says."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine._checks import checked, require_between
from pipewarden.engine.decisions._defect import BANDS, EDGES, Defect
from pipewarden.engine.decisions._looks import INSPECT, REPAIR, TREAT, WAIT, LookSolver
from pipewarden.engine.decisions._observation import observation_matrix
from pipewarden.engine.inspection import Tool
from pipewarden.engine.pomdp import (
    Agent,
    BeliefAgent,
    GroupPlan,
    Pomdp,
    ReactiveAgent,
    Returns,
    SearchAgent,
    play,
    simulator_of,
    solve_group,
)
from pipewarden.engine.prognosis import HORIZON_YEARS

READING_EDGES = EDGES[1::2]
_RUNS, _STEPS = 300, 80
_LEAST_LIKELY = 1e-4  # of the readings that are shown


class Choice(StrEnum):
    WAIT = "wait"
    INSPECT = "inspect"
    TREAT = "treat"
    REPAIR = "repair"


_CHOICES = list(Choice)


@dataclass(frozen=True, kw_only=True)
class Prices:
    inspection_usd: float
    treatment_usd: float  # with its upkeep, discounted
    repair_usd: float
    leak_usd: float
    burst_usd: float
    mobilisation_usd: float = 0.0  # the part of treatment and repair that neighbours can share
    treated_pace: float = 0.1  # of its growth, what treatment leaves
    discount_percent: float = 4.0
    limit_per_year: float = 1.0  # on the chance of a failure

    def __post_init__(self) -> None:
        checked("A price", [value for name, value in vars(self).items() if name.endswith("_usd")], 0, 1e15)
        require_between("The discount rate", self.discount_percent, 1, 30, "%")
        require_between("The growth that treatment leaves", self.treated_pace, 0, 1)

    @property
    def discount(self) -> float:
        return 1 / (1 + self.discount_percent / 100)


@dataclass(frozen=True, kw_only=True)
class Alternative:
    """Doing this now, and the best thing afterwards."""

    choice: Choice
    cost_usd: float  # expected and discounted, with failures. A policy is known that reaches it.
    least_usd: float  # that any policy could, even with a perfect tool
    failure_probability: float  # in the coming year
    is_allowed: bool


@dataclass(frozen=True, kw_only=True)
class Reading:
    depth: float | None  # the middle of its band; None for no report
    probability: float
    belief: list[float]  # by band
    choice: Choice
    cost_usd: float


@dataclass(frozen=True, kw_only=True)
class Advice:
    choice: Choice
    alternatives: list[Alternative]
    then: tuple[Choice, int] | None  # after waiting: what comes first, and in how many years
    readings: list[Reading]  # what a look now could show
    better_tool_usd: float  # the worth of half the sizing error, over the defect's life
    opinions: dict[str, Choice]  # of the other methods
    policies: dict[str, Returns]


def readings_by_state(defect: Defect, tool: Tool, overlapping: bool = True) -> Array:
    """A row for each flattened state and, last, for no defect. A tool's report is coarser than the bands."""
    fine = observation_matrix(tool, EDGES, overlapping=overlapping)
    coarse = np.add.reduceat(fine, np.append(0, np.arange(1, BANDS + 1, 2)), axis=1)
    return np.vstack([*[coarse[:-1]] * len(defect.chains), coarse[-1:]])


def _model(defect: Defect, readings: Array, prices: Prices) -> Pomdp:
    """Its last two states are no defect, and one that is gone: failed, treated or repaired. Nothing costs
    there.

    Inspecting waits out the year and then looks, so the reading is fresh for the next decision.
    """
    from scipy.linalg import block_diag

    (moves, leaks, bursts), discount = defect.year(), prices.discount
    slow, slow_leaks, slow_bursts = defect.year(prices.treated_pace)
    treated_usd = np.linalg.solve(
        np.eye(len(slow)) - discount * slow, slow_leaks * prices.leak_usd + slow_bursts * prices.burst_usd
    )
    waiting, ending = block_diag(moves, np.eye(2)), np.zeros((len(moves) + 2,) * 2)
    waiting[:-2, -1], ending[:, -1] = leaks + bursts, 1
    risk_usd, lasts = (
        np.append(leaks * prices.leak_usd + bursts * prices.burst_usd, 0),
        1 - np.append(leaks + bursts, 0),
    )
    costs = [
        risk_usd,
        risk_usd + discount * prices.inspection_usd * lasts,
        prices.treatment_usd + np.append(treated_usd, 0),
        np.full(len(risk_usd), prices.repair_usd),
    ]
    observations = np.zeros((4, len(waiting), readings.shape[1]))
    observations[:, :, 0] = 1
    observations[INSPECT, :-1] = readings
    return Pomdp(
        transitions=[waiting, waiting, ending, ending],
        observations=observations,
        rewards=-np.column_stack([costs, np.zeros(4)]),
        discount=discount,
        start=np.append(defect.belief, [max(1 - defect.belief.sum(), 0), 0]),
        action_names=_CHOICES,
    )


class _Solution:
    def __init__(self, defect: Defect, readings: Array, prices: Prices, barred: Collection[Choice]) -> None:
        self.model, self._prices = _model(defect, readings, prices), prices
        self.solver, self._is_open = LookSolver(self.model), ~np.isin(_CHOICES, list(barred))
        left, treated = (np.append(sum(defect.year(pace)[1:]), [0, 0]) for pace in (1, prices.treated_pace))
        self._failing = floats([left, left, treated, 0 * left])
        joint = self.model.start * self.model.observations[INSPECT].T
        self.chances = joint.sum(axis=1)
        self.posteriors = {n: joint[n] / chance for n, chance in enumerate(self.chances) if chance > 1e-12}

    def settled(self, belief: Array) -> Array:
        """With no look now.

        By choice: the cost, its bound, the chance of failure, and whether it is allowed.
        """
        costs = -floats(self.solver.action_bounds(belief))
        costs[:, WAIT], costs[:, INSPECT] = costs[:, :TREAT].min(axis=1), np.inf
        failing = self._failing @ belief
        return np.vstack([costs, failing, self._is_open & (failing <= self._prices.limit_per_year)])

    def after_a_look(self) -> dict[int, tuple[int, Array]]:
        tables = {reading: self.settled(belief) for reading, belief in self.posteriors.items()}
        return {reading: (_best(table), table) for reading, table in tables.items()}

    def alternatives(self) -> Array:
        table, looks = self.settled(self.model.start), self.after_a_look()
        cost, failing = sum(self.chances[n] * own[[0, 2], best] for n, (best, own) in looks.items())
        least = sum(
            self.chances[n] * own[1].min(where=own[3] > 0, initial=np.inf) for n, (_, own) in looks.items()
        )
        table[:, INSPECT] = (
            cost + self._prices.inspection_usd,
            least + self._prices.inspection_usd,
            failing,
            self._is_open[INSPECT],
        )
        return table

    def after_waiting(self) -> tuple[Choice, int] | None:
        """The limit on failure is kept here too, though the solver does not know of it."""
        belief = self.model.start
        for year in range(HORIZON_YEARS):
            costs = -self.solver.action_bounds(belief)[0]
            action = int((costs[: None if year else TREAT]).argmin())
            if self._failing[WAIT] @ belief > self._prices.limit_per_year * (1 - belief[-1]) and year:
                return (
                    Choice.INSPECT
                    if self._prices.inspection_usd < costs[TREAT:].min()
                    else _CHOICES[TREAT + costs[TREAT:].argmin()]
                ), year
            if action != WAIT:
                return _CHOICES[action], year + (action == INSPECT)
            belief = belief @ self.model.transitions[WAIT]
        return None


def _best(table: Array) -> int:
    return int(np.where(table[3] > 0, table[0], np.inf).argmin())


def advise(
    defect: Defect,
    tool: Tool,
    prices: Prices,
    *,
    overlapping: bool = True,
    must_repair: bool = False,
    report: Callable[[float, str], None] = lambda fraction, message: None,
) -> Advice:
    """The cheapest choice that keeps the coming year within the limit. `must_repair` allows nothing else."""
    barred = set(Choice) - {Choice.REPAIR} if must_repair else set()
    report(0.1, "Solving")
    solved = _Solution(defect, readings_by_state(defect, tool, overlapping), prices, barred)
    report(0.3, "Solving for a better tool")
    sharp = replace(tool, tolerance=max(tool.tolerance / 2, 0.01))
    better, table = (
        _Solution(defect, readings_by_state(defect, sharp, overlapping), prices, barred).alternatives(),
        solved.alternatives(),
    )
    best, middles = _best(table), [None, *(READING_EDGES - 0.025).tolist(), READING_EDGES[-1] + 0.025]
    report(0.5, "Asking the other methods")
    opinions, policies = _others(solved)
    return Advice(
        choice=_CHOICES[best],
        alternatives=[
            Alternative(
                choice=choice,
                cost_usd=cost,
                least_usd=min(least, cost),
                failure_probability=failing,
                is_allowed=bool(allowed),
            )
            for choice, (cost, least, failing, allowed) in zip(Choice, table.T.tolist(), strict=True)
        ],
        then=solved.after_waiting() if best == WAIT else None,
        readings=[
            Reading(
                depth=middles[n],
                probability=float(solved.chances[n]),
                belief=solved.posteriors[n][:-2].reshape(-1, BANDS).sum(axis=0).tolist(),
                choice=_CHOICES[choice],
                cost_usd=float(own[0, choice]),
            )
            for n, (choice, own) in solved.after_a_look().items()
            if solved.chances[n] >= _LEAST_LIKELY
        ],
        better_tool_usd=max(float(table[0, best] - better[0, _best(better)]), 0),
        opinions=opinions,
        policies=policies,
    )


def _others(solved: _Solution) -> tuple[dict[str, Choice], dict[str, Returns]]:
    """On cost alone, and with a look that takes a year."""
    model = solved.model
    world, opinions = simulator_of(model), {}
    advisers: dict[str, Agent] = {
        "point-based": BeliefAgent(model, solved.solver.actions),
        "greedy": BeliefAgent(model),
    }
    searchers = {name: SearchAgent(world, name, depth=60, effort=40_000) for name in ("pomcp", "despot")}
    for name, agent in (advisers | searchers).items():
        agent.begin(1)
        opinions[name] = _CHOICES[agent.act()[0]]
    for name, action in (("never", WAIT), ("treat-now", TREAT), ("repair-now", REPAIR)):
        advisers[name] = ReactiveAgent([action] * model.observations.shape[2], action)
    return opinions, {name: play(world, agent, runs=_RUNS, steps=_STEPS) for name, agent in advisers.items()}


def advise_together(
    defects: Sequence[Defect], tool: Tool, prices: Sequence[Prices], *, overlapping: bool = True
) -> GroupPlan:
    """For defects that one crew could treat or repair in one visit. It weighs cost alone."""
    models, shared = [], []
    for defect, own in zip(defects, prices, strict=True):
        usd = min(own.mobilisation_usd, *(min(each.treatment_usd, each.repair_usd) for each in prices))
        bare = replace(own, treatment_usd=own.treatment_usd - usd, repair_usd=own.repair_usd - usd)
        models.append(_model(defect, readings_by_state(defect, tool, overlapping), bare))
        shared.append(np.append(np.full(len(models[-1].start) - 1, usd), 0))
    return solve_group(
        models, [TREAT, REPAIR], shared, bounds=lambda model: LookSolver(model, rounds=2).action_bounds()
    )
