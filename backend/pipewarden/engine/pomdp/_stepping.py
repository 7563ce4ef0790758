"""One step of a simulator, and the particle belief."""

import math
from typing import Any

import numpy as np

from pipewarden.engine._compiled import compiled, inlined

DEEPEST_DEPTH, WEIBULL_SHAPE, READING_ERROR = 0.95, 1.19, 15
_LAST_READING = 95


@inlined
def _pick(cumulative: Any, chance: float) -> int:
    low, high = 0, len(cumulative) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if chance < cumulative[middle] else (middle + 1, high)
    return low


@inlined
def index_of(edges: Any, state: float) -> int:
    return _pick(edges, state) if len(edges) else int(state)


@inlined
def step(world: Any, state: float, action: int, first: float, second: float) -> tuple[float, int, float]:
    """The next state, the observation and the reward, from two uniform numbers."""
    index = index_of(world.edges, state)
    if len(world.edges) == 0:
        after = _pick(world.moves[action, index], first)
        return float(after), _pick(world.readings[action, after], second), world.rewards[action, index]
    scale, spread = world.laws[action, index, 2], -math.log(1 - first)
    if scale > 0:
        drawn = scale * spread ** (1 / WEIBULL_SHAPE)
    else:
        drawn = math.sqrt(2 * spread) * math.cos(2 * math.pi * (first * 2**20 % 1))
    depth = min(world.laws[action, index, 0] + world.laws[action, index, 1] * drawn, DEEPEST_DEPTH)
    reading = round(100 * depth) + int(second * (2 * READING_ERROR + 1)) - READING_ERROR
    reading = _LAST_READING if depth >= DEEPEST_DEPTH else min(max(reading, 0), _LAST_READING)
    return depth, reading, world.rewards[action, index]


@compiled
def step_all(world: Any, states: Any, actions: Any, chances: Any) -> Any:
    """Moves the states in place."""
    readings, rewards = np.empty(len(states), np.int64), np.empty(len(states))
    for run in range(len(states)):
        states[run], readings[run], rewards[run] = step(
            world, states[run], actions[run], chances[0, run], chances[1, run]
        )
    return readings, rewards


def states_in(world: Any, cumulative: Any, chances: Any) -> Any:
    """A state drawn for each uniform number. A depth stands in the middle of its cell."""
    index = np.searchsorted(cumulative, chances, side="right")
    if len(world.edges) == 0:
        return index.astype(float)
    return np.append((np.append(0, world.edges[:-2]) + world.edges[:-1]) / 2, DEEPEST_DEPTH)[index]


def filtered(world: Any, particles: Any, action: int, reading: int, random: np.random.Generator) -> Any:
    """Moves, weighs and resamples. If no particle can explain the reading, they start again from it."""
    count = len(particles)
    step_all(world, particles, np.full(count, action), random.random((2, count)))
    likelihoods = world.readings[action, :, reading] - (
        world.readings[action, :, reading - 1] if reading else 0
    )
    index = (
        np.searchsorted(world.edges, particles, side="right") if len(world.edges) else particles.astype(int)
    )
    weights, evenly = likelihoods[index].cumsum(), (np.arange(count) + random.random()) / count
    if weights[-1] <= 0:
        return states_in(world, likelihoods.cumsum() / likelihoods.sum(), evenly)
    return particles[np.searchsorted(weights / weights[-1], evenly, side="right")]
