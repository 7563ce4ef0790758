"""Works out formulas, at their distributions' means or for each of many samples."""

import zlib
from collections.abc import Iterator

import numpy as np

from pipewarden.engine._arrays import Array
from pipewarden.engine.errors import InputError
from pipewarden.engine.hcl import _leaves
from pipewarden.engine.hcl._formulas import Call, Expression, Reference, Time, parse, references_in
from pipewarden.engine.hcl._functions import FUNCTIONS, HOURS_PER_YEAR, Value
from pipewarden.engine.hcl._leaves import GIVEN, Leaf
from pipewarden.engine.hcl._model import Model, Table
from pipewarden.engine.hcl._walks import inputs_first


def definition(model: Model, name: str) -> Expression:
    """Of a parameter, or of what a common-cause group refers to."""
    if name in model.parameters:
        return parse(model.parameters[name].formula)
    if (event := _leaves.event_behind(name)) is not None:
        return Leaf.of(event, model.events[event]).probability
    group, index = _leaves.factor_behind(name)
    return parse(model.common_causes[group].factors[index])


class Values:
    """A value has an axis for samples and then one for times, or is a plain number if it varies with neither.

    Draws depend on the seed and on the name of what holds the distribution, so an edit elsewhere in the
    model leaves them as they were.
    """

    def __init__(self, model: Model, years: Array, samples: int = 0, seed: int = 0) -> None:
        self.model, self.years, self.samples, self._seed = model, years, samples, seed
        self._known: dict[str, Value] = {}
        # A group's members are alike, so what is not known of one is not known of all: they share draws.
        self._owners = {
            _leaves.reference_to(member).name: f"group {name}"
            for name, group in model.common_causes.items()
            for member in group.members
        }

    def random(self, name: str) -> np.random.Generator:
        return np.random.default_rng([self._seed, zlib.crc32(name.encode())])

    def of(self, expression: Expression, owner: str, given: Value = None) -> Value:
        if isinstance(expression, float):
            return expression
        if expression is GIVEN:
            return given
        random: list[np.random.Generator] = []  # made at the first draw

        def value(part: Expression) -> Value:
            match part:
                case Call(name, arguments):
                    function, values = FUNCTIONS[name], map(value, arguments)
                    if self.samples and function.draw:
                        random.extend(() if random else [self.random(owner)])
                        return function.draw(random[0], (self.samples, 1), *values)
                    return function.value(*values)
                case Reference(name):
                    return given if part is GIVEN else self.named(name)
                case Time(unit):
                    return self.years * (HOURS_PER_YEAR if unit == "hours" else 1)
            return part

        return value(expression)

    def named(self, name: str) -> Value:
        if name not in self._known:
            for each in inputs_first([name], self._unknown_in):
                event = self.model.events.get(_leaves.event_behind(each) or "")
                given = table_values(event, self.years) if isinstance(event, Table) else None
                owner = self._owners.get(each, f"parameter {each}")
                self._known[each] = self.of(definition(self.model, each), owner, given)
        return self._known[name]

    def _unknown_in(self, name: str) -> Iterator[str]:
        for other in references_in(definition(self.model, name)):
            if other not in self._known and other != GIVEN.name:
                yield other

    def fixed(self, expression: Expression, what: str) -> float:
        """At the means, of something that may not change with time."""
        with np.errstate(all="ignore"):
            value = self.of(expression, what)
        if np.ndim(value):
            raise InputError(f"its {what} must not depend on time")
        return float(value)


def table_values(table: Table, years: Array) -> Array:
    return np.interp(years, table.years, table.probabilities)
