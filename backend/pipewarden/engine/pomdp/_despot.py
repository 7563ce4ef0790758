"""Anytime regularised DESPOT (Ye et al., 2017).

A node's bounds are sums over its scenarios, discounted to the root.
"""

from typing import Any

import numpy as np

from pipewarden.engine._compiled import compiled
from pipewarden.engine.pomdp._stepping import index_of, step

_XI = 0.95
_PARENT, _LEVEL, _FIRST, _COUNT = 0, 1, 2, 3
_DEFAULT, _LOWER, _UPPER = 0, 1, 2


@compiled
def search(
    world: Any, particles: Any, scenarios: int, depth: int, effort: int, penalty: float, seed: int
) -> Any:
    """A lower bound for each first action. It expands nodes until they hold `effort` times the scenarios."""
    np.random.seed(seed)
    actions, room = len(world.rewards), scenarios * ((effort + 1) * len(world.rewards) + 1)
    streams = np.random.random((scenarios, depth, 2))
    owners, states = np.empty(room, np.int64), np.empty(room)
    owners[:scenarios] = np.arange(scenarios)
    states[:scenarios] = np.sort(particles)[
        ((np.arange(scenarios) + 0.5) * len(particles) / scenarios).astype(np.int64)
    ]
    nodes, bounds = np.empty((room, 4), np.int64), np.empty((room, 3))
    children, gains = np.empty((room, actions + 1), np.int64), np.empty((room, actions))
    nodes[0], bounds[0], children[0, 0] = (-1, 0, 0, scenarios), (-np.inf, -np.inf, np.inf), -1
    count, used, by_action = 1, scenarios, np.zeros((2, actions))
    while used + actions * scenarios <= room and bounds[0, _UPPER] - bounds[0, _LOWER] > 1e-9:
        node, before = 0, used
        while nodes[node, _LEVEL] < depth and used + actions * scenarios <= room:
            if children[node, 0] < 0:
                count, used = _expand(
                    world, streams, (owners, states), (nodes, bounds, children, gains), node, count, used
                )
            _sum(bounds, children, gains, node, penalty * scenarios, by_action)
            action, best, chosen = by_action[1].argmax(), 0.0, -1
            allowed = _XI * (bounds[0, _UPPER] - bounds[0, _LOWER]) / scenarios
            for child in range(children[node, action], children[node, action + 1]):
                excess = bounds[child, _UPPER] - bounds[child, _LOWER] - allowed * nodes[child, _COUNT]
                if excess > best:
                    best, chosen = excess, child
            if chosen < 0:
                break
            node = chosen
        gap = bounds[0, _UPPER] - bounds[0, _LOWER]
        while node >= 0:
            if children[node, 0] >= 0:
                _sum(bounds, children, gains, node, penalty * scenarios, by_action)
                bounds[node, _LOWER] = max(bounds[node, _DEFAULT], by_action[0].max())
                bounds[node, _UPPER] = max(bounds[node, _LOWER], by_action[1].max())
            node = nodes[node, _PARENT]
        if used == before and bounds[0, _UPPER] - bounds[0, _LOWER] >= gap:
            break
    return by_action[0] / scenarios


@compiled
def _sum(bounds: Any, children: Any, gains: Any, node: int, penalty: float, by_action: Any) -> None:
    for action in range(gains.shape[1]):
        by_action[:, action] = gains[node, action] - penalty
        for child in range(children[node, action], children[node, action + 1]):
            by_action[0, action] += bounds[child, _LOWER]
            by_action[1, action] += bounds[child, _UPPER]


@compiled
def _expand(
    world: Any, streams: Any, pool: Any, tree: Any, node: int, count: int, used: int
) -> tuple[int, int]:
    (owners, states), (nodes, bounds, children, gains) = pool, tree
    level, first, size, depth = (
        nodes[node, _LEVEL],
        nodes[node, _FIRST],
        nodes[node, _COUNT],
        streams.shape[1],
    )
    weight, reached, readings = world.discount**level, np.empty(size), np.empty(size, np.int64)
    for action in range(len(world.rewards)):
        children[node, action], gains[node, action], last = count, 0.0, -1
        for each in range(size):
            owner = owners[first + each]
            reached[each], readings[each], gain = step(
                world, states[first + each], action, streams[owner, level, 0], streams[owner, level, 1]
            )
            gains[node, action] += weight * gain
        for each in np.argsort(readings):
            if readings[each] != last:
                nodes[count], bounds[count], children[count, 0] = (node, level + 1, used, 0), 0.0, -1
                last, count = readings[each], count + 1
            state, owner, child = reached[each], owners[first + each], count - 1
            owners[used], states[used], used = owner, state, used + 1
            nodes[child, _COUNT] += 1
            taken, factor = world.defaults[action, last], weight * world.discount
            bounds[child, _UPPER] += factor * world.hopes[depth - level - 1, index_of(world.edges, state)]
            for later in range(level + 1, depth):
                state, reading, gain = step(
                    world, state, taken, streams[owner, later, 0], streams[owner, later, 1]
                )
                bounds[child, _DEFAULT] += factor * gain
                taken, factor = world.defaults[taken, reading], factor * world.discount
        for child in range(children[node, action], count):
            bounds[child, _LOWER] = bounds[child, _DEFAULT]
            bounds[child, _UPPER] = max(bounds[child, _UPPER], bounds[child, _DEFAULT])
    children[node, -1] = count
    return count, used
