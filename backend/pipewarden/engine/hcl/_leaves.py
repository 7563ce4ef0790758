"""Basic events in the one form that the solver reads, and common-cause groups expanded into them."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from itertools import combinations
from typing import Self

from pipewarden.engine._arrays import Array
from pipewarden.engine.hcl._formulas import YEARS, Expression, Formula, Reference, call, parse
from pipewarden.engine.hcl._functions import HOURS_PER_YEAR
from pipewarden.engine.hcl._model import (
    CommonCause,
    CommonCauseModel,
    Corrosion,
    Event,
    Exponential,
    NetworkState,
    Probability,
    Repairable,
    Table,
    Weibull,
)

GIVEN = Reference(" given")
"""What the event's network, table or forecast says. The space keeps it apart from any parameter."""
_OF_EVENT = " event "
_LEAST = 1e-12  # of what a sample must keep above zero


class Form(Enum):
    PROBABILITY = auto()
    HAZARD = auto()  # minus ln of the probability of not occurring
    RATE = auto()  # the hazard per year


@dataclass(frozen=True, eq=False)
class SharedStates:
    name: str
    weights: Array
    is_sampled: bool = False  # it stands for what is not known, so each sample draws one state


@dataclass(slots=True, eq=False)
class Leaf:
    name: str
    event: Event
    form: Form
    expression: Expression
    shared: SharedStates | None = None
    given: Array | None = None  # a row for each shared state

    @classmethod
    def of(cls, name: str, event: Event) -> Self:
        return cls(name, event, *_expression(event))

    @property
    def probability(self) -> Expression:
        if self.form is Form.PROBABILITY:
            return self.expression
        return call("exponential", self.expression, YEARS if self.form is Form.RATE else 1.0)


def _expression(event: Event) -> tuple[Form, Expression]:
    match event:
        case Exponential(rate):
            return Form.RATE, parse(rate)
        case Corrosion(repair_hours=repair_hours):
            return (Form.HAZARD, GIVEN) if repair_hours is None else _down(GIVEN, repair_hours)
        case Repairable(rate, repair_hours):
            return _down(parse(rate), repair_hours)
        case Probability(probability):
            return Form.PROBABILITY, parse(probability)
        case Table() | NetworkState(demands_per_year=None):
            return Form.PROBABILITY, GIVEN
        case NetworkState(demands_per_year=str() | float() | int() as demands, repair_hours=repair_hours):
            errors = call("mul", parse(demands), GIVEN)
            return (Form.RATE, errors) if repair_hours is None else _down(errors, repair_hours)
        case Weibull():
            return _weibull(event)
    raise TypeError(f"{type(event).__name__} is no basic event.")


def _down(rate_per_year: Expression, repair_hours: Formula) -> tuple[Form, Expression]:
    repairs_per_year = call("div", HOURS_PER_YEAR, call("max", _LEAST, parse(repair_hours)))
    return Form.PROBABILITY, call("glm", 0.0, rate_per_year, repairs_per_year, YEARS)


def _weibull(event: Weibull) -> tuple[Form, Expression]:
    scale, shape, age = (parse(each) for each in (event.scale_years, event.shape, event.age_years))
    scale = call("max", _LEAST, scale)
    now, then = call("div", age, scale), call("div", call("add", age, YEARS), scale)
    if event.repair_hours is None:
        return Form.HAZARD, call("sub", call("pow", then, shape), call("pow", now, shape))
    # A shape below 1 has an infinite rate at age zero.
    ageing = call("pow", call("max", then, _LEAST), call("sub", shape, 1.0))
    return _down(call("mul", call("div", shape, scale), ageing), event.repair_hours)


def reference_to(event: str) -> Reference:
    """The probability of a basic event, for use in another's formula."""
    return Reference(_OF_EVENT + event)


def event_behind(reference: str) -> str | None:
    return reference.removeprefix(_OF_EVENT) if reference.startswith(_OF_EVENT) else None


def factor_name(group: str, index: int) -> str:
    return f" factor {index} {group}"


def factor_behind(reference: str) -> tuple[str, int]:
    _, index, group = reference.lstrip().split(" ", 2)
    return group, int(index)


def expand(
    name: str, group: CommonCause, events: Mapping[str, Event]
) -> Iterator[tuple[Leaf, tuple[str, ...]]]:
    """The independent causes, each with the members that it fails.

    A shared cause takes its fraction of the least likely of its members, and each member's own cause the
    rest of its probability. With equal members those are the textbook models.
    """
    taken: dict[str, list[Expression]] = {member: [] for member in group.members}
    for size, fraction in _fractions(name, group).items():
        for members in combinations(group.members, size):
            probability = call("mul", fraction, call("min", *map(reference_to, members)))
            label = f"{group.label or name}: common cause of {', '.join(members)}"
            described = Event(label=label, place=events[members[0]].place)
            yield Leaf(f"{name}[{' '.join(members)}]", described, Form.PROBABILITY, probability), members
            for member in members:
                taken[member].append(probability)
    for member, shared in taken.items():
        alone = call("max", 0.0, call("sub", reference_to(member), 0.0, *shared))
        if group.model == CommonCauseModel.PHI:
            alone = call("mul", Reference(factor_name(name, 0)), reference_to(member))
        yield Leaf(member, events[member], Form.PROBABILITY, alone), (member,)


def _fractions(name: str, group: CommonCause) -> dict[int, Expression]:
    """By number of members, the part of a member's probability that each such set has (NUREG/CR-5485)."""
    factors = [Reference(factor_name(name, index)) for index in range(len(group.factors))]
    count = len(group.members)
    shares: dict[int, Expression] = {}
    match group.model:
        case CommonCauseModel.BETA:
            return {count: factors[0]}
        case CommonCauseModel.PHI:  # as in SCRAM, each set has its factor whole
            return dict(enumerate(factors[1:], 2))
        case CommonCauseModel.MULTIPLE_GREEK:
            for size in range(2, len(factors) + 2):
                no_more = [call("sub", 1.0, factor) for factor in factors[size - 1 : size]]
                shares[size] = call("mul", *factors[: size - 1], *no_more)
        case CommonCauseModel.ALPHA:
            weighted = [call("mul", float(size), factor) for size, factor in enumerate(factors, 1)]
            shares = {
                size: call("div", each, call("add", *weighted)) for size, each in enumerate(weighted, 1)
            }
    return {
        size: call("div", share, float(math.comb(count - 1, size - 1)))
        for size, share in shares.items()
        if size > 1
    }
