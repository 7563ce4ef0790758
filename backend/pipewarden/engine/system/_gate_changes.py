"""Changes to generated gates, and how they follow a network whose phases are cut anew."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace

from pipewarden.engine.hcl import Event, Gate, GateKind, House, Place, Problem
from pipewarden.engine.system._default import GENERATED_NAME

_PHASE = re.compile(r"phase\d+")
_SAME_PLACE_M = 1.0


@dataclass(frozen=True, kw_only=True)
class GateChange:
    """To a generated gate, whose other inputs go on following the network. None leaves a field as it is."""

    kind: GateKind | None = None
    minimum: int | None = None
    label: str | None = None
    added: tuple[str, ...] = ()
    removed: tuple[str, ...] = ()
    place: Place | None = None  # of the gate when the change was saved


def _role(name: str) -> str:
    return _PHASE.sub("phase", name)


def has_moved(name: str, was: Place | None, now: Place | None) -> bool:
    """Whether something of a phase covers other pipe than it did."""
    if was is None or now is None or not (GENERATED_NAME.match(name) and _PHASE.search(name)):
        return False
    return max(abs(was.start_m - now.start_m), abs(was.end_m - now.end_m)) > _SAME_PLACE_M


def with_heirs(changes: Mapping[str, GateChange], generated: Mapping[str, Event]) -> dict[str, GateChange]:
    """Where a phase was divided, the new parts get its logic and its removals. Additions are not doubled."""
    found = dict(changes)
    for name, change in changes.items():
        was = change.place
        if was is None or name not in generated or not has_moved(name, was, generated[name].place):
            continue
        removed, role = set(map(_role, change.removed)), _role(name)
        for other, gate in generated.items():
            if not isinstance(gate, Gate) or other in found or not gate.place or _role(other) != role:
                continue
            if was.start_m < (gate.place.start_m + gate.place.end_m) / 2 < was.end_m:
                out = tuple(each for each in gate.inputs if _role(each) in removed)
                found[other] = replace(change, label=None, added=(), removed=out, place=gate.place)
    return found


def apply(events: dict[str, Event], changes: Mapping[str, GateChange]) -> list[Problem]:
    # A segment or a valve may have moved to a new phase, and must stay out of the like gate there.
    moved: dict[str, set[str]] = defaultdict(set)
    for name, change in changes.items():
        moved[_role(name)].update(each for each in change.removed if re.match(r"asset\d|line\d+_m", each))
    touched = {name: change.place is not None for name, change in changes.items()}
    for name, event in list(events.items()) if any(moved.values()) else ():
        if isinstance(event, Gate) and GENERATED_NAME.match(name) and (out := moved.get(_role(name))):
            events[name] = replace(event, inputs=tuple(each for each in event.inputs if each not in out))
            touched.setdefault(name, True)
    warnings = []
    for name, was_saved in touched.items():
        if not isinstance(gate := events.get(name), Gate):
            fate = "is not in the generated model now. Its changes are kept, and not applied"
        else:
            changed = _changed(gate, changes.get(name, GateChange()))
            # A change that is being made is refused if it does not fit. A saved one must not end all results.
            events[name], fate = _made_to_fit(changed, gate.kind) if was_saved else (changed, "")
        warnings += [Problem(name, f"The gate {name} {fate}.")] * bool(fate)
    return warnings


def _changed(gate: Gate, change: GateChange) -> Gate:
    kept = (each for each in gate.inputs if each not in change.removed)
    return replace(
        gate,
        kind=change.kind or gate.kind,
        minimum=gate.minimum if change.minimum is None else change.minimum,
        label=gate.label if change.label is None else change.label,
        inputs=tuple(dict.fromkeys((*kept, *change.added))),
    )


def _made_to_fit(gate: Gate, generated_kind: GateKind) -> tuple[Event, str]:
    count = len(gate.inputs)
    if not count:
        return House(False, label=gate.label, place=gate.place), "has no input, and is taken not to occur"
    if gate.kind == GateKind.AT_LEAST and (gate.minimum or 0) > count:
        return replace(gate, minimum=count), f"has only {count} inputs, and occurs if all of them do"
    if gate.kind in (GateKind.NOT, GateKind.TRANSFER) and count > 1:
        return replace(gate, kind=generated_kind), f"has {count} inputs, and keeps its generated kind"
    return gate, ""
