"""Probabilities on a diagram, from the bottom up, and their derivatives from the top down.

While the sweep is among the variables that depend on some shared states, every value has an axis for those
states. It is averaged out above the last of them, which makes dependent events exact.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from pipewarden.engine._arrays import Array
from pipewarden.engine.hcl._chances import hazard_of
from pipewarden.engine.hcl._diagrams import BudgetError, Diagram, Indices
from pipewarden.engine.hcl._leaves import SharedStates

_VALUES_AT_ONCE = 2**23
_MOST_VALUES = 2**27


@dataclass(frozen=True, eq=False)
class _Stage:
    """Levels with the same shared states. Its rows are those handed up from below, and then its own."""

    levels: list[tuple[int, slice, Indices, Indices]]  # the level, its rows, and their high and low rows
    axes: list[SharedStates]
    opened: int  # how many of the last axes are new here
    closed: list[SharedStates]
    size: int
    handed_up: Indices


class Sweep:
    """Hazards come in and go out with an axis for shared states, and one for the cases to work out."""

    def __init__(self, diagram: Diagram, shared: Mapping[int, SharedStates]) -> None:
        self.diagram = diagram
        self._shared = [shared.get(node) for node in diagram.variables]
        self._stages = list(self._cut())

    def _cut(self) -> Iterator[_Stage]:
        diagram, count = self.diagram, len(self._shared)
        lasts = {states: level for level, states in enumerate(self._shared) if states}
        firsts = {states: level for level, states in reversed(list(enumerate(self._shared))) if states}
        if not lasts:
            levels = [
                (n, r, diagram.high[r], diagram.low[r]) for n in range(count) for r in [diagram.rows(n)]
            ]
            yield _Stage(levels, [], 0, [], len(diagram.high), np.array(diagram.roots, np.intp))
            return
        last_use = np.zeros(len(diagram.high), np.intp)
        for children in (diagram.high, diagram.low):
            np.maximum.at(last_use, children, np.arange(len(children)))
        last_use[diagram.roots] = len(last_use)
        last_use = np.repeat(last_use.reshape(-1, 2).max(axis=1), 2)
        edges = sorted({0, count, *firsts.values(), *(level + 1 for level in lasts.values())})
        live, axes = np.arange(2), list[SharedStates]()
        for start, end in pairwise(edges):
            opened = [
                states for states in self._shared[start : start + 1] if states and firsts[states] == start
            ]
            axes = [*axes, *opened]
            rows = np.append(live, np.arange(diagram.rows(start).start, diagram.ends[end - 1]))
            shift = len(live) - diagram.rows(start).start
            levels = [
                (
                    n,
                    slice(r.start + shift, r.stop + shift),
                    *np.searchsorted(rows, [diagram.high[r], diagram.low[r]]),
                )
                for n in range(start, end)
                for r in [diagram.rows(n)]
            ]
            live = np.array(diagram.roots) if end == count else rows[last_use[rows] >= diagram.ends[end - 1]]
            closed = [states for states in axes if lasts[states] < end]
            yield _Stage(levels, axes, len(opened), closed, len(rows), np.searchsorted(rows, live))
            axes = [states for states in axes if states not in closed]

    def values_per_case(self, *, sampling: bool) -> int:
        return sum(
            stage.size * math.prod(len(_weights(states, sampling)) for states in stage.axes)
            for stage in self._stages
        )

    def _chunks(self, cases: int, sampling: bool) -> Iterator[slice]:
        if (each := self.values_per_case(sampling=sampling)) > _MOST_VALUES:
            raise BudgetError(
                f"The events that depend on each other need {each:,} values at once; "
                f"the limit is {_MOST_VALUES:,}."
            )
        step = max(_VALUES_AT_ONCE // each, 1)
        return (slice(start, start + step) for start in range(0, cases, step))

    def hazards(self, inputs: Sequence[Array], *, sampling: bool) -> Array:
        """A row for each root."""
        cases = max(each.shape[-1] for each in inputs)
        chances = np.empty((2, len(self.diagram.roots), cases))
        for chunk in self._chunks(cases, sampling):
            *_, top = self._upward(inputs, chunk, cases, sampling)
            last = self._stages[-1]
            for negated in (0, 1):
                chances[negated, :, chunk] = _averaged(top[last.handed_up ^ negated], last, sampling)
        return hazard_of(*chances)

    def _chance(
        self, inputs: Sequence[Array], level: int, stage: _Stage, chunk: slice
    ) -> tuple[Array, Array]:
        hazard = inputs[level] if inputs[level].shape[-1] == 1 else inputs[level][:, chunk]
        hazard = hazard.reshape(*(len(hazard) if s is self._shared[level] else 1 for s in stage.axes), -1)
        return -np.expm1(-hazard), np.exp(-hazard)

    def _upward(self, inputs: Sequence[Array], chunk: slice, cases: int, sampling: bool) -> Iterator[Array]:
        below = np.array([[1.0], [0.0]])
        for stage in self._stages:
            sizes = [len(_weights(states, sampling)) for states in stage.axes]
            values = np.empty((stage.size, *sizes, len(range(cases)[chunk])))
            values[: len(below)] = below[..., None, :] if stage.opened else below
            for level, rows, high, low in stage.levels:
                occurs, holds = self._chance(inputs, level, stage, chunk)
                np.multiply(values.take(high, axis=0), occurs, out=values[rows])
                values[rows] += holds * values.take(low, axis=0)
            yield values
            below = _averaged(values[stage.handed_up], stage, sampling)

    def derivatives(
        self, inputs: Sequence[Array], root: int
    ) -> tuple[list[Array], dict[SharedStates, Array]]:
        """Given each shared state: the root's slope in each variable, and its own probability."""
        cases = max(each.shape[-1] for each in inputs)
        slopes = [np.empty((len(states.weights) if states else 1, cases)) for states in self._shared]
        given = {states: np.empty((len(states.weights), cases)) for states in self._shared if states}
        for chunk in self._chunks(cases, sampling=False):
            above = (np.arange(len(self.diagram.roots)) == root).astype(float)[:, None]
            stacked = list(self._upward(inputs, chunk, cases, sampling=False))
            for stage, values in zip(self._stages[::-1], stacked[::-1], strict=True):
                for axis, states in enumerate(stage.axes, 1):
                    if states in stage.closed:
                        above = np.expand_dims(above, axis)
                        above = above * states.weights.reshape(-1, *[1] * (above.ndim - axis - 1))
                reach = np.zeros_like(values)
                np.add.at(reach, stage.handed_up, above)
                for states in stage.closed:
                    given[states][:, chunk] = _by_state(reach * values, stage, states)
                for level, rows, high, low in stage.levels[::-1]:
                    occurs, holds = self._chance(inputs, level, stage, chunk)
                    if_so, if_not = values[high], values[low]
                    change = np.where(if_so + if_not < 1, if_so - if_not, values[low ^ 1] - values[high ^ 1])
                    slopes[level][:, chunk] = _by_state(reach[rows] * change, stage, self._shared[level])
                    np.add.at(reach, high, reach[rows] * occurs)
                    np.add.at(reach, low, reach[rows] * holds)
                above = reach[: stage.levels[0][1].start]
                above = above.sum(axis=-2) if stage.opened else above
        return slopes, given


def _weights(states: SharedStates, sampling: bool) -> Array:
    return np.ones(1) if sampling and states.is_sampled else states.weights


def _averaged(values: Array, stage: _Stage, sampling: bool) -> Array:
    for axis, states in reversed(list(enumerate(stage.axes, 1))):
        if states in stage.closed:
            values = np.tensordot(_weights(states, sampling), values, (0, axis))
    return values


def _by_state(weighted: Array, stage: _Stage, states: SharedStates | None) -> Array:
    others = (0, *(axis for axis, each in enumerate(stage.axes, 1) if each is not states))
    total: Array = weighted.sum(axis=others)
    return total / states.weights[:, None] if states else total[None]
