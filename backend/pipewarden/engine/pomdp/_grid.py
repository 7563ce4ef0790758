"""The papers' belief grid, at a finite horizon."""

import math
from itertools import combinations_with_replacement

import numpy as np
from numpy.typing import NDArray

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine._checks import require_between
from pipewarden.engine.errors import InputError
from pipewarden.engine.pomdp._model import Pomdp

_MOST_CELLS = 20_000_000
_MOST_PRODUCTS = 2e11
_CHUNK = 1_024


def belief_grid(states: int, divisions: int) -> Array:
    """Every belief whose probabilities are multiples of one over `divisions`, in rows."""
    require_between("The number of divisions", divisions, 1, 1_000)
    if (count := math.comb(states + divisions - 1, divisions)) * max(states, divisions) > _MOST_CELLS:
        raise InputError(
            f"A grid of {states} states in {divisions} divisions is too large. Use fewer divisions."
        )
    chosen, grid = (
        np.array(list(combinations_with_replacement(range(states), divisions))),
        np.zeros((count, states)),
    )
    np.add.at(grid, (np.arange(count)[:, None], chosen), 1)
    return grid / divisions


def solve_on_grid(model: Pomdp, grid: Array, horizon: int) -> tuple[Array, NDArray[np.int64]]:
    """The value and first action at each belief. Beyond one step the value is a lower bound: that of a
    policy.

    Of actions that tie, the first is taken.
    """
    require_between("The horizon", horizon, 1, 1_000)
    vectors, actions = np.zeros((1, len(model.start))), np.zeros(len(grid), np.int64)
    for _ in range(horizon):
        if horizon * len(grid) * model.observations.size * len(vectors) > _MOST_PRODUCTS:
            raise InputError(
                "This grid is too fine for so long a horizon. Use fewer divisions, or the bounds."
            )
        found = np.empty_like(grid)
        for first in range(0, len(grid), _CHUNK):
            rows = slice(first, first + _CHUNK)
            options = floats(
                [_backed_up(model, action, vectors, grid[rows]) for action in range(len(model.rewards))]
            )
            actions[rows] = (options * grid[rows]).sum(axis=2).round(9).argmax(axis=0)
            found[rows] = options[actions[rows], np.arange(options.shape[1])]
        vectors = np.unique(found, axis=0)
    return (found * grid).sum(axis=1), actions


def _backed_up(model: Pomdp, action: int, vectors: Array, beliefs: Array) -> Array:
    reached, onward = beliefs @ model.transitions[action], np.zeros_like(beliefs)
    for seen in model.observations[action].T:
        onward += seen * vectors[((reached * seen) @ vectors.T).argmax(axis=1)]
    return floats(model.rewards[action] + model.discount * (model.transitions[action] @ onward.T).T)
