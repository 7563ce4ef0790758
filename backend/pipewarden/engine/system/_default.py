"""Generates the default model of a network (Chalgham 3.2). Names come from ids and measures, so they last."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from pipewarden.engine.hcl import (
    BudgetError,
    Corrosion,
    Event,
    Exponential,
    Gate,
    GateKind,
    Model,
    NetworkState,
    Place,
    Probability,
    Repairable,
    Weibull,
)
from pipewarden.engine.system import _human, _segments
from pipewarden.engine.system._assumptions import (
    COMPRESSOR_PARTS,
    PIPE_CAUSES,
    Form,
    Rates,
    default_parameters,
)
from pipewarden.engine.system._layout import Equipment, Line, Phase, Stretch, corridors, spared_stations
from pipewarden.engine.system._release import RELEASE_EVENTS, release_sequence
from pipewarden.engine.system._segments import Span

CONTAINMENT, DELIVERY, SYSTEM_FAILURE = "loss_of_containment", "loss_of_delivery", "system_failure"
MOST_SEGMENTS = 20_000  # with more, the tree has one for each correlation zone
MOST_EVENTS = 200_000  # with gates; bounds the memory of a job, and of a step in the editor
GENERATED_NAME = re.compile(r"(line|asset)\d+(_|$)")

_SIDES = ("internal", "external")
_PIPE_REPAIR = "pipe_repair_hours"


def line_gate(line_id: int) -> str:
    """The gate that stands for one line under the first top event."""
    return f"line{line_id}"


def require_room(event_count: int) -> None:
    if event_count > MOST_EVENTS:
        raise BudgetError(
            f"This network is too large for one system model, which holds at most {MOST_EVENTS:,} events and "
            f"gates. Import it as several networks. Its corrosion forecast is not affected."
        )


def fewest_events(line_count: int, zone_count: int) -> int:
    """In any form: a segment's gate and causes for each zone, and the gates of a line and its phase."""
    return 4 * line_count + (1 + len(_SIDES) + len(PIPE_CAUSES)) * zone_count


def default_model(
    lines: Sequence[Line], form: Form = Form.STANDARD, rates: Rates = Rates.PHMSA, pinned: Iterable[str] = ()
) -> Model:
    """Of the assessed pipe. Segments that `pinned` names are kept whole."""
    pins, by_zone = _segments.pinned_by(pinned), sum(len(line.assessed_m) for line in lines) > MOST_SEGMENTS
    spans: dict[tuple[int, int], list[Span]] = defaultdict(list)
    for line in lines:
        starts_m = [phase.start_m for phase in line.phases]
        for span in _segments.cut(line, pins.get(line.id, ()), by_zone=by_zone):
            spans[line.id, line.phases[max(bisect_right(starts_m, sum(span) / 2) - 1, 0)].key].append(span)
    lines = [replace(line, phases=tuple(p for p in line.phases if spans[line.id, p.key])) for line in lines]
    return _Generator([line for line in lines if line.phases], spans, form, rates).model()


class _Generator:
    def __init__(
        self, lines: list[Line], spans: Mapping[tuple[int, int], list[Span]], form: Form, rates: Rates
    ) -> None:
        self._lines, self._spans, self._form, self._rates = lines, spans, form, rates
        self._events: dict[str, Event] = {}

    def model(self) -> Model:
        parameters, networks = default_parameters(self._form, self._rates), _human.human_networks()
        if not self._lines:
            return Model(events={}, parameters=parameters, networks=networks)
        failures = [self._line(line, "", [self._phase(line, p) for p in line.phases]) for line in self._lines]
        if self._form == Form.PAPER:
            top = self._any(SYSTEM_FAILURE, "System failure", None, failures)
            return Model(events=self._events, tops=(top,), parameters=parameters, networks=networks)
        return Model(
            tops=(self._any(CONTAINMENT, "Loss of containment", None, failures), self._delivery()),
            events=self._events | RELEASE_EVENTS,
            parameters=parameters,
            networks=networks,
            sequences={"release": release_sequence(CONTAINMENT)},
        )

    def _add(self, name: str, event: Event) -> str:
        self._events[name] = event
        require_room(len(self._events))
        return name

    def _any(self, name: str, label: str, place: Place | None, inputs: Iterable[str]) -> str:
        return self._add(name, Gate(GateKind.OR, tuple(inputs), label=label, place=place))

    def _line(self, line: Line, suffix: str, phases: list[str]) -> str:
        place = Place(line.id, line.phases[0].start_m, line.phases[-1].end_m)
        return self._any(line_gate(line.id) + suffix, line.name, place, phases)

    def _length_km(self, line: Line, phase: Phase) -> float:
        return sum(end_m - start_m for start_m, end_m in self._spans[line.id, phase.key]) / 1000

    def _rate(self, cause: str, length_km: float, phase: Phase) -> str:
        if self._rates == Rates.KERN_RIVER and cause in PIPE_CAUSES:
            return f"{cause}_per_phase * {_share(length_km, phase)}"
        return f"{cause}_per_km_year * {length_km:.10g}"

    def _phase(self, line: Line, phase: Phase) -> str:
        name, place, length_km = _name(line, phase), _place(line, phase), self._length_km(line, phase)
        segments = [self._segment(line, phase, span) for span in self._spans[line.id, phase.key]]
        inputs = [self._any(f"{name}_pipe", "Pipe fails", place, segments)]
        leaks = self._rate("equipment", length_km / max(len(phase.valves), 1), phase)
        valves = [
            self._add(f"asset{v.id}_leak", Exponential(leaks, label=f"{v.name} leaks", place=_at(line, v)))
            for v in phase.valves
        ] or [self._add(f"{name}_equipment", Exponential(leaks, label="Valve or fitting leaks", place=place))]
        if self._form == Form.PAPER:
            inputs += [self._station(line, station, None) for station in phase.stations]
            valves += [self._blocked(line, valve, None) for valve in phase.valves]
        other = Exponential(self._rate("other", length_km, phase), label="Other causes", place=place)
        inputs += [
            self._any(f"{name}_valves", "Valve fails", place, valves),
            *self._errors(line, phase, None),
        ]
        return self._any(name, phase.name, place, [*inputs, self._add(f"{name}_other", other)])

    def _segment(self, line: Line, phase: Phase, span: Span) -> str:
        name, place, length_km = (
            _segments.segment_name(line.id, span),
            Place(line.id, *span),
            (span[1] - span[0]) / 1000,
        )
        inputs = [self._corrosion(f"{name}_{side}_corrosion", side, place, None) for side in _SIDES]
        for cause, label in PIPE_CAUSES.items():
            event: Event = Exponential(self._rate(cause, length_km, phase), label=label, place=place)
            if (self._form, self._rates) == (Form.PAPER, Rates.KERN_RIVER):
                formula = f"1 - max(1 - {cause}_per_phase, 0) ** {_share(length_km, phase)}"
                event = Probability(formula, label=label, place=place)
            inputs.append(self._add(f"{name}_{cause}", event))
        return self._any(name, "Segment fails", place, inputs)

    def _corrosion(self, name: str, side: str, place: Place, repair: str | None) -> str:
        label = f"Down for {side} corrosion" if repair else f"{side.capitalize()} corrosion"
        return self._add(name, Corrosion(side, repair, label=label, place=place))

    def _errors(self, line: Line, phase: Phase, repair: str | None) -> Iterator[str]:
        for key, network in _human.human_networks().items():
            tasks = f"{key}_tasks_per_km_year * {self._length_km(line, phase):.10g}"
            event = NetworkState(
                key,
                _human.ERROR_NODE,
                _human.ERROR_STATES,
                tasks,
                repair,
                label=network.label,
                place=_place(line, phase),
            )
            yield self._add(f"{_name(line, phase)}_{key}_error{'_outage' * bool(repair)}", event)

    def _station(self, line: Line, station: Equipment, repair: str | None) -> str:
        name, place, parts = f"asset{station.id}", _at(line, station), []
        for part, (label, _) in COMPRESSOR_PARTS.items():
            scale = f"compressor_life_years / {part}_share ** (1 / compressor_shape)"
            event = _worn(
                station, scale, "compressor_shape", repair, f"{station.name}: {label.lower()}", place
            )
            parts.append(self._add(f"{name}_{part}", event))
        return self._any(name, f"{station.name} compressor {'is down' if repair else 'fails'}", place, parts)

    def _blocked(self, line: Line, valve: Equipment, repair: str | None) -> str:
        event = _worn(
            valve,
            "valve_life_years",
            "valve_shape",
            repair,
            f"{valve.name} blocks the line",
            _at(line, valve),
        )
        return self._add(f"asset{valve.id}_blocked", event)

    def _delivery(self) -> str:
        instead: dict[tuple[int, int], str] = {}
        spared: set[int] = set()
        for corridor in corridors(self._lines):
            spared |= spared_stations(corridor)
            gate = self._corridor(corridor, spared)
            instead |= {(line.id, phase.key): gate for line, phases in corridor for phase in phases}
        gates = []
        for line in self._lines:
            phases = []
            for phase in line.phases:
                gate = instead.get((line.id, phase.key), "")
                inputs = [self._station_down(line, each) for each in phase.stations if each.id not in spared]
                # One control room and one crew serve parallel lines, so their errors are not made redundant.
                inputs += [gate or self._pipe_down(line, phase), *self._errors(line, phase, _PIPE_REPAIR)]
                phases.append(
                    self._any(f"{_name(line, phase)}_delivery", phase.name, _place(line, phase), inputs)
                )
            gates.append(self._line(line, "_delivery", phases))
        return self._any(DELIVERY, "Loss of delivery", None, gates)

    def _corridor(self, corridor: list[Stretch], spared: set[int]) -> str:
        downs = []
        for line, phases in corridor:
            inputs = [
                self._station_down(line, each) for p in phases for each in p.stations if each.id in spared
            ]
            inputs += [self._pipe_down(line, phase) for phase in phases]
            place = Place(line.id, phases[0].start_m, phases[-1].end_m)
            downs.append(self._any(f"{_name(line, phases[0])}_down", f"{line.name} is down", place, inputs))
        gate = Gate(
            GateKind.AND, tuple(downs), label="Parallel lines are down", place=self._events[downs[0]].place
        )
        return self._add(f"{_name(corridor[0][0], corridor[0][1][0])}_parallel", gate)

    def _station_down(self, line: Line, station: Equipment) -> str:
        return self._station(line, station, "compressor_repair_hours")

    def _pipe_down(self, line: Line, phase: Phase) -> str:
        name, place, length_km = _name(line, phase), _place(line, phase), self._length_km(line, phase)
        inputs = [self._blocked(line, valve, "valve_repair_hours") for valve in phase.valves]
        for cause, label in (PIPE_CAUSES | {"equipment": "A leaking valve", "other": "Other causes"}).items():
            rate = self._rate(cause, length_km, phase)
            event = Repairable(rate, _PIPE_REPAIR, label=f"Down for {label.lower()}", place=place)
            inputs.append(self._add(f"{name}_{cause}_outage", event))
        corroded = []
        for zone, group in groupby(self._spans[line.id, phase.key], lambda span: _segments.zone_of(span[0])):
            spans, prefix = list(group), f"{name}_zone{zone}".replace("-", "n")
            stretch = Place(line.id, spans[0][0], spans[-1][1])
            corroded += [
                self._corrosion(f"{prefix}_{side}_outage", side, stretch, _PIPE_REPAIR) for side in _SIDES
            ]
        inputs.append(self._any(f"{name}_corrosion_outage", "Down for corrosion", place, corroded))
        return self._any(f"{name}_pipe_outage", "Pipe or valve is down", place, inputs)


def _name(line: Line, phase: Phase) -> str:
    return f"line{line.id}_phase{phase.key}"


def _place(line: Line, phase: Phase) -> Place:
    return Place(line.id, phase.start_m, phase.end_m)


def _at(line: Line, unit: Equipment) -> Place:
    return Place(line.id, unit.measure_m, unit.measure_m)


def _share(length_km: float, phase: Phase) -> str:
    return f"{1000 * length_km / (phase.end_m - phase.start_m):.10g}"


def _worn(unit: Equipment, scale: str, shape: str, repair: str | None, label: str, place: Place) -> Weibull:
    """Ageing faster is the same as a shorter life, on a clock that has run for less time."""
    faster = f" / {unit.ageing:.4g}" * (f"{unit.ageing:.4g}" != "1")
    return Weibull(
        scale + faster, shape, round(unit.worn_years / unit.ageing, 2), repair, label=label, place=place
    )
