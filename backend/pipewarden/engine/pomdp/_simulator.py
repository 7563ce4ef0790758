"""A model as compiled search takes it: something that can be stepped, with a default policy and a bound."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine.errors import InputError
from pipewarden.engine.pomdp._model import Pomdp

DEEPEST = 100
_MOST_STATES = 2_000


class Simulator(NamedTuple):
    """Its state is a number: one of a table's states or, if there are `laws`, a depth that falls in one of
    them.
    """

    moves: Array  # cumulative, by action, state and next state
    readings: Array  # cumulative, by action, next state and observation
    rewards: Array
    start: Array  # cumulative
    discount: float
    defaults: NDArray[np.int64]  # the next action, by the last action and observation
    hopes: Array  # by steps left and state: the value if the state could be seen
    edges: Array  # of the states, in depth. The last state is the deepest depth itself.
    laws: (
        Array  # of the next depth, by action and state: offset, factor, and Weibull's scale or 0 for a normal
    )


def simulator_of(model: Pomdp) -> Simulator:
    if len(model.start) > _MOST_STATES:
        raise InputError(f"Search takes models of up to {_MOST_STATES:,} states.")
    moves, hopes = floats([each.toarray() for each in model.transitions]), [np.zeros(len(model.start))]
    for _ in range(DEEPEST):
        hopes.append(model.backed_up(hopes[-1]).max(axis=0))
    return Simulator(
        moves=_cumulative(moves),
        readings=_cumulative(model.observations),
        rewards=model.rewards,
        start=_cumulative(model.start),
        discount=float(model.discount),
        defaults=_default_policy(model, moves),
        hopes=floats(hopes),
        edges=np.zeros(0),
        laws=np.zeros((0, 0, 3)),
    )


def _cumulative(chances: Array) -> Array:
    sums = chances.cumsum(axis=-1)
    return floats(sums / sums[..., -1:])


def _default_policy(model: Pomdp, moves: Array) -> NDArray[np.int64]:
    """The best of a few that act on the last observation alone, or on nothing."""

    def reactive(prior: Array) -> NDArray[np.int64]:
        likely = (prior @ moves)[:, :, None] * model.observations
        return np.array(np.einsum("aso,bs->aob", likely, model.observed_values).argmax(axis=2))

    def worth(policy: NDArray[np.int64]) -> float:
        values = np.zeros_like(model.rewards)
        for _ in range(200):
            onward = np.einsum("aso,aos->as", model.observations, values[policy])
            values = model.rewards + model.discount * np.einsum("ast,at->as", moves, onward)
        return float((values @ model.start).max())

    evenly = np.full(len(model.start), 1 / len(model.start))
    blind = np.full(model.observations.shape[::2], (model.blind_values @ model.start).argmax())
    return max(blind, reactive(evenly), reactive(model.start + 1e-9 * evenly), key=worth)
