"""What the readers of BIF and XMLBIF share."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from pipewarden.engine.bayesnet import Node

from . import _limits
from .errors import FormatError
from .wording import listed

MOST_NODES = 200
MOST_ENTRIES = 1_000_000
MOST_PARENTS = 20
_ROUNDING = 0.011  # three thirds written as 0.33


@dataclass(frozen=True)
class NetworkFile:
    name: str
    nodes: tuple[Node, ...]
    warnings: list[str]


@dataclass
class Variable:
    states: list[str] = field(default_factory=list)
    parents: list[str] = field(default_factory=list)
    table: NDArray[np.float64] | None = None
    label: str = ""

    def note(self, text: str) -> None:
        key, _, value = text.partition("=")
        if key.strip() == "label":
            self.label = value.strip()


def shape_of(name: str, variables: Mapping[str, Variable]) -> tuple[int, ...]:
    _limits.check_count(len(variables), MOST_NODES, "nodes")
    _limits.check_count(len(variables[name].parents), MOST_PARENTS, f"parents of {name}")
    shape = tuple(len(variables[each].states) for each in (*variables[name].parents, name))
    if not all(shape):
        raise FormatError(f"{name}, or a parent of it, has no states.")
    held = sum(each.table.size for each in variables.values() if each.table is not None)
    _limits.check_count(held + math.prod(shape), MOST_ENTRIES, "probabilities")
    return shape


def numbers_in(words: Sequence[str], name: str) -> NDArray[np.float64]:
    try:
        values = np.array(words, dtype=float)
    except ValueError as error:
        raise FormatError(f"The table of {name} holds something that is not a number.") from error
    if not np.all((values >= 0) & (values <= 1)):
        raise FormatError(f"The table of {name} holds a number that is no probability.")
    return values


def assemble(title: str, variables: Mapping[str, Variable], warnings: list[str]) -> NetworkFile:
    if not variables:
        raise FormatError("The file defines no variable.")
    nodes, rounded = [], []
    for name, each in variables.items():
        if each.table is None or np.isnan(each.table).any():
            raise FormatError(f"The table of {name} is missing, or lacks a row.")
        sums = each.table.sum(axis=-1, keepdims=True)
        if (worst := np.abs(sums - 1).max()) > _ROUNDING:
            raise FormatError(
                f"A row of the table of {name} sums to {sums.flat[np.abs(sums - 1).argmax()]:g}, not 1."
            )
        rounded += [name] * bool(worst > 1e-6)
        table = each.table / sums if worst > 1e-12 else each.table
        nodes.append(
            Node(
                name=name,
                states=tuple(each.states),
                parents=tuple(each.parents),
                table=table,
                label=each.label,
            )
        )
    if rounded:
        warnings.append(f"Rows of {listed(rounded)} were off 1 by rounding, and were scaled to sum to 1.")
    return NetworkFile(title, tuple(nodes), warnings)
