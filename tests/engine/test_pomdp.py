"""The POMDP solvers against exhaustive expansion, SARSOP, and each other's worlds."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from pipewarden.engine.decisions import compare_on_preset
from pipewarden.engine.decisions._presets import preset
from pipewarden.engine.errors import InputError
from pipewarden.engine.pomdp import (
    BeliefAgent,
    Pomdp,
    ReactiveAgent,
    SearchAgent,
    Solver,
    belief_grid,
    play,
    simulator_of,
    solve_group,
    solve_on_grid,
)
from pipewarden.formats.pomdp import read_pomdp
from tests.support.pomdps import exact_value, random_pomdp, tiger


@pytest.mark.parametrize("seed", range(15))
def test_the_bounds_always_hold_the_exact_value_and_close_on_it(seed):
    model = random_pomdp(seed)
    solver, exact, tail = Solver(model), exact_value(model, model.start, 9), 0.3**9 / 0.7
    for backups in (0, 1, 5, 5_000):
        lower, upper = solver.improve(gap=1e-5, backups=backups)
        assert lower - tail <= exact <= upper + tail
    assert upper - lower <= 1e-5
    lower, upper = solver.bounds([1, 0, 0])
    assert lower - tail <= exact_value(model, [1, 0, 0], 9) <= upper + tail


def test_tiger_closes_on_its_published_value():
    lower, upper = Solver(tiger()).improve()
    assert (upper - lower <= 0.001, lower <= 19.3721, upper >= 19.3711) == (True, True, True)


@pytest.mark.parametrize(("name", "lower", "upper"), [("Hallway", 0.971, 1.219), ("TagAvoid", -6.33, -1.39)])
def test_the_bounds_overlap_sarsops(shared_data, name, lower, upper):
    ours = Solver(read_pomdp((shared_data / "pomdp" / f"{name}.pomdp").read_bytes())).improve(backups=1_000)
    assert max(lower, ours[0]) < min(upper, ours[1])
    assert ours[1] - ours[0] < 2 * (upper - lower)


@pytest.mark.parametrize("seed", range(5))
def test_the_grid_looks_ahead(seed):
    model, grid = random_pomdp(seed, discount=0.95), belief_grid(3, 20)
    values, exact = solve_on_grid(model, grid, 4)[0], [exact_value(model, belief, 4) for belief in grid]
    assert (values <= np.add(exact, 1e-9)).all()
    assert values == pytest.approx(exact, abs=0.01)


@pytest.mark.parametrize("seed", range(8))
def test_the_bounds_of_a_group_hold_the_joint_value(seed):
    first, second = (random_pomdp(2 * seed + n, states=2, discount=0.2) for n in (0, 1))
    pairs = list(product(range(2), repeat=2))
    joint = Pomdp(
        transitions=[
            np.kron(first.transitions[a].toarray(), second.transitions[b].toarray()) for a, b in pairs
        ],
        observations=[np.kron(first.observations[a], second.observations[b]) for a, b in pairs],
        rewards=[
            np.add.outer(first.rewards[a], second.rewards[b]).ravel() - 0.3 * (a or b) for a, b in pairs
        ],
        discount=0.2,
        start=np.kron(first.start, second.start),
    )
    plan = solve_group([first, second], [1], 0.3)
    assert plan.alone - 1e-9 <= plan.lower <= plan.upper <= plan.lower + 0.1
    assert plan.lower - 1e-3 <= exact_value(joint, joint.start, 5) <= plan.upper + 1e-3


@pytest.mark.parametrize("method", ["pomcp", "despot"])
@pytest.mark.parametrize("penalty", [100, 10])
def test_search_comes_near_the_optimum_on_tiger(method, penalty):
    """Greedy happens to be optimal with the usual penalty. With the mild one it never listens."""
    model = tiger(penalty)
    world, solver = simulator_of(model), Solver(model)
    solver.improve()
    agents = (
        BeliefAgent(model, solver.actions),
        SearchAgent(world, method),
        BeliefAgent(model),
    )
    best, searched, greedy = (play(world, agent, runs=40, steps=30).mean for agent in agents)
    assert searched > 0.9 * best > 0
    assert penalty == 100 or greedy < 0.3 * best


def test_the_continuous_model_meets_its_marks():
    found = compare_on_preset("continuous", runs=10_000, search=False, own=["nothing"] * 4 + ["replace"])
    assert -3133 > found["recommended"].mean > -4200
    assert found["greedy"].mean == pytest.approx(-4083, abs=4 * found["greedy"].error)
    assert found["own"] == found["no-maintenance"]
    world = preset("continuous").world
    for method, published in {"pomcp": (-7717, -4567), "despot": (-11591, -5809)}.items():
        quartiles = play(world, SearchAgent(world, method), runs=12, steps=32).quantiles[1::2]
        assert (np.array(quartiles) > published).all()


@pytest.mark.parametrize("action", range(4))
def test_the_continuous_world_and_its_exact_model_agree(action):
    found = preset("continuous")
    played = play(found.world, ReactiveAgent([action] * 96, action), runs=4_000, steps=120)
    assert played.mean == pytest.approx(
        found.model.blind_values[action] @ found.model.start, abs=4 * played.error + 1
    )


def test_a_belief_follows_bayes_and_a_wrong_model_is_refused():
    assert tiger().updated([0.85, 0.15], 0, 0)[0] == pytest.approx(0.7225 / 0.745)
    with pytest.raises(InputError, match=r"sum to one, not 0\.9"):
        replace(tiger(), start=[0.5, 0.4])
    with pytest.raises(InputError, match="must be below 1"):
        Solver(replace(tiger(), discount=1))
