"""Orders for the variables of a diagram. No one rule suits every tree, so several are raced."""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipewarden.engine.hcl._leaves import SharedStates
from pipewarden.engine.hcl._walks import inputs_first

_MOST_STATES_AT_ONCE = 2_048
_MOST_FOR_SLOW_RULES = 20_000  # nodes
_FORCE_ROUNDS = 30


@dataclass(frozen=True)
class Tangle:
    """A module's nodes, each after its inputs. A variable has none."""

    roots: Sequence[int]
    inputs: Mapping[int, Sequence[int]]  # nodes, not literals
    shared: Mapping[int, SharedStates]

    @cached_property
    def parents(self) -> Counter[int]:
        return Counter(node for inputs in self.inputs.values() for node in inputs)

    @cached_property
    def variables(self) -> list[int]:
        return [node for node, inputs in self.inputs.items() if not inputs]


def orders(tangle: Tangle) -> Iterator[list[int]]:
    """Each from the top of the diagram down."""
    yield _gathered(largest := _largest_first(tangle), tangle.shared)
    if len(tangle.inputs) <= _MOST_FOR_SLOW_RULES:
        yield _gathered(_fewest_new_first(tangle), tangle.shared)
        yield _gathered(_pulled_together(tangle, largest), tangle.shared)
    else:
        yield _gathered(tangle.variables, tangle.shared)


def _depth_first(tangle: Tangle, arranged: Callable[[int], Iterator[int]]) -> list[int]:
    return [node for node in inputs_first(tangle.roots, arranged) if not tangle.inputs[node]]


def _largest_first(tangle: Tangle) -> list[int]:
    """A gate's own variables, and then its largest subtree first."""
    sizes: dict[int, int] = {}
    for node, inputs in tangle.inputs.items():
        sizes[node] = sum(sizes[below] for below in inputs) or 1

    def rank(node: int) -> tuple[bool, int]:
        return bool(tangle.inputs[node]) or tangle.parents[node] > 1, -sizes[node]

    return _depth_first(tangle, lambda node: iter(sorted(tangle.inputs[node], key=rank)))


def _fewest_new_first(tangle: Tangle) -> list[int]:
    """Next comes the input that has the fewest variables still to place."""
    supports = {node: 1 << index for index, node in enumerate(tangle.variables)}
    for node, inputs in tangle.inputs.items():
        for below in inputs:
            supports[node] = supports.get(node, 0) | supports[below]
    unplaced = (1 << len(tangle.variables)) - 1

    def arranged(node: int) -> Iterator[int]:
        nonlocal unplaced
        left = list(tangle.inputs[node])
        while left:
            left.sort(key=lambda below: (supports[below] & unplaced).bit_count())
            # A very wide gate is sorted again only now and then.
            for below in [left.pop(0) for _ in range(1 + len(left) // 50)]:
                yield below
                unplaced &= ~supports[below]

    return _depth_first(tangle, arranged)


def _pulled_together(tangle: Tangle, start: list[int]) -> list[int]:
    """FORCE (Aloul, Markov and Sakallah, 2003): each node moves to the mean centre of its gates."""
    index = {node: number for number, node in enumerate(tangle.inputs)}
    places = np.zeros(len(index))
    places[[index[node] for node in start]] = np.arange(len(start))
    gates = [[index[n] for n in (node, *inputs)] for node, inputs in tangle.inputs.items() if inputs]
    for gate, *inputs in gates:
        places[gate] = places[inputs].mean()
    members = np.array([member for gate in gates for member in gate], dtype=np.intp)
    owners = np.repeat(np.arange(len(gates)), [len(gate) for gate in gates])
    sizes, touches = np.bincount(owners), np.maximum(np.bincount(members, minlength=len(index)), 1)
    for _ in range(_FORCE_ROUNDS):
        centres = np.bincount(owners, places[members]) / sizes
        pulls = np.bincount(members, centres[owners], len(index)) / touches
        places[np.argsort(pulls, kind="stable")] = np.arange(len(index))
    return sorted(start, key=lambda node: places[index[node]])


def _gathered(order: list[int], shared: Mapping[int, SharedStates]) -> list[int]:
    """Work multiplies by the states of all that are shared across a level, so some may have to be unmixed."""
    while crowded := _crowded(order, shared):
        firsts: dict[object, int] = {}
        owners = [shared[node] if shared.get(node) in crowded else node for node in order]
        places = [firsts.setdefault(owner, level) for level, owner in enumerate(owners)]
        order = [node for _, node in sorted(zip(places, order, strict=True), key=lambda pair: pair[0])]
    return order


def _crowded(order: list[int], shared: Mapping[int, SharedStates]) -> set[SharedStates]:
    """At each level where too many states meet, the largest set of them whose events are scattered."""
    levels: dict[SharedStates, list[int]] = {}
    for level, node in enumerate(order):
        if node in shared:
            levels.setdefault(shared[node], []).append(level)
    found: set[SharedStates] = set()
    spanning: list[SharedStates] = []
    for states, own in levels.items():
        spanning = [*(each for each in spanning if levels[each][-1] > own[0]), states]
        if len(spanning) > 1 and math.prod(len(each.weights) for each in spanning) > _MOST_STATES_AT_ONCE:
            scattered = [each for each in spanning if levels[each][-1] - levels[each][0] >= len(levels[each])]
            found.add(max(scattered, key=lambda each: len(each.weights)))
    return found
