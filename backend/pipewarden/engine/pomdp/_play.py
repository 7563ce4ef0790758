"""Policies as agents, and their returns on the same simulated runs."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pipewarden.engine._arrays import Array
from pipewarden.engine._checks import require_between, require_one_of
from pipewarden.engine.pomdp._model import Pomdp
from pipewarden.engine.pomdp._simulator import DEEPEST, Simulator

Indices = NDArray[np.int64]
_PARTICLES = 2_000
_SCENARIOS = 500
_EXPLORATION = 4  # times the range of rewards. With less, the first good branch starves the others.


class Agent(Protocol):
    """It plays many runs at once."""

    def begin(self, runs: int) -> None: ...
    def act(self) -> Indices: ...
    def see(self, actions: Indices, observations: Indices) -> None: ...


class BeliefAgent:
    """Keeps the exact belief. With no policy it is greedy: it takes the best reward of this step."""

    def __init__(self, model: Pomdp, policy: Callable[[Array], Indices] | None = None) -> None:
        self._model, self._policy = (
            model,
            policy or (lambda beliefs: (beliefs @ model.rewards.T).argmax(axis=1)),
        )

    def begin(self, runs: int) -> None:
        self._beliefs = np.tile(self._model.start, (runs, 1))

    def act(self) -> Indices:
        return self._policy(self._beliefs)

    def see(self, actions: Indices, observations: Indices) -> None:
        for action, moves in enumerate(self._model.transitions):
            runs = actions == action
            joint = (self._beliefs[runs] @ moves.toarray() + 1e-100) * self._model.observations[action].T[
                observations[runs]
            ]
            self._beliefs[runs] = joint / joint.sum(axis=1, keepdims=True)


class ReactiveAgent:
    """Takes a fixed action for each observation."""

    def __init__(self, by_observation: ArrayLike, first: int) -> None:
        self._by_observation, self._first = np.array(by_observation, np.int64), first

    def begin(self, runs: int) -> None:
        self._next = np.full(runs, self._first)

    def act(self) -> Indices:
        return self._next

    def see(self, actions: Indices, observations: Indices) -> None:
        self._next = self._by_observation[observations]


class SearchAgent:
    """Keeps particles, and searches from them at each step. `effort` is in simulations, or DESPOT's like."""

    def __init__(
        self,
        world: Simulator,
        method: Literal["pomcp", "despot"],
        *,
        depth: int = 4,
        effort: int = 4_000,
        seed: int = 0,
    ) -> None:
        require_one_of("The method", method, ("pomcp", "despot"))
        require_between("The depth of the search", depth, 1, DEEPEST)
        require_between("The effort", effort, max(100, len(world.rewards)), 1_000_000)
        self._world, self._method, self._depth, self._effort = world, method, depth, effort
        self._random, self._range = np.random.default_rng([seed, 1]), float(np.ptp(world.rewards))

    def begin(self, runs: int) -> None:
        from pipewarden.engine.pomdp._stepping import states_in

        evenly = (np.arange(_PARTICLES) + 0.5) / _PARTICLES
        self._particles = [states_in(self._world, self._world.start, evenly) for _ in range(runs)]

    def act(self) -> Indices:
        return np.array([self._values(each).argmax() for each in self._particles])

    def _values(self, particles: Array) -> Array:
        from pipewarden.engine.pomdp import _despot, _pomcp

        seed, world = int(self._random.integers(2**31)), self._world
        if self._method == "pomcp":
            return np.asarray(
                _pomcp.search(world, particles, self._effort, self._depth, _EXPLORATION * self._range, seed)
            )
        effort = max(self._effort // _SCENARIOS, 1)
        return np.asarray(
            _despot.search(world, particles, _SCENARIOS, self._depth, effort, 1e-3 * self._range, seed)
        )

    def see(self, actions: Indices, observations: Indices) -> None:
        from pipewarden.engine.pomdp._stepping import filtered

        steps = zip(self._particles, actions.tolist(), observations.tolist(), strict=True)
        self._particles = [filtered(self._world, *each, self._random) for each in steps]


@dataclass(frozen=True, kw_only=True)
class Returns:
    """Discounted."""

    runs: int
    mean: float
    error: float  # of the mean, one standard deviation
    quantiles: list[float]  # the 5th, 25th, 50th, 75th and 95th percentile


def play(world: Simulator, agent: Agent, *, runs: int, steps: int, seed: int = 0) -> Returns:
    """A run's luck depends only on the seed and its number, so agents meet the same."""
    from pipewarden.engine.pomdp._stepping import states_in, step_all

    require_between("The number of runs", runs, 2, 100_000)
    require_between("The number of steps", steps, 1, 1_000)

    def luck(step: int) -> Array:
        return np.ascontiguousarray(np.random.default_rng([seed, 0, step]).random((runs, 2)).T)

    states, totals = states_in(world, world.start, luck(0)[0]), np.zeros(runs)
    agent.begin(runs)
    for step in range(steps):
        actions = agent.act()
        observations, rewards = step_all(world, states, actions, luck(step + 1))
        totals += world.discount**step * rewards
        agent.see(actions, observations)
    quantiles = np.quantile(totals, [0.05, 0.25, 0.5, 0.75, 0.95]).tolist()
    return Returns(
        runs=runs, mean=float(totals.mean()), error=float(totals.std(ddof=1) / runs**0.5), quantiles=quantiles
    )
