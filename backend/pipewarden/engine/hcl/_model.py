"""A Hybrid Causal Logic model: event sequences over fault trees over Bayesian networks.

Time runs in years from now, when everything works. An event with `repair_hours` is the state of being down
at that time. Without it, an event is having failed at least once by then.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, fields
from enum import StrEnum
from functools import cache

from pipewarden.engine._arrays import Array
from pipewarden.engine.bayesnet import Node
from pipewarden.engine.hcl._formulas import Formula


@dataclass(frozen=True, slots=True)
class Place:
    pipeline: int
    start_m: float
    end_m: float


@dataclass(frozen=True, kw_only=True, slots=True)
class Event:
    """Anything in a fault tree: a gate, a house event or a basic event."""

    label: str = ""
    place: Place | None = None


class GateKind(StrEnum):
    AND = "and"
    OR = "or"
    AT_LEAST = "at_least"
    NOT = "not"
    XOR = "xor"  # an odd number of its inputs
    TRANSFER = "transfer"  # stands for its one input


@dataclass(frozen=True, slots=True)
class Gate(Event):
    kind: GateKind
    inputs: tuple[str, ...]
    minimum: int | None = None


@dataclass(frozen=True, slots=True)
class House(Event):
    occurs: bool


@dataclass(frozen=True, slots=True)
class Probability(Event):
    """A constant, a distribution, or any formula of time."""

    probability: Formula


@dataclass(frozen=True, slots=True)
class Exponential(Event):
    rate_per_year: Formula


@dataclass(frozen=True, slots=True)
class Repairable(Event):
    rate_per_year: Formula
    repair_hours: Formula


@dataclass(frozen=True, slots=True)
class Weibull(Event):
    """It has lasted to `age_years`. A repair leaves it as old as it was."""

    scale_years: Formula
    shape: Formula
    age_years: Formula = 0.0
    repair_hours: Formula | None = None


@dataclass(frozen=True, slots=True)
class Table(Event):
    """Straight between its points, and level beyond them."""

    years: tuple[float, ...]
    probabilities: tuple[float, ...]


@dataclass(frozen=True, slots=True)
class Corrosion(Event):
    """A leak or burst in its `place`, by the corrosion forecast."""

    side: str
    repair_hours: Formula | None = None


@dataclass(frozen=True, slots=True)
class NetworkState(Event):
    """A node of a Bayesian network is in one of `states`.

    With `demands_per_year`, each demand draws the node afresh, while its parents keep their states.
    """

    network: str
    node: str
    states: tuple[str, ...]
    demands_per_year: Formula | None = None
    repair_hours: Formula | None = None


@cache
def _formula_fields(kind: type) -> list[str]:
    return [each.name for each in fields(kind) if each.type in (Formula, Formula | None)]


def formulas_of(event: Event) -> Iterator[tuple[str, Formula]]:
    """By the name of their field."""
    kind: type = type(event)
    for name in _formula_fields(kind):
        if (formula := getattr(event, name)) is not None:
            yield name, formula


@dataclass(frozen=True, slots=True)
class Parameter:
    """A named formula. A sample draws it once for all that use it."""

    formula: Formula
    note: str = ""


class CommonCauseModel(StrEnum):
    BETA = "beta"
    MULTIPLE_GREEK = "multiple_greek"
    ALPHA = "alpha"
    PHI = "phi"


@dataclass(frozen=True)
class CommonCause:
    """Splits each member's probability into failing alone and failing with others.

    Beta has one factor. The multiple Greek letters start at two failures, and alpha and phi at one.
    """

    model: CommonCauseModel
    members: tuple[str, ...]
    factors: tuple[Formula, ...]
    label: str = ""


@dataclass(frozen=True, eq=False)
class BayesianNetwork:
    nodes: tuple[Node, ...]
    evidence: Mapping[str, str] = field(default_factory=dict)
    label: str = ""


@dataclass(frozen=True)
class Branch:
    """Asks whether an event occurs. `yes` and `no` each name a branch or an end state."""

    event: str
    yes: str
    no: str
    label: str = ""


@dataclass(frozen=True, kw_only=True)
class EndState:
    """A consequence of None has not been estimated."""

    label: str = ""
    cost_usd: float | None = None
    outage_days: float | None = None
    casualties: float | None = None


@dataclass(frozen=True, kw_only=True)
class EventSequence:
    initiator: str
    start: str
    branches: Mapping[str, Branch]
    end_states: Mapping[str, EndState]
    label: str = ""


@dataclass(frozen=True, kw_only=True, eq=False)
class Model:
    events: Mapping[str, Event]
    tops: tuple[str, ...] = ()
    parameters: Mapping[str, Parameter] = field(default_factory=dict)
    common_causes: Mapping[str, CommonCause] = field(default_factory=dict)
    networks: Mapping[str, BayesianNetwork] = field(default_factory=dict)
    sequences: Mapping[str, EventSequence] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class ZoneCurves:
    """A corrosion event's forecast. Events of one zone are independent only given its rate multiplier."""

    zone: str
    weights: Array  # of each state of the multiplier
    cumulative_hazards: Array  # a row for each state, and a column for each whole year from 0
