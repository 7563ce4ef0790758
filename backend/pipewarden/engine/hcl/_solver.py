"""A model's logic, compiled once into modules and then quantified for any times and samples.

Probabilities travel as hazards, minus ln of the chance of not occurring: those of an OR add, and they keep
their precision at both ends. Each has three axes, any of which may be of length 1: states, samples, times.
"""

from collections.abc import Callable, Sequence

import numpy as np

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine.hcl._chances import leaf_hazard, leaf_value, mean_hazard, negated
from pipewarden.engine.hcl._diagrams import BudgetError, Builder
from pipewarden.engine.hcl._leaves import Form, SharedStates
from pipewarden.engine.hcl._logic import Logic
from pipewarden.engine.hcl._modules import Modules, Series
from pipewarden.engine.hcl._ordering import Tangle
from pipewarden.engine.hcl._sweep import Sweep
from pipewarden.engine.hcl._values import Values
from pipewarden.engine.hcl._walks import inputs_first

TOP = -1
"""The module whose outputs are the roots."""


class Solver:
    def __init__(
        self, logic: Logic, roots: Sequence[int], what: str, node_budget: int, report: Callable[[], None]
    ) -> None:
        self.logic, self._report = logic, report
        self._modules = modules = Modules(logic.graph, logic.leaves, roots)
        self.series, self.shared = modules.series, modules.shared
        self.sweeps: dict[int, Sweep] = {}
        builder = Builder(logic.graph, node_budget, report)
        for node in (*sorted(modules.tangled), TOP):
            literals = roots if node == TOP else [2 * node]
            tangle = self._tangle(node, literals)
            if (diagram := builder.build(tangle, literals)) is None:
                raise BudgetError(
                    f"{what} is past the budget of {node_budget:,} diagram nodes: a part with "
                    f"{len(tangle.inputs) - len(tangle.variables):,} gates and {len(tangle.variables):,} "
                    "events that cannot be separated fits in no variable order that was tried."
                )
            self.sweeps[node] = Sweep(diagram, self.shared)
        self.nodes_made = builder.nodes_made
        self.modules = inputs_first([TOP], lambda node: filter(self._is_module, self.parts_of(node)))
        """Each after the modules in it."""

    def _is_module(self, node: int) -> bool:
        return node in self.series or node in self._modules.tangled

    def _tangle(self, module: int, roots: Sequence[int]) -> Tangle:
        def below(node: int) -> list[int]:
            is_variable = node != module and self._is_module(node)
            return [] if is_variable else [literal >> 1 for literal in self.logic.graph.inputs[node]]

        tops = [root >> 1 for root in roots]
        return Tangle(tops, {node: below(node) for node in inputs_first(tops, below)}, self.shared)

    def parts_of(self, module: int) -> list[int]:
        if module in self.sweeps:
            return self.sweeps[module].diagram.variables
        return [literal >> 1 for literal in self.series[module].inputs]

    def hazards(self, values: Values, kept: dict[int, Array] | None = None) -> Array:
        """By root, sample and time. `kept` receives every part's hazard."""
        with np.errstate(all="ignore"):
            return _Pass(self, values, kept).run(self._report)


class _Pass:
    def __init__(self, solver: Solver, values: Values, kept: dict[int, Array] | None) -> None:
        self._solver, self._values, self._kept = solver, values, kept
        self._done: dict[int, Array] = {}

    def run(self, report: Callable[[], None]) -> Array:
        solver = self._solver
        # A series takes in each module as it is done, or thousands of them would wait in memory.
        taken_by = {
            literal >> 1: (node, literal)
            for node, series in solver.series.items()
            if not series.shared
            for literal in series.inputs
        }
        sums: dict[int, Array] = {}
        for node in solver.modules:
            report()
            if node in solver.sweeps:
                hazard = self._sweep(solver.sweeps[node])
            else:
                hazard = self._series(solver.series[node], sums.pop(node, np.zeros((1, 1, 1))))
            if self._kept is not None:
                self._kept[node] = hazard
            if node in taken_by:
                parent, literal = taken_by[node]
                sums[parent] = sums.get(parent, 0.0) + (negated(hazard) if literal & 1 else hazard)
            else:
                self._done[node] = hazard
        return self._done[TOP]

    def _series(self, series: Series, total: Array) -> Array:
        rates, leaves = floats(0), self._solver.logic.leaves
        own = [(literal, leaves[literal >> 1]) for literal in series.inputs if literal >> 1 in leaves]
        for literal, leaf in own:
            if leaf.form is Form.RATE and not literal & 1 and self._kept is None:
                rates = rates + leaf_value(leaf, self._values)
            else:
                hazard = self._leaf(literal >> 1)
                total = total + (negated(hazard) if literal & 1 else hazard)
        if np.any(rates):
            total = total + rates * self._values.years
        if series.shared is None:
            return total
        if series.shared.is_sampled and self._values.samples:
            return self._drawn(total, series.shared)
        return mean_hazard(total, series.shared.weights) if series.closes else total

    def _sweep(self, sweep: Sweep) -> Array:
        inputs = []
        for node in sweep.diagram.variables:
            hazard = self._done.pop(node) if node in self._done else self._leaf(node)
            if (shared := self._solver.shared.get(node)) and shared.is_sampled and self._values.samples:
                hazard = self._drawn(hazard, shared)
            inputs.append(hazard)
        flat, shape = flattened(inputs)
        return sweep.hazards(flat, sampling=bool(self._values.samples)).reshape(-1, *shape)

    def _drawn(self, hazard: Array, shared: SharedStates) -> Array:
        if len(hazard) == 1:
            return hazard
        samples = self._values.samples
        draws = self._values.random(f"states {shared.name}").random(samples)
        states = np.minimum(np.searchsorted(np.cumsum(shared.weights), draws), len(hazard) - 1)
        return floats(hazard[states, np.arange(samples) if hazard.shape[1] > 1 else 0])[None]

    def _leaf(self, node: int) -> Array:
        leaf = self._solver.logic.leaves.get(node)  # the constant has none
        hazard = leaf_hazard(leaf, self._values) if leaf else np.zeros((1, 1, 1))
        if self._kept is not None:
            self._kept[node] = hazard
        return hazard


def flattened(hazards: Sequence[Array]) -> tuple[list[Array], tuple[int, ...]]:
    """With samples and times on one axis, and the shape that those had."""
    shape = np.broadcast_shapes(*{hazard.shape[1:] for hazard in hazards})
    return [
        (each if each[0].size == 1 else np.broadcast_to(each, (len(each), *shape))).reshape(len(each), -1)
        for each in hazards
    ], shape
