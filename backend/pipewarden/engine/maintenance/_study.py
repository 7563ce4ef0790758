"""One segment by itself: its course with and without the plan, and an agent trained on its posterior."""

import random
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import add
from typing import Any

import numpy as np

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine.maintenance._inputs import Kind, Piece, Problem
from pipewarden.engine.maintenance._planning import course_of, work_by_subject, work_on
from pipewarden.engine.maintenance._threats import TREATMENTS, Exposure, Threats, new_pipe, threats_of
from pipewarden.engine.prognosis import Band, Side

_EPISODES, _CHECKS = 3_000, 30

Schedule = tuple[tuple[Kind, int], ...]
_State = tuple[int, Schedule]


@dataclass(frozen=True, kw_only=True, eq=False)
class SegmentStudy:
    threat: str  # the one that the agent is trained on: "internal", "external", or a defect's name
    side: Side
    depths_mm: dict[str, Band]  # "without" and "planned", of the deepest unseen defect in a kilometre
    rates_per_km_year: dict[str, Array]
    work: list[tuple[Kind, int]]  # that the plan has for it
    policies: list[dict[str, Any]]  # name, schedule, discounted cost and risk, and years above the limit
    curve: list[tuple[int, float]]  # episodes so far, and the greedy policy's cost and risk


class _Life:
    """A yearly decision process: begin a remedy for the leading threat, replace the pipe, or wait.

    Its rewards are expectations over the posterior, so the agent need not sample one-in-a-million failures.
    """

    def __init__(self, threats: Threats, new: Exposure, problem: Problem) -> None:
        self._problem, self._length_km, self._new = problem, threats.length_km, new.begun()
        each = {side.value: threats.unseen(side) for side in Side}
        worst = np.argsort(threats.defects.loss_usd.sum(axis=1))[-1:].tolist()
        each |= {threats.defect_names[row]: threats.defects[row] for row in worst}
        self.threat = max(each, key=lambda name: each[name].loss_usd @ problem.discounts)
        self._leading = each[self.threat]
        others = np.arange(len(threats.defect_names)) != (worst[0] if self.threat not in tuple(Side) else -1)
        rest = (threats.unseen(side) for side in Side if side != self.threat)
        self._rest = reduce(add, rest, threats.defects[others].total())
        self.remedies = (
            {kind: threats.treated(Side(self.threat), kind) for kind in TREATMENTS[Side(self.threat)]}
            if self.threat in tuple(Side)
            else {Kind.SLEEVE: self._leading.ended()}
        )
        self._known: dict[Schedule, Array] = {}

    def course(self, schedule: Schedule) -> Array:
        """By year, discounted: the cost of work, the risk, and the penalty for being above the limit."""
        if schedule not in self._known:
            problem, begun = self._problem, dict(schedule)
            replaced = begun.pop(Kind.REPLACEMENT, problem.years)
            is_old, costs, leading = (
                np.arange(problem.years) < replaced,
                np.zeros(problem.years),
                self._leading,
            )
            for kind, year in begun.items():
                once_usd = problem.full_cost_usd(kind, 1 if kind == Kind.SLEEVE else self._length_km)
                costs, leading = once_usd * problem.times(kind, year) * is_old, self.remedies[kind][year]
            old, new = leading + self._rest, self._new[min(replaced, problem.years - 1)]
            costs[replaced : replaced + 1] += problem.full_cost_usd(Kind.REPLACEMENT, self._length_km)
            risks = np.where(is_old, [old.risk_usd, old.penalty_usd], [new.risk_usd, new.penalty_usd])
            self._known[schedule] = np.vstack([costs, risks]) * problem.discounts
        return self._known[schedule]

    def onward(self, year: int, schedule: Schedule) -> list[Schedule]:
        if schedule and schedule[-1][0] == Kind.REPLACEMENT:
            return [schedule]
        return [
            schedule,
            *((*schedule, (kind, year)) for kind in (*([] if schedule else self.remedies), Kind.REPLACEMENT)),
        ]

    def optimum(self) -> Schedule:
        schedules: list[Schedule] = [()]
        for year in range(self._problem.years):
            schedules = [after for each in schedules for after in self.onward(year, each)]
        return min(schedules, key=lambda each: self.course(each).sum())

    def learn(self, seed: int) -> tuple[Schedule, list[tuple[int, float]]]:
        """Q-learning with a decaying epsilon. Each episode is replayed from its end."""
        dice, years, curve = random.Random(seed), self._problem.years, []
        q: dict[_State, dict[Schedule, float]] = {}

        def episode(epsilon: float) -> list[Schedule]:
            path: list[Schedule] = [()]
            for year in range(years):
                if (values := q.get((year, path[-1]))) is None:
                    values = q[year, path[-1]] = dict.fromkeys(self.onward(year, path[-1]), 0.0)
                explores = dice.random() < epsilon
                path.append(dice.choice(list(values)) if explores else min(values, key=values.__getitem__))
            return path

        for number in range(1, _EPISODES + 1):
            path, later = episode(0.3 * 0.998**number), 0.0
            for year in range(years - 1, -1, -1):
                values = q[year, path[year]]
                values[path[year + 1]] = sum(self.course(path[year + 1])[:, year].tolist()) + later
                later = min(values.values())
            if number % (_EPISODES // _CHECKS) == 0:
                curve.append((number, float(self.course(episode(0)[-1])[:2].sum())))
        return episode(0)[-1], curve


def study_segment(
    problem: Problem, zone: Sequence[Piece], index: int, items: Iterable[tuple[Kind, str, int]], seed: int = 0
) -> SegmentStudy:
    """`items` are the plan's, each with its subject and year. The agent knows no budget."""
    work, piece = work_by_subject(items), zone[index]
    before = list(threats_of(zone, problem))[index]
    after = list(threats_of(zone, problem, [work_on(each, work) for each in zone]))[index]
    life = _Life(before, new_pipe(zone, problem)[index], problem)
    learned, curve = life.learn(seed)
    is_above = life.course(())[2] > 0
    from_now = min((((kind, 0),) for kind in life.remedies), key=lambda each: life.course(each).sum())
    schedules: dict[str, Schedule] = {"learned": learned, "optimum": life.optimum(), "periodic": from_now}
    schedules["threshold"] = ((Kind.REPLACEMENT, int(is_above.argmax())),) if is_above.any() else ()
    policies = [
        {"name": name, "schedule": schedule, "cost_usd": costs.sum(), "risk_usd": risks.sum()}
        | {"years_above_limit": np.count_nonzero(penalties)}
        for name, schedule in (schedules | {"nothing": ()}).items()
        for costs, risks, penalties in [life.course(schedule)]
    ]
    sides = {side: before.unseen(side).risk_usd.sum() for side in Side}
    side = Side(life.threat) if life.threat in tuple(Side) else max(sides, key=sides.__getitem__)
    own = work_on(piece, work) + [each for name in before.defect_names for each in work.get(name, ())]
    shift = int((Kind.REPLACEMENT, 0) in own)

    def depths(threats: Threats, first: int) -> Band:
        band = vars(threats.sides[side].depth_mm)
        return Band(**{name: floats(each[first : first + problem.years]) for name, each in band.items()})

    return SegmentStudy(
        threat=life.threat,
        side=side,
        depths_mm={"without": depths(before, 0), "planned": depths(after, shift)},
        rates_per_km_year={
            "without": course_of(before, problem, {})[2],
            "planned": course_of(after, problem, work)[2],
        },
        work=sorted(set(own), key=lambda each: each[1]),
        policies=policies,
        curve=curve,
    )
