"""A point-based solver for one defect, which uses the fact that waiting shows nothing.

Between readings a policy is only a number of years, and what then follows. The general solver's sawtooth
bound is slow and loose on beliefs as broad as these.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine.pomdp import Pomdp

WAIT, INSPECT, TREAT, REPAIR = range(4)
_LONGEST_YEARS = 100
_INTERVALS = np.array([1, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 19, 24, 30, 40])
_ADDED_BELIEFS = 70


class LookSolver:
    """The lower bound is a policy's value. The upper is the value with a tool that makes no error."""

    def __init__(self, model: Pomdp, rounds: int = 4) -> None:
        self._model, self._readings = model, model.observations[INSPECT]
        self._step = model.discount * model.transitions[WAIT].toarray()
        powers = [np.eye(len(self._step))]
        for _ in range(_LONGEST_YEARS):
            powers.append(powers[-1] @ self._step)
        self._powers = floats(powers)
        self._spans = self._powers[_INTERVALS]
        risks = np.vstack([0 * model.start, (self._powers[:-1] @ model.rewards[WAIT]).cumsum(axis=0)])
        self._looks = (
            risks[:-1] + self._powers[:-1] @ model.rewards[INSPECT]
        )  # by the years until the reading, less one
        self._ends = risks[:, None] + (self._powers @ model.rewards[TREAT:].T).swapaxes(1, 2)
        self._later = np.vstack([model.blind_values[WAIT], *self._ends[1:]])
        self._vectors = np.vstack([self._ends[0], self._later])

        seen = model.observed_values.max(axis=0)
        for _ in range(30):
            self._hopes = np.vstack(
                [self._looks + self._powers[1:] @ seen, risks[-1] + self._powers[-1] @ seen]
            )
            seen = np.minimum(seen, np.vstack([self._hopes, self._vectors]).max(axis=0))
        self._solve(rounds)

    def _posteriors(self, beliefs: Array) -> Array:
        """Not scaled to one: each keeps the chance of its reading."""
        return floats((beliefs[:, None] * self._readings.T).reshape(-1, len(self._step)))

    def _looking(self, belief: Array) -> Array:
        """For each interval, the vector of looking then, and of going on as is best so far."""
        after = self._posteriors(belief @ self._spans)
        chosen = self._vectors[(after @ self._vectors.T).argmax(axis=1)].reshape(
            len(_INTERVALS), -1, len(belief)
        )
        onward = (chosen * self._readings.T).sum(axis=1)
        return floats(self._looks[_INTERVALS - 1] + (self._spans @ onward[:, :, None])[:, :, 0])

    def _solve(self, rounds: int) -> None:
        start, random, plain = self._model.start, np.random.default_rng(0), self._vectors
        beliefs = np.vstack([start, self._posteriors(np.vstack([start, start @ self._powers[8]]))])
        beliefs = beliefs[beliefs[:, :-1].sum(axis=1) > 1e-12]
        for number in range(2 * rounds):
            options = [self._looking(belief) for belief in beliefs]
            best = [int((each @ belief).argmax()) for each, belief in zip(options, beliefs, strict=True)]
            every = np.vstack([self._vectors, *(each[n] for each, n in zip(options, best, strict=True))])
            newest = self._posteriors(
                floats(
                    [belief @ self._powers[_INTERVALS[n]] for belief, n in zip(beliefs, best, strict=True)]
                )
            )
            self._vectors = every[np.unique((np.vstack([beliefs, newest]) @ every.T).argmax(axis=1))]
            self._vectors = np.unique(np.vstack([self._vectors, plain[:3], plain[3::8]]), axis=0)
            if number % 2 == 0 and (weights := np.sqrt(newest[:, :-1].sum(axis=1))).any():
                chosen = random.choice(len(newest), _ADDED_BELIEFS, p=weights / weights.sum())
                beliefs = np.vstack([beliefs, newest[np.unique(chosen)]])

    def action_bounds(self, belief: ArrayLike | None = None) -> tuple[Array, Array]:
        """Lower and upper, of taking each action first."""
        here = self._model.start if belief is None else floats(belief)
        looks, hopes, later, ends = (
            self._looking(here) @ here,
            self._hopes @ here,
            (self._later @ here).max(),
            self._ends[0] @ here,
        )
        return floats([max(later, *looks[1:]), looks[0], *ends]), floats(
            [max(later, *hopes[1:]), hopes[0], *ends]
        )

    def actions(self, beliefs: Array) -> NDArray[np.int64]:
        """Of beliefs in rows, many of which are the same."""
        _, first, which = np.unique(
            (beliefs @ np.sqrt(np.arange(beliefs.shape[1]))).round(11), return_index=True, return_inverse=True
        )
        return np.array([self.action_bounds(beliefs[row])[0].argmax() for row in first])[which]
