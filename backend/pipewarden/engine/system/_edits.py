"""A user's changes, kept apart from the default model so that they outlive each regeneration of it."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from pipewarden.engine.hcl import (
    BayesianNetwork,
    CommonCause,
    Event,
    EventSequence,
    Gate,
    GateKind,
    House,
    Model,
    Parameter,
    Problem,
)
from pipewarden.engine.hcl._walks import reachable
from pipewarden.engine.system._assumptions import Form, Rates
from pipewarden.engine.system._default import GENERATED_NAME, default_model
from pipewarden.engine.system._layout import Line


@dataclass(frozen=True, kw_only=True)
class GateChange:
    """To a generated gate, whose other inputs go on following the network. None leaves a field as it is."""

    kind: GateKind | None = None
    minimum: int | None = None
    label: str | None = None
    added: tuple[str, ...] = ()
    removed: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True, eq=False)
class Edits:
    """An entry with a generated name replaces the generated one. A sequence of None removes it."""

    form: Form = Form.STANDARD
    rates: Rates = Rates.PHMSA
    events: Mapping[str, Event] = field(default_factory=dict)
    gate_changes: Mapping[str, GateChange] = field(default_factory=dict)
    tops: tuple[str, ...] = ()  # beside the generated ones
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    common_causes: Mapping[str, CommonCause] = field(default_factory=dict)
    networks: Mapping[str, BayesianNetwork] = field(default_factory=dict)
    sequences: Mapping[str, EventSequence | None] = field(default_factory=dict)

    def uses(self) -> Iterator[str]:
        """The events that the edits need to exist."""
        yield from self.tops
        for event in self.events.values():
            yield from event.inputs if isinstance(event, Gate) else ()
        for change in self.gate_changes.values():
            yield from change.added
        for group in self.common_causes.values():
            yield from group.members
        for sequence in filter(None, self.sequences.values()):
            yield from (sequence.initiator, *(branch.event for branch in sequence.branches.values()))


@dataclass(frozen=True, kw_only=True, eq=False)
class EditedModel:
    model: Model
    generated: Model
    warnings: list[Problem]  # of edits that the network has left behind


def edited_model(lines: Sequence[Line], edits: Edits) -> EditedModel:
    removed = [name for change in edits.gate_changes.values() for name in change.removed]
    named = [*edits.events, *edits.gate_changes, *removed, *edits.uses()]
    generated = default_model(lines, edits.form, edits.rates, named)
    events, warnings = {**generated.events, **edits.events}, list[Problem]()
    _change_gates(events, edits.gate_changes, warnings)
    gone = [name for name in dict.fromkeys(edits.uses()) if name not in events and GENERATED_NAME.match(name)]
    for name in gone:
        events[name] = House(False, label="No longer in the network")
        warnings.append(Problem(name, f"{name} is no longer in the network, and is taken not to occur."))
    groups = {}
    for name, group in edits.common_causes.items():
        if set(group.members).isdisjoint(gone):
            groups[name] = group
        else:
            warnings.append(
                Problem(name, f"The common-cause group {name} has lost a member, and is not applied.")
            )
    model = Model(
        events=events,
        tops=tuple(dict.fromkeys((*generated.tops, *edits.tops))),
        parameters={**generated.parameters, **edits.parameters},
        common_causes=groups,
        networks={**generated.networks, **edits.networks},
        sequences={name: each for name, each in {**generated.sequences, **edits.sequences}.items() if each},
    )
    return EditedModel(model=model, generated=generated, warnings=warnings + _unused(model, generated, edits))


def _change_gates(
    events: dict[str, Event], changes: Mapping[str, GateChange], warnings: list[Problem]
) -> None:
    # A segment or a valve may have moved to a new phase, and must stay out of the like gate there.
    removed: dict[str, set[str]] = defaultdict(set)
    for name, change in changes.items():
        moves = [each for each in change.removed if re.match(r"asset\d|line\d+_m", each)]
        removed[_role(name)].update(moves)
    for name, event in list(events.items()) if any(removed.values()) else ():
        if isinstance(event, Gate) and GENERATED_NAME.match(name) and (out := removed.get(_role(name))):
            events[name] = replace(event, inputs=tuple(each for each in event.inputs if each not in out))
    for name, change in changes.items():
        if not isinstance(gate := events.get(name), Gate):
            message = (
                f"The gate {name} is not in the generated model now. Its changes are kept, and not applied."
            )
            warnings.append(Problem(name, message))
            continue
        kept = (each for each in gate.inputs if each not in change.removed)
        events[name] = replace(
            gate,
            kind=change.kind or gate.kind,
            minimum=gate.minimum if change.minimum is None else change.minimum,
            label=gate.label if change.label is None else change.label,
            inputs=tuple(dict.fromkeys((*kept, *change.added))),
        )


def _role(gate: str) -> str:
    return re.sub(r"phase\d+", "phase", gate)


def roots_of(model: Model) -> list[str]:
    """The top events, and what the event sequences ask."""
    asked = (branch.event for sequence in model.sequences.values() for branch in sequence.branches.values())
    return list(dict.fromkeys((*model.tops, *(each.initiator for each in model.sequences.values()), *asked)))


def _unused(model: Model, generated: Model, edits: Edits) -> list[Problem]:
    if not edits.events:
        return []
    used = reachable(roots_of(model), lambda name: getattr(model.events.get(name), "inputs", ()))
    below = {name for event in edits.events.values() if isinstance(event, Gate) for name in event.inputs}
    return [
        Problem(name, f"{event.label or name} is under no top event or sequence, and has no effect.")
        for name, event in edits.events.items()
        if name not in used and name not in below and name not in generated.events
    ]
