"""A POMDP with finite states, actions and observations."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine._checks import checked, require_between
from pipewarden.engine.errors import InputError


def require_distributions(label: str, rows: ArrayLike) -> None:
    sums = np.atleast_1d(checked(label, rows, 0, 1 + 1e-9).sum(axis=-1))
    if (wrong := np.abs(sums - 1) > 1e-6).any():
        raise InputError(f"{label} must sum to one, not {sums[wrong][0]:.6g}.")


@dataclass(frozen=True, kw_only=True, eq=False)
class Pomdp:
    """A reward is of the state that an action leaves, and an observation of the one that it reaches."""

    transitions: Sequence[Any]  # for each action a dense or sparse matrix, from a state (row) to the next
    observations: Array  # by action, next state and observation
    rewards: Array  # by action and state
    discount: float
    start: Array
    action_names: Sequence[str] = ()

    def __post_init__(self) -> None:
        from scipy.sparse import csr_array

        own = vars(self)
        own["transitions"] = tuple(csr_array(each, dtype=float) for each in self.transitions)
        own |= {name: np.array(own[name], float, order="C") for name in ("observations", "rewards", "start")}
        actions, states = len(self.transitions), len(self.start)
        own["action_names"] = tuple(self.action_names or map(str, range(actions)))
        shapes = [self.rewards.shape, self.observations.shape[:-1], (len(self.action_names), states)]
        if set(shapes) != {(actions, states)} or {each.shape for each in self.transitions} != {
            (states, states)
        }:
            raise InputError(f"Every table must be for {actions} actions and {states} states.")
        require_between("The discount", self.discount, 0, 1)
        checked("A reward", self.rewards, -1e30, 1e30)
        require_distributions("The starting belief", self.start)
        require_distributions("The observations of a state", self.observations)
        for each in self.transitions:
            checked("A transition's probability", each.data, 0, 1 + 1e-9)
            require_distributions("The transitions from a state", np.minimum(each.sum(axis=1), 1)[:, None])
            checked("The sum of the transitions from a state", each.sum(axis=1), 0, 1 + 1e-6)

    def updated(self, belief: ArrayLike, action: int, observation: int) -> Array:
        """By Bayes' rule. An observation that cannot happen is refused."""
        joint = (floats(belief) @ self.transitions[action]) * self.observations[action, :, observation]
        if joint.sum() <= 0:
            raise InputError(f"Observation {observation} cannot follow that action from this belief.")
        return floats(joint / joint.sum())

    def beside(self, other: "Pomdp") -> "Pomdp":
        """Two independent ones that take the same action. Their rewards add."""
        from scipy.sparse import kron

        return Pomdp(
            transitions=[kron(a, b) for a, b in zip(self.transitions, other.transitions, strict=True)],
            observations=floats(
                [np.kron(a, b) for a, b in zip(self.observations, other.observations, strict=True)]
            ),
            rewards=(self.rewards[:, :, None] + other.rewards[:, None]).reshape(len(self.rewards), -1),
            discount=self.discount,
            start=floats(np.kron(self.start, other.start)),
            action_names=self.action_names,
        )

    def backed_up(self, values: Array) -> Array:
        """By action and state: the reward, and then these values of the next state."""
        return self.rewards + self.discount * floats([each @ values for each in self.transitions])

    @cached_property
    def blind_values(self) -> Array:
        """By action and state, of repeating that action for ever."""
        from scipy.sparse import identity
        from scipy.sparse.linalg import spsolve

        self._require_discount()
        unit = identity(len(self.start), format="csc")
        pairs = zip(self.transitions, self.rewards, strict=True)
        return floats(
            [np.atleast_1d(spsolve((unit - self.discount * moves).tocsc(), gains)) for moves, gains in pairs]
        )

    @cached_property
    def observed_values(self) -> Array:
        """By action and state, if the state could be seen. It is approached from above, so it is a bound."""
        self._require_discount()
        values = np.full(len(self.start), self.rewards.max() / (1 - self.discount))
        for _ in range(20_000):
            values, before = self.backed_up(values).max(axis=0), values
            if np.abs(values - before).max() <= 1e-11 * np.abs(self.rewards).max():
                break
        return self.backed_up(values)

    def _require_discount(self) -> None:
        if self.discount >= 1:
            raise InputError("Over an endless horizon the discount must be below 1.")
