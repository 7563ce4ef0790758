"""The two bounds on a POMDP's value, each of which a backup at one belief can only tighten."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine.pomdp import _bound_kernels as kernels
from pipewarden.engine.pomdp._model import Pomdp

_FIRST_PRUNING = 64
_GROWTH = 1.3


class Rows(NamedTuple):
    """Sparse beliefs."""

    starts: NDArray[np.int64]
    states: NDArray[np.int64]
    values: Array

    @classmethod
    def of(cls, belief: Array) -> "Rows":
        states = np.flatnonzero(belief)
        return cls(np.array([0, len(states)]), states, belief[states])

    @classmethod
    def joined(cls, each: list["Rows"]) -> "Rows":
        starts = np.cumsum([0, *(len(row.states) for row in each)])
        return cls(
            starts, np.concatenate([row.states for row in each]), np.concatenate([row.values for row in each])
        )

    def part(self, first: int, count: int) -> "Rows":
        return Rows(self.starts[first : first + count + 1], self.states, self.values)


def _with_room(array: NDArray[Any], needed: int) -> NDArray[Any]:
    """Along its last axis."""
    if needed <= array.shape[-1]:
        return array
    return np.concatenate([array, np.zeros((*array.shape[:-1], needed), array.dtype)], axis=-1)


class Lower:
    """Alpha vectors. Each is the value of some policy, by state."""

    def __init__(self, model: Pomdp) -> None:
        self._vectors, self.actions = model.blind_values.T.copy(), list(range(len(model.rewards)))
        self._witnesses: dict[bytes, Rows] = {}
        self._blind, self._prune_at = len(self.actions), _FIRST_PRUNING

    @property
    def vectors(self) -> Array:
        """A column for each."""
        return self._vectors[:, : len(self.actions)]

    def at(self, rows: Rows) -> tuple[Array, NDArray[np.int64]]:
        values, which = kernels.best_vectors(*rows, self._vectors, len(self.actions))
        return values, which

    def add(self, vector: Array, action: int, belief: Rows) -> None:
        self._witnesses[belief.states.tobytes() + belief.values.round(6).tobytes()] = belief
        self._vectors = _with_room(self._vectors, len(self.actions) + 1)
        self._vectors[:, len(self.actions)] = vector
        self.actions.append(action)
        if len(self.actions) >= self._prune_at:
            best = self.at(Rows.joined(list(self._witnesses.values())))[1]
            kept = np.union1d(best, np.arange(self._blind))
            self._vectors, self.actions = (
                np.ascontiguousarray(self._vectors[:, kept]),
                [self.actions[n] for n in kept],
            )
            self._prune_at = max(_FIRST_PRUNING, 2 * len(kept))


class Upper:
    """The fast informed bound of Hauskrecht (2000), and a sawtooth through the backed-up beliefs."""

    def __init__(self, model: Pomdp) -> None:
        self._planes = _informed_values(model)
        self._corners = self._planes.max(axis=1)
        self._points: list[tuple[Rows, float]] = []
        self._table: list[NDArray[Any]] = [
            np.zeros(1, np.int64),
            np.zeros(1, np.int64),
            np.zeros(1),
            np.zeros(1),
        ]
        self._prune_at = _FIRST_PRUNING

    def at(self, rows: Rows) -> Array:
        teeth = kernels.sawtooth(*rows, self._corners, tuple(self._table), len(self._points), False)
        return floats(np.minimum(teeth, kernels.best_vectors(*rows, self._planes, self._planes.shape[1])[0]))

    def add(self, belief: Rows, value: float) -> None:
        if len(belief.states) == 1:
            self._corners[belief.states[0]] = value
            self._rebuild(self._points)
            return
        self._append(belief, value)
        if len(self._points) >= self._prune_at:
            every = Rows.joined([rows for rows, _ in self._points])
            by_later = kernels.sawtooth(*every, self._corners, tuple(self._table), len(self._points), True)
            self._rebuild(
                [each for each, other in zip(self._points, by_later, strict=True) if each[1] < other]
            )
            self._prune_at = max(_FIRST_PRUNING, int(_GROWTH * len(self._points)))

    def _append(self, belief: Rows, value: float) -> None:
        count = len(self._points)
        first = self._table[0][count]
        last = first + len(belief.states)
        sizes = (count + 2, last, last, count + 1)
        starts, states, inverses, drops = self._table = list(map(_with_room, self._table, sizes))
        order = np.argsort(-belief.values)  # the likeliest state most often ends a comparison
        starts[count + 1], states[first:last], inverses[first:last] = (
            last,
            belief.states[order],
            1 / belief.values[order],
        )
        drops[count] = max(self._corners[belief.states] @ belief.values - value, 0)
        self._points.append((belief, value))

    def _rebuild(self, points: list[tuple[Rows, float]]) -> None:
        self._points = points
        if points:
            every = Rows.joined([rows for rows, _ in points])
            order = np.lexsort((-every.values, np.repeat(np.arange(len(points)), np.diff(every.starts))))
            planes = np.add.reduceat(self._corners[every.states] * every.values, every.starts[:-1])
            drops = np.maximum(planes - [value for _, value in points], 0)
            self._table = [every.starts, every.states[order], 1 / every.values[order], drops]


def _informed_values(model: Pomdp) -> Array:
    """By state and action. Every sweep is a bound, so a large model may stop early."""
    from scipy.sparse import csr_array

    states, readings = model.observations.shape[1:]
    values, joints = model.observed_values.T.copy(), []
    if sum(each.nnz for each in model.transitions) * readings > 3e7:
        return values
    for moves, seen in zip(model.transitions, model.observations, strict=True):
        pairs = moves.tocoo()
        chances = pairs.data[:, None] * seen[pairs.col]
        entry, reading = np.nonzero(chances)
        keys, row = np.unique(pairs.row[entry].astype(np.int64) * readings + reading, return_inverse=True)
        joints.append(
            (
                keys // readings,
                csr_array((chances[entry, reading], (row, pairs.col[entry])), (len(keys), states)),
            )
        )
    for _ in range(int(np.clip(3e8 / (len(joints) * sum(joint.nnz for _, joint in joints)), 1, 500))):
        before = values.copy()
        for action, (sources, joint) in enumerate(joints):
            onward = np.bincount(sources, (joint @ values).max(axis=1), states)
            values[:, action] = model.rewards[action] + model.discount * onward
        if np.abs(before - values).max() <= 1e-7 * np.abs(values).max():
            break
    return values
