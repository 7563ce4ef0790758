"""Finds what is wrong with a model, and says where."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from pipewarden.engine.bayesnet import DynamicNetwork
from pipewarden.engine.errors import InputError
from pipewarden.engine.hcl._formulas import Formula, parse, references_in
from pipewarden.engine.hcl._model import (
    BayesianNetwork,
    CommonCause,
    CommonCauseModel,
    Corrosion,
    Event,
    EventSequence,
    Gate,
    GateKind,
    House,
    Model,
    NetworkState,
    Table,
    formulas_of,
)
from pipewarden.engine.hcl._ranges import range_faults
from pipewarden.engine.hcl._walks import CycleError, inputs_first

MOST_COMMON_CAUSE_EVENTS = 1_024


@dataclass(frozen=True)
class Problem:
    name: str  # of the event, parameter, group, network or sequence
    message: str


def require_valid(model: Model) -> None:
    if problems := find_problems(model):
        more = f" There are {len(problems) - 1:,} more problems." if len(problems) > 2 else ""
        raise InputError(" ".join(each.message for each in problems[: 1 if more else 2]) + more)


def find_problems(model: Model) -> list[Problem]:
    """Numbers are checked only once the structure is sound."""
    formula_faults = cache(lambda formula: list(_formula_faults(formula, model)))
    grouped = Counter(member for group in model.common_causes.values() for member in set(group.members))
    found = [
        Problem(name, f"{what} {name}: {fault}.")
        for what, faults_by_name in (
            ("Top event", ((top, ["it is not defined"]) for top in model.tops if top not in model.events)),
            ("Parameter", ((n, formula_faults(each.formula)) for n, each in model.parameters.items())),
            ("Event", ((n, _event_faults(each, model, formula_faults)) for n, each in model.events.items())),
            (
                "Common-cause group",
                ((n, _group_faults(each, model, grouped)) for n, each in model.common_causes.items()),
            ),
            ("Bayesian network", ((n, network_faults(each)) for n, each in model.networks.items())),
            ("Event sequence", ((n, _sequence_faults(each, model)) for n, each in model.sequences.items())),
        )
        for name, faults in faults_by_name
        for fault in faults
    ]
    sound = {n: each for n, each in model.parameters.items() if not formula_faults(each.formula)}
    gates = {name: event.inputs for name, event in model.events.items() if isinstance(event, Gate)}
    for inputs in (gates, {name: references_in(parse(each.formula)) for name, each in sound.items()}):
        try:
            inputs_first(inputs, defaultdict(tuple, inputs).__getitem__)
        except CycleError as cycle:
            found.append(Problem(cycle.names[0], str(cycle)))
    return found or [Problem(name, f"{what} {name}: {fault}.") for what, name, fault in range_faults(model)]


def _formula_faults(formula: Formula, model: Model) -> Iterator[str]:
    try:
        names = references_in(parse(formula))
    except InputError as error:
        yield str(error)
    else:
        yield from (f"the parameter {name} is not defined" for name in names if name not in model.parameters)


def _event_faults(
    event: Event, model: Model, formula_faults: Callable[[Formula], list[str]]
) -> Iterator[str]:
    for _, formula in formulas_of(event):
        yield from formula_faults(formula)
    match event:
        case Gate():
            yield from _gate_faults(event, model)
        case Table(years, probabilities):
            if not years or len(years) != len(probabilities):
                yield "its table needs one probability for each year"
            if not all(map(math.isfinite, years)) or any(a >= b for a, b in pairwise(years)):
                yield "the years of its table must rise"
            if not all(0 <= probability <= 1 for probability in probabilities):
                yield "the probabilities of its table must lie between 0 and 1"
        case Corrosion(side):
            if side not in ("internal", "external"):
                yield "its side must be internal or external"
            if event.place is None or not event.place.start_m < event.place.end_m:
                yield "corrosion needs a stretch of pipe"
        case NetworkState():
            yield from _state_faults(event, model)


def _gate_faults(gate: Gate, model: Model) -> Iterator[str]:
    yield from (f"its input {name} is not defined" for name in gate.inputs if name not in model.events)
    count = len(gate.inputs)
    if gate.kind in (GateKind.NOT, GateKind.TRANSFER):
        if count != 1:
            yield f"a {gate.kind.upper()} gate takes one input, not {count}"
    elif not count:
        yield "the gate has no input"
    elif gate.kind == GateKind.AT_LEAST and not 1 <= (gate.minimum or 0) <= count:
        yield f"with {count} inputs, the number that must occur lies between 1 and {count}"
    if gate.kind in (GateKind.AT_LEAST, GateKind.XOR):
        yield from (f"it counts {name} twice" for name in _repeated(gate.inputs))


def _repeated(names: Iterable[str]) -> list[str]:
    return [name for name, count in Counter(names).items() if count > 1]


def _state_faults(event: NetworkState, model: Model) -> Iterator[str]:
    if event.repair_hours is not None and event.demands_per_year is None:
        yield "a repair time needs demands per year"
    if event.network not in model.networks:
        yield f"the Bayesian network {event.network} is not defined"
    elif not (node := next((n for n in model.networks[event.network].nodes if n.name == event.node), None)):
        yield f"the Bayesian network {event.network} has no node {event.node}"
    elif not event.states:
        yield "it names no state"
    else:
        yield from (f"{node.name} has no state {each}" for each in event.states if each not in node.states)


def _group_faults(group: CommonCause, model: Model, grouped: Counter[str]) -> Iterator[str]:
    count, factors = len(group.members), len(group.factors)
    if count < 2 or _repeated(group.members):
        yield "it needs two or more different members"
    for name in group.members:
        if name not in model.events:
            yield f"its member {name} is not defined"
        elif isinstance(model.events[name], Gate | House | Corrosion | NetworkState):
            yield f"its member {name} must be a basic event with a probability of its own"
        elif grouped[name] > 1:
            yield f"its member {name} is in another group too"
    for factor in group.factors:
        yield from _formula_faults(factor, model)
    is_greek = group.model == CommonCauseModel.MULTIPLE_GREEK
    most = 1 if group.model == CommonCauseModel.BETA else count - is_greek
    if not 1 <= factors <= most:
        yield f"with {count} members, its model takes 1{f' to {most}' * (most > 1)} factors, not {factors}"
    elif sum(math.comb(count, size + 1) for size in range(factors + is_greek)) > MOST_COMMON_CAUSE_EVENTS:
        yield f"it would make more than {MOST_COMMON_CAUSE_EVENTS:,} events; use the beta model"


def network_faults(network: BayesianNetwork) -> Iterator[str]:
    nodes = {node.name: node for node in network.nodes}
    faults = [f"it has two nodes named {name}" for name in _repeated(node.name for node in network.nodes)]
    for node in network.nodes:
        faults += (
            f"{node.name}'s parent {name} is not defined" for name in node.parents if name not in nodes
        )
        if not node.states or _repeated(node.states) or _repeated(node.parents):
            faults.append(f"{node.name} needs one or more states, and no state or parent twice")
    for name, state in network.evidence.items():
        if name not in nodes or state not in nodes[name].states:
            faults.append(f"the evidence {name} = {state} is no state of a node")
    if not faults:
        try:
            DynamicNetwork([[nodes[name] for name in inputs_first(nodes, lambda name: nodes[name].parents)]])
        except InputError as error:
            faults.append(_as_clause(error))
    yield from faults


def _as_clause(error: InputError) -> str:
    return str(error)[0].lower() + str(error)[1:].removesuffix(".")


def _sequence_faults(sequence: EventSequence, model: Model) -> Iterator[str]:
    branches = sequence.branches
    for name in (sequence.initiator, *(branch.event for branch in branches.values())):
        if name not in model.events:
            yield f"the event {name} is not defined"
    yield from (
        f"{name} is both a branch and an end state" for name in branches if name in sequence.end_states
    )
    onward = {name: (branch.yes, branch.no) for name, branch in branches.items()}
    for name in (sequence.start, *(target for targets in onward.values() for target in targets)):
        if name not in branches and name not in sequence.end_states:
            yield f"it leads to {name}, which is no branch or end state"
    try:
        inputs_first(onward, lambda name: onward.get(name, ()))
    except CycleError as cycle:
        yield _as_clause(cycle)
