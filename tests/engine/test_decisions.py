"""One defect's decision, against closed forms, sampling and exhaustive search."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy import stats

from pipewarden.engine.decisions import (
    Defect,
    GrowthChain,
    LifetimeProblem,
    Prices,
    SegmentDefects,
    advise,
    best_fixed_interval,
    observation_matrix,
    plan_lifetime,
)
from pipewarden.engine.decisions._advice import _model, readings_by_state
from pipewarden.engine.decisions._looks import LookSolver
from pipewarden.engine.inspection import Tool
from pipewarden.engine.pomdp import Solver
from pipewarden.engine.prognosis import ModelParameters, Side
from tests.support.segments import segment

PRICES = Prices(inspection_usd=3e3, treatment_usd=9e4, repair_usd=6e4, leak_usd=5e6, burst_usd=2e7)


def defect(depth, error, rate):
    """Shares of the wall. It never bursts."""
    random = np.random.default_rng(0)
    depths, speeds = depth + error * random.standard_normal(4_000), random.standard_normal(4_000)
    paths = depths[:, None] + (rate * np.exp(0.5 * speeds))[:, None] * np.arange(31)
    failed = (paths >= 0.8).mean(axis=0)
    return Defect.fitted(Side.EXTERNAL, (paths, np.full(4_000, 1 / 4_000), speeds), np.ones(33), failed)


def test_equal_intensities_give_poissons_law():
    assert GrowthChain([0.4] * 9 + [0]).matrix(3)[2, 2:9] == pytest.approx(stats.poisson(1.2).pmf(range(7)))


@pytest.mark.parametrize("seed", range(10))
def test_a_chain_fitted_to_an_inspection_gives_its_counts_back(seed):
    counts = np.random.default_rng(seed).integers(0, 50, 7) * (np.arange(7) != seed)
    assert GrowthChain.from_counts(counts, 20).matrix(20)[0] == pytest.approx(counts / counts.sum(), abs=1e-3)


def test_readings_are_those_of_a_simulated_tool():
    random, tool = np.random.default_rng(1), Tool(reporting_threshold=0.15, detection_depth=0.2)
    depths = random.uniform(0.2, 0.3, 200_000)
    read = depths + random.normal(0, 0.1 / stats.norm.ppf(0.9), len(depths))
    is_reported = (random.random(len(depths)) < 1 - 0.1 ** (depths / 0.2)) & (read >= 0.15)
    edges = np.arange(1, 9) / 10
    shares = np.bincount(is_reported * (1 + np.digitize(read, edges)), minlength=10) / len(depths)
    matrix, pooled = (observation_matrix(tool, edges, overlapping=form) for form in (True, False))
    assert matrix[2] == pytest.approx(shares, abs=0.003)
    assert matrix[-1, 0] == pytest.approx(1 - tool.false_call_share)
    assert (np.flatnonzero(pooled[2]).tolist(), pooled[2].tolist()) == ([0, 3, 4], pooled[3].tolist())


@pytest.mark.parametrize("depth", [0.3, 0.45, 0.6])
def test_the_chain_fails_about_when_its_paths_do(depth):
    found = defect(depth, 0.08, 0.015)
    assert found.failure_probabilities()[[10, 20, 30]] == pytest.approx(
        found.forecast[[10, 20, 30]], abs=0.07
    )


def test_the_deepest_unseen_defect_fails_about_as_the_forecast_says():
    found = SegmentDefects(
        [segment(age_years=60, coating="bare", coating_life_years=0, wall_thickness_mm=8)],
        0,
        ModelParameters(),
    ).unseen(Side.EXTERNAL)
    assert 0.5 < found.failure_probabilities()[10] / found.forecast[10] < 2


def test_the_advice_follows_the_depth_and_the_doubt():
    shallow, doubtful, deep = (
        advise(defect(*each), Tool(), PRICES)
        for each in [(0.2, 0.03, 0.008), (0.55, 0.12, 0.004), (0.76, 0.02, 0.02)]
    )
    assert [each.choice for each in (shallow, doubtful, deep)] == ["wait", "inspect", "repair"]
    assert (shallow.then[0], shallow.then[1] > 5) == ("inspect", True)
    assert (doubtful.readings[2].choice, doubtful.readings[-1].choice) == ("wait", "repair")
    assert doubtful.better_tool_usd > 1_000 > deep.better_tool_usd
    assert [each.cost_usd for each in deep.alternatives[1::2]] == pytest.approx([63_000, 60_000], rel=1e-3)
    played = shallow.policies["point-based"]
    assert -played.mean == pytest.approx(shallow.alternatives[0].cost_usd, abs=4 * played.error + 1_000)


def test_the_limit_and_the_rules_come_before_cost():
    cheap = replace(PRICES, leak_usd=1e4, inspection_usd=1e5)
    found = defect(0.7, 0.05, 0.02)
    assert advise(found, Tool(), cheap).choice == "wait"
    assert advise(found, Tool(), replace(cheap, limit_per_year=1e-3)).choice == "repair"
    assert advise(found, Tool(), cheap, must_repair=True).choice == "repair"


@pytest.mark.parametrize("seed", range(6))
def test_the_genetic_algorithm_finds_the_exhaustive_optimum(seed):
    random = np.random.default_rng(seed)
    defects = [defect(random.uniform(0.3, 0.6), 0.06, random.uniform(0.01, 0.04)) for _ in range(2)]
    prices = [replace(PRICES, limit_per_year=random.choice([1, 2e-3]))] * 2
    problem = LifetimeProblem(
        defects=defects, prices=prices, tool=Tool(), years=7, thresholds=(0.4, 0.55, 0.7)
    )
    found, best = (
        plan_lifetime(problem, seed=seed),
        problem.best_of(np.array(list(product(range(4), repeat=7)))),
    )
    assert found.interventions == best.interventions
    fixed = best_fixed_interval(problem)
    assert (not found.keeps_limit, found.cost_usd) <= (
        not fixed.keeps_limit,
        fixed.cost_usd + 1e-6,
    ) or not fixed.keeps_limit


def test_a_lifetime_plan_costs_what_it_says():
    problem = LifetimeProblem(
        defects=[defect(0.6, 0.001, 1e-9)], prices=[PRICES], tool=Tool(detection_depth=0.01), years=3
    )
    assert problem.evaluate(np.array([[0, 0, 1]]))[0] == pytest.approx((3e3 + 6e4) / 1.04**2, rel=1e-3)


def test_the_defects_solver_does_as_well_as_the_general_one():
    found = defect(0.45, 0.08, 0.01)
    model = _model(found, readings_by_state(found, Tool()), PRICES)
    lower, upper = (each.max() for each in LookSolver(model).action_bounds())
    general = Solver(model).improve(backups=300)
    assert general[0] <= lower <= upper <= general[1]
