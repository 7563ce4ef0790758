"""Reads the part of a model that some events rest on into a graph."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from itertools import pairwise

import numpy as np

from pipewarden.engine.errors import InputError
from pipewarden.engine.hcl import _leaves
from pipewarden.engine.hcl._graph import FALSE, TRUE, Graph, Kind
from pipewarden.engine.hcl._leaves import Leaf, SharedStates
from pipewarden.engine.hcl._model import Corrosion, Gate, GateKind, House, Model, NetworkState, ZoneCurves
from pipewarden.engine.hcl._networks import conditioned
from pipewarden.engine.hcl._walks import inputs_first

Forecasts = Callable[[Corrosion], ZoneCurves]


class Logic:
    def __init__(self, model: Model, names: Iterable[str], forecasts: Forecasts | None) -> None:
        self.model, self.graph = model, Graph()
        self.leaves: dict[int, Leaf] = {}  # by node
        self.literals: dict[str, int] = {}
        self._group_of = {m: name for name, group in model.common_causes.items() for m in group.members}
        for name in inputs_first(names, self._inputs_of):
            if name not in self.literals:
                self._add(name)
        self._share_networks()
        self._share_zones(forecasts)

    def _inputs_of(self, name: str) -> tuple[str, ...]:
        if (event := self.model.events.get(name)) is None:
            raise InputError(f"The event {name} is not defined.")
        return event.inputs if isinstance(event, Gate) else ()

    def _add(self, name: str) -> None:
        event = self.model.events[name]
        if isinstance(event, Gate):
            self.literals[name] = self._gate(event)
        elif isinstance(event, House):
            self.literals[name] = TRUE if event.occurs else FALSE
        elif (group := self._group_of.get(name)) is None:
            self.literals[name] = self._leaf(Leaf.of(name, event))
        else:
            causes: dict[str, list[int]] = defaultdict(list)
            for leaf, members in _leaves.expand(group, self.model.common_causes[group], self.model.events):
                literal = self._leaf(leaf)
                for member in members:
                    causes[member].append(literal)
            self.literals |= {member: self.graph.any_of(literals) for member, literals in causes.items()}

    def _leaf(self, leaf: Leaf) -> int:
        literal = self.graph.add(Kind.LEAF)
        self.leaves[literal >> 1] = leaf
        return literal

    def _gate(self, gate: Gate) -> int:
        inputs = [self.literals[name] for name in gate.inputs]
        match gate.kind:
            case GateKind.OR:
                return self.graph.any_of(inputs)
            case GateKind.AND:
                return self.graph.all_of(inputs)
            case GateKind.AT_LEAST:
                return self.graph.at_least(gate.minimum or 0, inputs)
            case GateKind.XOR:
                return self.graph.odd(inputs)
        return inputs[0] ^ (gate.kind == GateKind.NOT)

    def _share_networks(self) -> None:
        events: dict[str, dict[str, NetworkState]] = defaultdict(dict)
        leaves = {leaf.name: leaf for leaf in self.leaves.values() if isinstance(leaf.event, NetworkState)}
        for leaf in leaves.values():
            assert isinstance(leaf.event, NetworkState)
            events[leaf.event.network][leaf.name] = leaf.event
        for network, own in events.items():
            for name, (shared, given) in conditioned(network, self.model.networks[network], own).items():
                leaves[name].shared = shared if len(given) > 1 else None
                leaves[name].given = given[:, None]

    def _share_zones(self, forecasts: Forecasts | None) -> None:
        zones: dict[tuple[str, str], SharedStates] = {}
        stretches = []
        for leaf in self.leaves.values():
            if not isinstance(event := leaf.event, Corrosion) or event.place is None:
                continue
            if forecasts is None:
                raise InputError(f"The event {leaf.name} needs a corrosion forecast, and none was given.")
            try:
                curves = forecasts(event)
            except InputError as error:
                raise InputError(f"Event {leaf.name}: {error}") from error
            if (key := (curves.zone, event.side)) not in zones:
                weights = np.asarray(curves.weights, float)
                zones[key] = SharedStates(" ".join(key), weights / weights.sum(), is_sampled=True)
            leaf.shared, leaf.given = zones[key], curves.cumulative_hazards
            wall = (event.place.pipeline, event.side, event.repair_hours is None)
            stretches.append((wall, event.place.start_m, event.place.end_m, leaf.name))
        for first, second in pairwise(sorted(stretches)):
            if first[0] == second[0] and second[1] < first[2]:
                raise InputError(
                    f"The events {first[3]} and {second[3]} are corrosion of the same pipe, which would "
                    "count twice. Use one event in both places."
                )
