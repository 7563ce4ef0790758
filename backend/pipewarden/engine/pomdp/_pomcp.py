"""POMCP (Silver and Veness, 2010), with Bellman backups in place of mean returns.

A mean return counts every exploring move against the node above it, which makes waiting look dear.
"""

import math
from typing import Any

import numpy as np

from pipewarden.engine._compiled import compiled
from pipewarden.engine.pomdp._stepping import step

_TRUSTED = 20  # visits of an action, before its value can replace the default policy's


@compiled
def search(world: Any, particles: Any, simulations: int, depth: int, exploration: float, seed: int) -> Any:
    """The value of each first action."""
    np.random.seed(seed)
    actions, nodes = len(world.rewards), simulations + 1
    visits, values, usual = np.zeros(nodes), np.zeros(nodes), np.zeros(nodes, np.int64)
    tries, totals = np.zeros((nodes, actions)), np.zeros((nodes, actions))
    eldest, sibling, seen = np.full((nodes, actions), -1), np.full(nodes, -1), np.zeros(nodes, np.int64)
    path, taken, gains, count = np.zeros(depth, np.int64), np.zeros(depth, np.int64), np.zeros(depth), 1
    for _ in range(simulations):
        state, node, level, is_new = particles[np.random.randint(len(particles))], 0, 0, False
        while (level < depth) & (not is_new):
            action, best, bonus = 0, -np.inf, exploration * math.sqrt(math.log(visits[node] + 1))
            for offset in range(actions):
                each = (usual[node] + offset) % actions
                tried = tries[node, each]
                score = np.inf if tried == 0 else totals[node, each] / tried + bonus / math.sqrt(tried)
                if score > best:
                    action, best = each, score
            state, reading, gains[level] = step(world, state, action, np.random.random(), np.random.random())
            child = eldest[node, action]
            while child >= 0 and seen[child] != reading:
                child = sibling[child]
            is_new = child < 0
            if is_new:
                child, count = count, count + 1
                seen[child], usual[child] = reading, world.defaults[action, reading]
                sibling[child], eldest[node, action] = eldest[node, action], child
            path[level], taken[level], node, level = node, action, child, level + 1

        action, value, weight = usual[node], 0.0, 1.0
        for _ in range(level, depth):
            state, reading, gain = step(world, state, action, np.random.random(), np.random.random())
            action, value, weight = (
                world.defaults[action, reading],
                value + weight * gain,
                weight * world.discount,
            )
        change = value  # in the node's visits times its value
        visits[node], values[node] = visits[node] + 1, value
        for back in range(level - 1, -1, -1):
            node, action = path[back], taken[back]
            tries[node, action] += 1
            totals[node, action] += gains[back] + world.discount * change
            value = totals[node, usual[node]] / tries[node, usual[node]]
            for each in range(actions):
                if tries[node, each] >= _TRUSTED:
                    value = max(value, totals[node, each] / tries[node, each])
            change = (visits[node] + 1) * value - visits[node] * values[node]
            visits[node], values[node] = visits[node] + 1, value
    return totals[0] / tries[0]
