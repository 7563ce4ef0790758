"""Many independent pipes that share the cost of calling out a crew, solved one at a time."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pipewarden.engine._arrays import Array, floats
from pipewarden.engine._checks import require_between
from pipewarden.engine.errors import InputError
from pipewarden.engine.pomdp._bounds import Solver
from pipewarden.engine.pomdp._model import Pomdp


@dataclass(frozen=True, kw_only=True)
class GroupPlan:
    """The best joint policy's value lies between the bounds, and one that begins with `actions` reaches
    `lower`.
    """

    actions: list[int]
    lower: float
    upper: float
    alone: float  # if each called out its own crew


def _action_bounds(model: Pomdp) -> tuple[Array, Array]:
    solver = Solver(model)
    solver.improve(gap=1e-5 * np.abs(model.rewards).max(), backups=2_000)
    return solver.action_bounds()


def solve_group(
    models: Sequence[Pomdp],
    crew_actions: Collection[int],
    mobilisation: float | Sequence[Array],
    *,
    bounds: Callable[[Pomdp], tuple[Array, Array]] = _action_bounds,
) -> GroupPlan:
    """The cost is paid once in each step in which any pipe takes one of `crew_actions`. The rewards leave it
    out.

    It may be given by state for each pipe, with zero in the states where nothing is left to work on.
    The upper bound charges each pipe an equal share, and the lower all of it, but for the first step.
    """
    needs_crew = np.isin(np.arange(len(models[0].rewards)), list(crew_actions))
    if needs_crew.all():
        raise InputError("One action must need no crew.")
    costs = (
        [np.full(len(each.start), mobilisation) for each in models]
        if np.isscalar(mobilisation)
        else mobilisation
    )
    assert not isinstance(costs, float)
    whole = max(float(each.max()) for each in costs)
    require_between("The cost of mobilisation", whole, 0, 1e30)

    def action_bounds(model: Pomdp, cost: Array) -> Array:
        """With this step's charge given back."""
        charged = replace(model, rewards=model.rewards - np.outer(needs_crew, cost))
        return floats(bounds(charged) + needs_crew * (cost @ model.start))

    def first_step(values: Array) -> tuple[float, list[int]]:
        quiet = np.where(needs_crew, -np.inf, values)
        options = [
            (each.max(axis=1).sum() - cost, each.argmax(axis=1).tolist())
            for each, cost in ((quiet, 0), (values, whole))
        ]
        return max(options, key=lambda option: option[0])

    lowers = floats([action_bounds(model, cost)[0] for model, cost in zip(models, costs, strict=True)])
    uppers = floats(
        [action_bounds(model, cost / len(models))[1] for model, cost in zip(models, costs, strict=True)]
    )
    lower, actions = first_step(lowers)
    alone = float((lowers - needs_crew * whole).max(axis=1).sum())
    return GroupPlan(
        actions=actions, lower=float(lower), upper=float(max(first_step(uppers)[0], lower)), alone=alone
    )
