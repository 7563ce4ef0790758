"""The test bench: its published figures, its two paths, and the policies' targets."""

import json
import warnings
from dataclasses import replace

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

import pipewarden.gym  # noqa: F401
from pipewarden.engine import bench
from pipewarden.engine.bench import Action, Bench, Pipe, Policy, run_episodes
from tests.support.stack import run_pipewarden

PAPER = Bench()
WEAK = Bench(section=replace(PAPER.section, smys_mpa=300), length_mm_per_year=30, inhibitor_months=4)


def test_the_environment_passes_gymnasiums_checker():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        check_env(gymnasium.make("pipewarden/Pipeline-v0").unwrapped)


def test_the_actions_come_in_the_papers_order_with_its_rewards():
    env = gymnasium.make("pipewarden/Pipeline-v0")
    found = []
    for action in range(5):
        env.reset(seed=1)
        observation, reward, is_over, _, _ = env.step(action)
        found.append((reward, is_over, float(observation[0])))
    rewards, endings, depths = zip(*found, strict=True)
    assert (rewards, endings) == ((7, -6, -73, 3.5, -160), (False,) * 4 + (True,))
    # The inhibitor leaves 1 - 0.9487 (1 - exp(-0.69)) / 0.69 of a month, and pigging 16 days of 30.
    assert np.array(depths[1:4]) / depths[0] == pytest.approx([0.315, 0, 16 / 30], abs=0.06)


@pytest.mark.parametrize("case", [PAPER, WEAK])
def test_the_compiled_path_equals_plain_python(case):
    random, endings = np.random.default_rng(0), set()
    for episode in range(25):
        chances = random.random(4) * [0.3, 0.01, 0.3, 0.002]
        by_month = ((random.random((288, 4)) < chances) @ [1, 2, 4, 8]).astype(np.uint8)
        found, pipe, cost = run_episodes(case, Policy(by_month=by_month), 1, episode), Pipe(case, episode), 0
        while not pipe.ending and pipe.month < 288:
            cost += pipe.step(action for action in Action if by_month[pipe.month] & action.bit)
        assert (found.costs[0], found.months[0], found.first_depths_mm[-1]) == (
            cost,
            pipe.month,
            pipe.depth_mm,
        )
        endings.add(pipe.ending)
    assert ("leak" if case is PAPER else "burst") in endings


def test_an_unmaintained_pipe_leaks_in_five_to_ten_years():
    found = run_episodes(PAPER, Policy(), 2_000)
    assert (set(found.endings), found.months.min() > 60, found.months.max() < 120) == ({1}, True, True)


def test_scenario_seven_costs_what_the_papers_tables_add_up_to():
    score = run_episodes(PAPER, bench.published_periodic(PAPER)[6], 10_000).score()
    assert score.monthly_cost == pytest.approx(15.31, abs=0.005)
    assert score.failure_rate_interval == pytest.approx((0, 3.84e-4), abs=1e-6)


@pytest.mark.parametrize("case", [PAPER, WEAK, replace(PAPER, pigging_days=30)])
def test_the_programme_reckons_what_its_policy_costs(case):
    best = bench.optimum(case)
    assert run_episodes(case, best.policy, 5_000).monthly_cost == pytest.approx(best.monthly_cost, rel=0.01)


def test_the_recommended_policy_meets_its_targets():
    report = json.loads(run_pipewarden("schedule", "--json").stdout)
    cost = {row["name"]: row["monthly_cost"] for row in report["policies"]}
    assert cost["recommended"] <= min(0.42 * cost["best-published-periodic"], 1.03 * cost["optimum"])
    assert cost["optimum"] <= cost["recommended"] <= cost["tuned-periodic"]
    assert (report["episodes"], len(report["q_learning_seeds"]), len(report["published_periodic"])) == (
        10_000,
        5,
        12,
    )
