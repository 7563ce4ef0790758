"""Turns threats, duties and the user's decisions into units with options."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache, reduce
from operator import add

import numpy as np

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine.maintenance._allocation import Unit
from pipewarden.engine.maintenance._inputs import Duty, Kind, Problem
from pipewarden.engine.maintenance._threats import LIMIT_WEIGHT, RUN_KINDS, TREATMENTS, Exposure, Threats
from pipewarden.engine.prognosis import Side

_NEGLIGIBLE = 0.01  # of the cheapest remedy's cost: a smaller threat only counts toward a replacement
# For each year. They only steer: work that is free, or not discounted, is still done when it is due.
_EARLY_USD, _LEAST_LATE_USD = 1.0, 1e4


@dataclass(eq=False)
class Work:
    """Something that could be done, in any year."""

    kind: Kind
    subject: str
    length_km: float
    years: range  # in which it may begin
    is_forced: bool = False
    duty: Duty | None = None
    left: Exposure | None = None  # what it brings with it, with a row for each year
    removes: Exposure | None = None  # what it takes away that is no threat of its own
    unit: int = -1
    options: dict[int, int] = field(default_factory=dict)  # by year


@dataclass(eq=False)
class Threat:
    """It is left, or met by one work: its own, or one that it shares with others."""

    untreated: Exposure
    remedies: list[tuple[Work, Exposure]]  # each with a row for every year
    deadline: int | None = None
    choices: list[tuple[Work, Exposure, int] | None] = field(default_factory=list)


class Options:
    def __init__(self, problem: Problem, pieces: Sequence[Threats], renewed: Sequence[Exposure]) -> None:
        self._problem, self._times = problem, cache(problem.times)
        self.works: dict[tuple[Kind, str], Work] = {}
        self.threats: list[Threat] = []
        self._duties = {(duty.kind, duty.subject): duty for duty in problem.duties}
        self._nothing = Exposure(*np.zeros((3, problem.years)))
        self._run_km: dict[str, float] = defaultdict(float)
        for each in pieces:
            self._run_km[each.piece.run] += each.length_km
        self._run_km |= problem.run_lengths_km
        for each, new in zip(pieces, renewed, strict=True):
            self._add_piece(each, new)
        for duty in problem.duties:
            if (duty.kind, duty.subject) not in self.works:
                self._add_duty(duty)
        self._prune()
        self.units: list[Unit] = []
        self.chosen_work: list[list[tuple[Work, int] | None]] = []  # by unit and option
        for work in self.works.values():
            if work.years:
                self._add_work_unit(work)
        self._first_threat = len(self.units)
        self.units += map(self._threat_unit, self.threats)

    def _work(self, kind: Kind, subject: str, length_km: float = 1.0) -> Work:
        if (key := (kind, subject)) not in self.works:
            duty, decided = self._duties.get(key), self._problem.commitments.get(key)
            deadline = self._deadline(duty)
            end = self._problem.years if deadline is None else deadline + 1
            first = decided.year if decided else 0
            first = first if deadline is None else min(first, deadline)  # a deadline beats a deferral
            is_forced = bool(decided and decided.is_accepted and first < end)
            self.works[key] = Work(
                kind, subject, length_km, range(first, first + 1 if is_forced else end), is_forced, duty
            )
        return self.works[key]

    def _is_decided(self, kind: Kind, subject: str) -> bool:
        return (kind, subject) in self._duties or (kind, subject) in self._problem.commitments

    def _add_piece(self, threats: Threats, new: Exposure) -> None:
        problem, piece, lumped = self._problem, threats.piece, [self._nothing]
        replacement = self._work(Kind.REPLACEMENT, piece.name, threats.length_km)
        for side in Side:
            untreated = threats.unseen(side)
            subjects = {kind: piece.run if kind in RUN_KINDS else piece.name for kind in TREATMENTS[side]}
            cheapest_usd = threats.length_km * min(problem.price(kind).cost_usd for kind in subjects)
            is_decided = any(self._is_decided(*key) for key in subjects.items())
            if untreated.loss_usd.sum() <= _NEGLIGIBLE * cheapest_usd and not is_decided:
                lumped.append(untreated)
                continue
            remedies = [
                (self._work(kind, name, self._run_km[name] if kind in RUN_KINDS else threats.length_km), left)
                for kind, name in subjects.items()
                for left in [threats.treated(side, kind)]
            ]
            self.threats.append(Threat(untreated, [*remedies, (replacement, untreated.ended())]))
        defects, sleeve_usd = threats.defects, problem.full_cost_usd(Kind.SLEEVE, 1)
        is_own = defects.loss_usd.sum(axis=1) > sleeve_usd
        is_own |= np.array([self._is_decided(Kind.SLEEVE, name) for name in threats.defect_names], bool)
        for row in np.flatnonzero(is_own).tolist():
            self._add_defect(threats.defect_names[row], defects[row], replacement)
        replacement.left, replacement.removes = new.begun(), reduce(add, lumped, defects[~is_own].total())

    def _add_defect(self, name: str, untreated: Exposure, replacement: Work | None) -> None:
        sleeve = self._work(Kind.SLEEVE, name)
        if replacement and sleeve.duty and sleeve.duty.piece != replacement.subject:
            replacement = None
        remedies = [(work, untreated.ended()) for work in (sleeve, replacement) if work]
        self.threats.append(Threat(untreated, remedies, self._deadline(sleeve.duty)))

    def _deadline(self, duty: Duty | None) -> int | None:
        return duty.year if duty and duty.is_required and duty.year < self._problem.years else None

    def _add_duty(self, duty: Duty) -> None:
        if duty.kind == Kind.SLEEVE:
            self._add_defect(
                duty.subject, self._nothing, self.works.get((Kind.REPLACEMENT, duty.piece or ""))
            )
            return
        work, problem = self._work(duty.kind, duty.subject, duty.length_km), self._problem
        late_usd = max(LIMIT_WEIGHT * problem.full_cost_usd(duty.kind, duty.length_km), _LEAST_LATE_USD)
        nothing = np.zeros(problem.years)
        overdue = Exposure(nothing, nothing, floats(late_usd * (np.arange(problem.years) >= duty.year)))
        self.threats.append(Threat(overdue, [(work, overdue.ended())], self._deadline(duty)))

    def _own_losses_usd(self, work: Work) -> Array:
        """For each year that it could begin in: its cost, and what it changes that no threat counts."""
        problem = self._problem
        times = floats([self._times(work.kind, year) for year in range(problem.years)])
        losses = times * problem.full_cost_usd(work.kind, work.length_km)
        if work.left and work.removes:
            losses = losses + work.left.loss_usd + work.removes.ended().loss_usd - work.removes.loss_usd
        early_years = np.maximum(work.duty.year - np.arange(problem.years), 0) if work.duty else 0
        return floats(losses @ problem.discounts + _EARLY_USD * early_years * (work.kind != Kind.SLEEVE))

    def _prune(self) -> None:
        """Work that could not pay even if all its threats took it is left out."""
        discounts = self._problem.discounts
        gains: dict[Work, Array] = {work: -self._own_losses_usd(work) for work in self.works.values()}
        for threat in self.threats:
            for work, left in threat.remedies:
                gains[work] += np.maximum((threat.untreated.loss_usd - left.loss_usd) @ discounts, 0)
                if threat.deadline is not None:  # it spares at least the price of another remedy
                    own = threat.remedies[0][0]
                    spared_usd = (
                        np.inf if own is work else self._problem.full_cost_usd(own.kind, own.length_km)
                    )
                    gains[work][: threat.deadline + 1] += spared_usd
        for work, gain in gains.items():
            years = [year for year in work.years if work.is_forced or gain[year] > 0]
            work.options = {year: option for option, year in enumerate(years, not work.is_forced)}
            work.years = work.years if years else range(0)

    def _add_work_unit(self, work: Work) -> None:
        work.unit, years, skipped = len(self.units), list(work.options), int(not work.is_forced)
        price_usd = self._problem.price(work.kind).cost_usd * work.length_km
        spending = [np.zeros(self._problem.years)] * skipped + [
            price_usd * self._times(work.kind, y) for y in years
        ]
        self.units.append(
            Unit(np.append([0.0] * skipped, self._own_losses_usd(work)[years]), floats(spending))
        )
        self.chosen_work.append([*[None] * skipped, *((work, year) for year in years)])

    def _threat_unit(self, threat: Threat) -> Unit:
        discounts, last = (
            self._problem.discounts,
            self._problem.years if threat.deadline is None else threat.deadline,
        )
        losses, needs = [], []
        if threat.deadline is None:
            threat.choices, losses, needs = [None], [threat.untreated.loss_usd @ discounts], [(-1, -1)]
        for work, left in threat.remedies:
            for year, loss_usd in enumerate((left.loss_usd @ discounts).tolist()):
                if (
                    year in work.options
                    and year <= last
                    and (threat.deadline is not None or loss_usd < losses[0])
                ):
                    threat.choices.append((work, left, year))
                    losses.append(loss_usd)
                    needs.append((work.unit, work.options[year]))
        return Unit(floats(losses), np.zeros((len(losses), len(discounts))), np.array(needs).reshape(-1, 2))

    def decode(self, choices: Sequence[int]) -> dict[Work, tuple[int, list[tuple[Threat, Exposure]]]]:
        """The year of each chosen work, and the threats that it meets."""
        picked = (options[choice] for options, choice in zip(self.chosen_work, choices, strict=False))
        found: dict[Work, tuple[int, list[tuple[Threat, Exposure]]]] = {
            w: (y, []) for w, y in filter(None, picked)
        }
        for threat, choice in zip(self.threats, choices[self._first_threat :], strict=True):
            if remedy := threat.choices[choice]:
                found[remedy[0]][1].append((threat, remedy[1]))
        return found
