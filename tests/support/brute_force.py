"""Seeded random hybrid models, and their results by listing every state, with no code of the solver's."""

import math
import random
from itertools import combinations, product

import numpy as np

from pipewarden.engine import hcl
from pipewarden.engine.bayesnet import Node

YEARS = 2.0


def random_network(rng, size):
    nodes = []
    for number in range(size):
        parents = rng.sample(nodes, rng.randint(bool(nodes), min(2, len(nodes))))
        states = ("a", "b", "c")[: rng.choice([2, 2, 3])]
        shape = [len(parent.states) for parent in parents]
        table = np.random.default_rng(rng.getrandbits(32)).dirichlet([0.6] * len(states), shape)
        nodes.append(
            Node(name=f"n{number}", states=states, parents=tuple(p.name for p in parents), table=table)
        )
    observed = rng.sample(nodes, rng.choice([0, 0, 1]))
    rng.shuffle(nodes)
    return hcl.BayesianNetwork(tuple(nodes), {node.name: rng.choice(node.states) for node in observed})


def random_case(seed, *, coherent=False):
    """A model with the top event "top", and the forecasts of its corrosion events."""
    rng = random.Random(seed)
    networks = {f"net{n}": random_network(rng, rng.randint(2, 4) - n) for n in range(rng.randint(1, 2))}
    weights = {zone: np.array([0.5, 0.3, 0.2]) for zone in "xy"}
    events, curves = {}, {}
    for number in range(rng.randint(4, 9)):
        name, kind = f"e{number}", rng.choice("ppennndccc")
        if kind == "p":
            events[name] = hcl.Probability(
                rng.choice([rng.random(), rng.random() ** 4, 0.0, 1.0, rng.random()])
            )
        elif kind == "e":
            events[name] = hcl.Exponential(rng.random())
        elif kind == "c":
            zone, place = rng.choice("xxy"), hcl.Place(1, number, number + 1)
            events[name] = hcl.Corrosion("external", place=place)
            rates = np.array([rng.random() * scale for scale in (0.01, 0.2, 1.5)])
            curves[place] = hcl.ZoneCurves(zone, weights[zone], np.outer(rates, np.arange(31)))
        else:
            node = rng.choice(networks[network := rng.choice(list(networks))].nodes)
            states = tuple(rng.sample(node.states, rng.randint(1, len(node.states) - 1)))
            events[name] = hcl.NetworkState(
                network, node.name, states, rng.random() * 2 if kind == "d" else None
            )
    events["house"] = hcl.House(rng.random() < 0.5)
    unused = list(events)
    kinds = ["and", "or", "or", "at_least", "transfer", *([] if coherent else ["not", "xor"])]
    while len(unused) > 1:
        kind = hcl.GateKind(rng.choice(kinds))
        inputs = rng.sample(unused, 1 if kind in ("not", "transfer") else rng.randint(2, min(4, len(unused))))
        if len(inputs) > 1 and rng.random() < 0.5:
            inputs = list(dict.fromkeys([*inputs, rng.choice(list(events))]))
        name = f"g{len(events)}"
        events[name] = hcl.Gate(kind, tuple(inputs), rng.randint(1, len(inputs)))
        unused = [*(each for each in unused if each not in inputs), name]
    events["top"] = hcl.Gate(hcl.GateKind.TRANSFER, (unused[0],))
    return hcl.Model(events=events, tops=("top",), networks=networks), lambda event: curves[event.place]


def _network_states(network):
    nodes = {node.name: node for node in network.nodes}
    found = []
    for indices in product(*(range(len(node.states)) for node in nodes.values())):
        at = dict(zip(nodes, indices, strict=True))
        if all(nodes[name].states[at[name]] == state for name, state in network.evidence.items()):
            found.append(
                (math.prod(n.table[tuple(at[p] for p in (*n.parents, n.name))] for n in nodes.values()), at)
            )
    return [(weight / sum(w for w, _ in found), at) for weight, at in found]


class Enumeration:
    def __init__(self, model, forecasts):
        self.model = model
        self.names = [
            name for name, each in model.events.items() if not isinstance(each, hcl.Gate | hcl.House)
        ]
        self.worlds = np.array(list(product([False, True], repeat=len(self.names))))
        self.weights = np.zeros(len(self.worlds))
        zones = {
            c.zone: c.weights
            for e in model.events.values()
            if isinstance(e, hcl.Corrosion)
            for c in [forecasts(e)]
        }
        shared = {name: _network_states(network) for name, network in model.networks.items()}
        shared |= {
            zone: list(zip(weights, range(len(weights)), strict=True)) for zone, weights in zones.items()
        }
        for combination in product(*shared.values()):
            state = {name: at for name, (_, at) in zip(shared, combination, strict=True)}
            chances = np.array([self._chance(model.events[name], state, forecasts) for name in self.names])
            given = np.where(self.worlds, chances, 1 - chances).prod(axis=1)
            self.weights += math.prod(weight for weight, _ in combination) * given

    def _chance(self, event, state, forecasts):
        if isinstance(event, hcl.Probability):
            return event.probability
        if isinstance(event, hcl.Exponential):
            return 1 - math.exp(-event.rate_per_year * YEARS)
        if isinstance(event, hcl.Corrosion):
            curves = forecasts(event)
            return 1 - math.exp(-curves.cumulative_hazards[state[curves.zone], int(YEARS)])
        [node] = [node for node in self.model.networks[event.network].nodes if node.name == event.node]
        at = state[event.network]
        if event.demands_per_year is None:
            return float(node.states[at[node.name]] in event.states)
        row = node.table[tuple(at[parent] for parent in node.parents)]
        each = sum(row[node.states.index(name)] for name in event.states)
        return 1 - math.exp(-event.demands_per_year * YEARS * each)

    def truth(self, name, forced=None):
        event = self.model.events[name]
        if forced and name in forced:
            return np.full(len(self.worlds), forced[name])
        if isinstance(event, hcl.House):
            return np.full(len(self.worlds), event.occurs)
        if not isinstance(event, hcl.Gate):
            return self.worlds[:, self.names.index(name)]
        count = sum(self.truth(each, forced).astype(int) for each in event.inputs)
        rules = {"and": count == len(event.inputs), "not": count == 0, "xor": count % 2 == 1}
        return rules.get(event.kind, count >= (event.minimum if event.kind == "at_least" else 1))

    def probability(self, *names, forced=None):
        return self.weights[np.all([self.truth(name, forced) for name in names], axis=0)].sum()

    def minimal_cut_sets(self, name):
        sets = [frozenset(np.array(self.names)[world].tolist()) for world in self.worlds[self.truth(name)]]
        known = set(sets)
        return {
            each
            for each in sets
            if not any(
                frozenset(part) in known for size in range(len(each)) for part in combinations(each, size)
            )
        }
