"""What callers use: a fault tree or an event sequence, compiled and ready to quantify."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from pipewarden.engine._arrays import Array
from pipewarden.engine._checks import checked, require_between
from pipewarden.engine.errors import InputError
from pipewarden.engine.hcl._chances import leaf_value
from pipewarden.engine.hcl._cut_sets import CutSets, cut_sets
from pipewarden.engine.hcl._diagrams import NODE_BUDGET, BudgetError
from pipewarden.engine.hcl._graph import FALSE
from pipewarden.engine.hcl._importance import Importance, importance
from pipewarden.engine.hcl._logic import Forecasts, Logic
from pipewarden.engine.hcl._model import Event, Model
from pipewarden.engine.hcl._solver import Solver
from pipewarden.engine.hcl._standalone import Standalone
from pipewarden.engine.hcl._validation import require_valid
from pipewarden.engine.hcl._values import Values
from pipewarden.engine.hcl._walks import inputs_first

MOST_SAMPLES = 100_000
_MOST_SAMPLED_VALUES = 10_000_000_000  # about a minute


@dataclass(frozen=True, eq=False)
class Samples:
    """The probability for each draw of the uncertain parameters: a row a sample, and a column a time."""

    hazards: Array  # minus ln of the probability of not occurring

    @cached_property
    def probabilities(self) -> Array:
        return -np.expm1(-self.hazards)

    @property
    def mean(self) -> Array:
        mean: Array = self.probabilities.mean(axis=0)
        return mean

    def percentile(self, percent: float) -> Array:
        return np.percentile(self.probabilities, percent, axis=0)


def _times(years: ArrayLike) -> Array:
    times = np.atleast_1d(checked("The time", years, 0, 1e6, "years"))
    if times.ndim > 1 or not times.size:
        raise InputError("Give one time, or a list of times.")
    return times


class _Compiled:
    def __init__(self, model: Model, solver: Solver) -> None:
        self._model, self._solver = model, solver

    @property
    def nodes_made(self) -> int:
        """How much of the node budget it took."""
        return self._solver.nodes_made

    def _values(self, years: ArrayLike, samples: int = 0, seed: int = 0) -> Values:
        return Values(self._model, _times(years), samples, seed)

    def _hazards(self, years: ArrayLike, samples: int = 0, seed: int = 0) -> Array:
        values = self._values(years, samples, seed)
        hazards = self._solver.hazards(values)
        return np.broadcast_to(hazards, (len(hazards), samples or 1, len(values.years)))

    def _samples(self, years: ArrayLike, count: int, seed: int) -> list[Samples]:
        require_between("The number of samples", count, 1, MOST_SAMPLES)
        require_between("The seed", seed, 0, 2**63)
        each = sum(sweep.values_per_case(sampling=True) for sweep in self._solver.sweeps.values())
        if each * count * np.size(years) > _MOST_SAMPLED_VALUES:
            # Two samples show whether anything varies at all, by chance or with time.
            draws, times = self._solver.hazards(self._values(years, 2, seed))[0].shape
            if draws > 1 and count > (most := _MOST_SAMPLED_VALUES // (each * times)):
                raise BudgetError(
                    f"The diagram is too large for {count:,} samples; at most {most:,} would do."
                )
        return [Samples(hazards) for hazards in self._hazards(years, count, seed)]


@dataclass(frozen=True)
class Analysis:
    """A checked model. `report` is called often, and may raise to stop the work."""

    model: Model
    forecasts: Forecasts | None = None
    node_budget: int = NODE_BUDGET
    report: Callable[[], None] = lambda: None

    def __post_init__(self) -> None:
        require_valid(self.model)

    def fault_tree(self, top: str) -> "FaultTree":
        """Of any event. Raises BudgetError if its diagrams would pass the node budget."""
        logic = Logic(self.model, [top], self.forecasts)
        return FaultTree(self.model, self._solver(logic, [logic.literals[top]], f"The event {top}"))

    def outcomes(self, sequence: str) -> "Outcomes":
        if (diagram := self.model.sequences.get(sequence)) is None:
            raise InputError(f"The event sequence {sequence} is not defined.")
        branches = diagram.branches
        onward = inputs_first(
            [diagram.start], lambda n: (branches[n].yes, branches[n].no) if n in branches else ()
        )
        asked = [name for name in onward[::-1] if name in branches]
        logic = Logic(
            self.model, [diagram.initiator, *(branches[name].event for name in asked)], self.forecasts
        )
        graph, reached = logic.graph, {diagram.start: logic.literals[diagram.initiator]}
        for name in asked:
            for negated, target in enumerate((branches[name].yes, branches[name].no)):
                this_way = graph.all_of([reached[name], logic.literals[branches[name].event] ^ negated])
                reached[target] = graph.any_of([reached.get(target, FALSE), this_way])
        roots = [reached.get(name, FALSE) for name in diagram.end_states] or [FALSE]
        solver = self._solver(logic, roots, f"The event sequence {sequence}")
        return Outcomes(self.model, solver, tuple(diagram.end_states))

    def check(self, names: Sequence[str], years: ArrayLike) -> None:
        """Raises InputError if one of the events, or one below it, has no probability at one of the times."""
        values = Values(self.model, _times(years))
        with np.errstate(all="ignore"):
            for leaf in Logic(self.model, names, self.forecasts).leaves.values():
                leaf_value(leaf, values)

    def standalone(self, tops: Sequence[str], years: float) -> Model:
        """A model of gates, house events and independent formulas whose tops are as likely at that time.

        Tables, corrosion and network states are fixed at their value then. All else still follows time.
        """
        values = Values(self.model, _times([years]))
        with np.errstate(all="ignore"):
            return Standalone(Logic(self.model, tops, self.forecasts), tops, values).model

    def _solver(self, logic: Logic, roots: Sequence[int], what: str) -> Solver:
        return Solver(logic, roots, what, self.node_budget, self.report)


class FaultTree(_Compiled):
    """`years` is one time from now, or a list. Distributions stand at their means, except in `sample`."""

    @cached_property
    def basic_events(self) -> dict[str, Event]:
        """With the causes that common-cause groups add."""
        return {leaf.name: leaf.event for leaf in self._solver.logic.leaves.values()}

    def hazard(self, years: ArrayLike) -> Array:
        """Minus ln of the probability that it does not occur, which stays precise when that is tiny."""
        return np.array(self._hazards(years)[0, 0])

    def probability(self, years: ArrayLike) -> Array:
        return -np.expm1(-self.hazard(years))

    def sample(self, years: ArrayLike, *, count: int = 1_000, seed: int = 0) -> Samples:
        return self._samples(years, count, seed)[0]

    def importance(self, years: ArrayLike) -> Importance:
        return importance(self._solver, self._values(years))

    def cut_sets(self, years: ArrayLike, *, limit: int = 100) -> CutSets:
        """Counts them all, and lists at most `limit`. Raises BudgetError if they are too costly to find."""
        require_between("The number of cut sets to list", limit, 0, 1_000_000)
        return cut_sets(self._solver, self._values(years), limit)


class Outcomes(_Compiled):
    """For each end state, that the initiator occurs by a time and leads there."""

    def __init__(self, model: Model, solver: Solver, end_states: tuple[str, ...]) -> None:
        super().__init__(model, solver)
        self._end_states = end_states

    def probabilities(self, years: ArrayLike) -> dict[str, Array]:
        return dict(zip(self._end_states, -np.expm1(-self._hazards(years)[:, 0]), strict=False))

    def sample(self, years: ArrayLike, *, count: int = 1_000, seed: int = 0) -> dict[str, Samples]:
        return dict(zip(self._end_states, self._samples(years, count, seed), strict=False))
