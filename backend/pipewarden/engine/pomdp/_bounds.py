"""Heuristic search value iteration (Smith and Simmons, 2005): a policy, and bounds on the best value."""

import math
import time
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine.errors import InputError
from pipewarden.engine.pomdp._model import Pomdp, require_distributions

_AIM = 0.7  # of the present gap, for one trial
_DEEPEST = 1_000


@dataclass
class _Visit:
    belief: Array
    uppers: Array  # by action. They only fall, so an old one is still a bound.


class Solver:
    """Both bounds hold at every belief and at every moment. `improve` narrows them around one belief."""

    def __init__(self, model: Pomdp) -> None:
        from scipy.sparse import vstack

        from pipewarden.engine.pomdp import _bound_kernels, _envelopes

        self.model, self.backups = model, 0
        self._rows, self._kernels = _envelopes.Rows, _bound_kernels
        self._lower, self._upper = _envelopes.Lower(model), _envelopes.Upper(model)
        moves = vstack(model.transitions, format="csr")
        self._moves = (moves.indptr.astype(np.int64), moves.indices.astype(np.int64), moves.data)
        self._readings = model.observations.shape[2]
        self.action_bounds()  # compiles, before any clock starts

    def _belief(self, belief: ArrayLike | None) -> Array:
        found = self.model.start if belief is None else floats(belief)
        if found.shape != self.model.start.shape:
            raise InputError(f"A belief needs a probability for each of the {len(self.model.start)} states.")
        require_distributions("A belief", found)
        return np.array(found)

    def bounds(self, belief: ArrayLike | None = None) -> tuple[float, float]:
        """Lower and upper. The default belief, here and below, is the model's start."""
        rows = self._rows.of(self._belief(belief))
        lower = float(self._lower.at(rows)[0][0])
        return lower, max(float(self._upper.at(rows)[0]), lower)

    def action_bounds(self, belief: ArrayLike | None = None) -> tuple[Array, Array]:
        """Lower and upper, of taking each action first."""
        here = self._belief(belief)
        after = self._rows(*self._kernels.successors(here, *self._moves, self.model.observations))
        return self._by_action(here, self._lower.at(after)[0]), self._by_action(here, self._upper.at(after))

    def actions(self, beliefs: Array) -> NDArray[np.int64]:
        """The policy, for beliefs in rows."""
        return np.asarray(np.take(self._lower.actions, (beliefs @ self._lower.vectors).argmax(axis=-1)))

    def improve(
        self,
        belief: ArrayLike | None = None,
        *,
        gap: float = 1e-3,
        seconds: float = math.inf,
        backups: float = math.inf,
    ) -> tuple[float, float]:
        """Stops at the first of the three limits. With no limit on time, the result is always the same."""
        root, deadline, most = self._belief(belief), time.monotonic() + seconds, self.backups + backups
        while True:
            lower, upper = self.bounds(root)
            is_closed = upper - lower <= max(gap, 1e-11 * abs(upper))
            if is_closed or self.backups >= most or time.monotonic() >= deadline:
                return lower, upper
            for visit in reversed(self._descend(root, _AIM * (upper - lower), deadline)):
                self._back_up(visit)

    def _by_action(self, belief: Array, onward: Array) -> Array:
        return floats(
            self.model.rewards @ belief + self.model.discount * onward.reshape(-1, self._readings).sum(axis=1)
        )

    def _descend(self, belief: Array, allowed: float, deadline: float) -> list[_Visit]:
        """By the most hopeful action, and the observation with most doubt beyond what is allowed."""
        path: list[_Visit] = []
        while len(path) < _DEEPEST and not (path and time.monotonic() > deadline):
            after = self._rows(*self._kernels.successors(belief, *self._moves, self.model.observations))
            uppers = self._upper.at(after)
            path.append(_Visit(belief, self._by_action(belief, uppers)))
            first = int(path[-1].uppers.argmax()) * self._readings
            own, allowed = after.part(first, self._readings), allowed / max(self.model.discount, 1e-9)
            chances = np.diff(
                np.append(0, own.values[own.starts[0] : own.starts[-1]].cumsum())[own.starts - own.starts[0]]
            )
            excess = uppers[first : first + self._readings] - self._lower.at(own)[0] - allowed * chances
            reading = int(excess.argmax())
            if excess[reading] <= 0:
                break
            entries, belief = slice(*own.starts[reading : reading + 2]), np.zeros_like(belief)
            belief[own.states[entries]] = own.values[entries] / own.values[entries].sum()
        return path

    def _back_up(self, visit: _Visit) -> None:
        model, belief, here = self.model, visit.belief, self._rows.of(visit.belief)
        after = self._rows(*self._kernels.successors(belief, *self._moves, model.observations))
        self.backups += 1
        values, which = self._lower.at(after)
        lowers = self._by_action(belief, values)
        action = int(lowers.argmax())
        if lowers[action] > self._lower.at(here)[0][0] + 1e-13 * abs(lowers[action]):
            chosen = which.reshape(-1, self._readings)[action]
            onward = (
                model.observations[action]
                * self._lower.vectors[:, np.where(chosen < 0, chosen.max(), chosen)]
            ).sum(axis=1)
            self._lower.add(
                model.rewards[action] + model.discount * (model.transitions[action] @ onward), action, here
            )

        renewed = set[int]()
        while (action := int(visit.uppers.argmax())) not in renewed:
            onward = self._upper.at(after.part(action * self._readings, self._readings)).sum()
            visit.uppers[action] = model.rewards[action] @ belief + model.discount * onward
            renewed.add(action)
        if visit.uppers[action] < self._upper.at(here)[0]:
            self._upper.add(here, float(visit.uppers[action]))
