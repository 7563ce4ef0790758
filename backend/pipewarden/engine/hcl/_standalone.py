"""Rewrites a hybrid model as a plain fault tree of independent events, for tools that know nothing else."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pipewarden.engine._arrays import Array
from pipewarden.engine.hcl._chances import leaf_hazard, mean_hazard
from pipewarden.engine.hcl._formulas import text_of
from pipewarden.engine.hcl._leaves import Leaf, SharedStates, expand
from pipewarden.engine.hcl._logic import Logic
from pipewarden.engine.hcl._model import Event, Gate, GateKind, House, Model, Probability, Table
from pipewarden.engine.hcl._modules import Modules, Series
from pipewarden.engine.hcl._values import Values


class Standalone:
    def __init__(self, logic: Logic, tops: Sequence[str], values: Values) -> None:
        self._logic, self._values = logic, values
        source = logic.model
        self._events = {name: source.events[name] for name in logic.literals}
        self._state_gates: dict[SharedStates, list[str]] = {}
        modules = Modules(logic.graph, logic.leaves, [logic.literals[top] for top in tops])
        shares = {
            name: each for series in modules.series.values() for name, each in self._shares(series).items()
        }
        for leaf in logic.leaves.values():
            if leaf.name not in self._events:
                continue  # a common cause
            if leaf.name in shares:
                self._events[leaf.name] = self._fixed(
                    leaf.event, shares[leaf.name], "share of a dependent set"
                )
            elif leaf.shared:
                self._events[leaf.name] = self._by_state(leaf, leaf.shared)
            else:
                self._events[leaf.name] = self._plain(
                    Leaf.of(leaf.name, leaf.event) if leaf.given is None else leaf
                )
        groups = {}
        for name, group in source.common_causes.items():
            if group.members[0] in self._events:
                alike = {replace(source.events[member], label="", place=None) for member in group.members}
                if len(alike) == 1:
                    groups[name] = group
                else:
                    self._expand(name)
        self.model = Model(
            events=self._events, tops=tuple(tops), parameters=source.parameters, common_causes=groups
        )

    def _hazard(self, leaf: Leaf) -> Array:
        return leaf_hazard(leaf, self._values)[:, 0, 0]

    def _fixed(self, event: Event, hazard: float, why: str = "fixed") -> Probability:
        label = f"{event.label} ({why} at year {self._values.years[0]:g})".lstrip()
        return Probability(float(-np.expm1(-hazard)), label=label, place=event.place)

    def _plain(self, leaf: Leaf) -> Probability:
        if leaf.given is not None or isinstance(leaf.event, Table):
            return self._fixed(leaf.event, self._hazard(leaf)[0])
        return Probability(text_of(leaf.probability), label=leaf.event.label, place=leaf.event.place)

    def _shares(self, series: Series) -> dict[str, float]:
        """Dependent events that only meet in one OR can be independent ones with the same sum of hazards."""
        if not (series.shared and series.closes) or any(literal & 1 for literal in series.inputs):
            return {}
        leaves = [self._logic.leaves[literal >> 1] for literal in series.inputs]
        hazards = np.array([self._hazard(leaf) for leaf in leaves]).T
        each, [total] = (
            mean_hazard(hazards, series.shared.weights)[0],
            mean_hazard(hazards.sum(axis=1), series.shared.weights),
        )
        if not np.isfinite(total):
            return {}
        scaled = each * total / each.sum() if total else each
        return dict(zip((leaf.name for leaf in leaves), scaled.tolist(), strict=True))

    def _add(self, name: str, event: Event) -> str:
        while name in self._events:
            name += "_"
        self._events[name] = event
        return name

    def _by_state(self, leaf: Leaf, shared: SharedStates) -> Event:
        if shared not in self._state_gates:
            self._state_gates[shared] = self._states(shared)
        cases = []
        for number, (state, hazard) in enumerate(
            zip(self._state_gates[shared], self._hazard(leaf), strict=True)
        ):
            if hazard == np.inf:
                cases.append(state)
            elif hazard > 0:
                given = self._add(f"{leaf.name} given {number}", self._fixed(leaf.event, hazard))
                cases.append(self._add(f"{leaf.name} in {number}", Gate(GateKind.AND, (state, given))))
        return Gate(GateKind.OR, tuple(cases), label=leaf.event.label) if cases else House(False)

    def _states(self, shared: SharedStates) -> list[str]:
        """Exactly one occurs: each is chosen by an independent event, if none before it was."""
        tails = np.cumsum(shared.weights[::-1])[::-1]
        states, passed = [], list[str]()
        for number, chance in enumerate((shared.weights / tails).tolist()):
            chosen = self._add(f"{shared.name} draw {number}", Probability(min(chance, 1.0)))
            states.append(self._add(f"{shared.name} state {number}", Gate(GateKind.AND, (*passed, chosen))))
            missed = self._add(f"{shared.name} not {number}", Gate(GateKind.NOT, (chosen,)))
            passed = [self._add(f"{shared.name} past {number}", Gate(GateKind.AND, (*passed, missed)))]
        return states

    def _expand(self, group: str) -> None:
        source = self._logic.model
        causes: dict[str, list[str]] = {}
        for leaf, members in expand(group, source.common_causes[group], source.events):
            name = self._add(f"{leaf.name} cause", self._fixed(leaf.event, self._hazard(leaf)[0]))
            for member in members:
                causes.setdefault(member, []).append(name)
        for member, names in causes.items():
            self._events[member] = Gate(GateKind.OR, tuple(names), label=source.events[member].label)
