"""Sensor placement against brute force, and its geometry against hand calculation."""

import json
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

from pipewarden.engine.errors import InputError
from pipewarden.engine.prognosis import Side
from pipewarden.engine.sensors import (
    DEFAULT_TYPES,
    Damage,
    DamageField,
    Line,
    Problem,
    Sensors,
    SensorType,
    _solving,
    cluster,
    place_on_line,
    solve,
)
from pipewarden.engine.sensors._damage import sample
from pipewarden.engine.sensors._detection import detection_matrix
from pipewarden.formats.errors import FormatError
from pipewarden.formats.sensor_problem import read_sensor_problem
from tests.support.stack import run_pipewarden


def small_problem(seed):
    """And, by brute force, its best value and the least cost of that."""
    random, nodes, kinds = np.random.default_rng(seed), 6, 2 + seed % 2
    chances = random.choice(
        [0, 0, 0, 0.3, 0.6, 1] if seed % 3 == 0 else [0] * 30 + list(random.random(20)), (7, kinds * nodes)
    )
    prices, weights, missed = random.integers(1, 9, kinds), random.random(7), random.choice([1, 0.5], 7)
    budget, weight = float(random.integers(0, 30)), 0.2 * (seed % 4 == 1)
    found = []
    for picks in product(range(-1, kinds), repeat=nodes):
        options = [kind * nodes + node for node, kind in enumerate(picks) if kind >= 0]
        if (cost := sum(prices[kind] for kind in picks if kind >= 0)) <= budget:
            detection = np.average(1 - missed * (1 - chances[:, options]).prod(axis=1), weights=weights)
            found.append((round(detection - weight / (1 - weight) * cost / max(budget, 1), 9), -cost))
    problem = Problem(
        detection=chances,
        nodes=np.tile(range(nodes), kinds),
        costs=np.repeat(prices, nodes),
        budget=budget,
        weights=weights,
        missed=missed,
        cost_weight=weight,
    )
    return problem, max(found)[0], -max(found)[1]


@pytest.mark.parametrize("seed", range(40))
def test_a_small_problem_equals_brute_force_and_the_heuristics_bound_holds(seed, monkeypatch):
    problem, value, cost = small_problem(seed)
    by_highs = solve(problem)
    monkeypatch.setattr(_solving, "_EXACT_ENTRIES", 0)
    monkeypatch.setattr(_solving, "_THIN_ENTRIES", 0)
    for layout in (by_highs, solve(problem)):
        assert (layout.detection - problem.price * layout.cost, layout.cost, layout.gap) == pytest.approx(
            (value, cost, 0), abs=1e-8
        )
    monkeypatch.setattr(_solving, "_BRANCHED_OPTIONS", 0)
    rough = solve(problem)
    assert rough.cost <= problem.budget
    assert len(set(problem.nodes[rough.options])) == len(rough.options)
    assert (
        rough.detection - 1e-8
        <= value + problem.price * rough.cost
        <= max(rough.bound, rough.detection) + 1e-7
    )


@pytest.mark.parametrize("seed", range(12))
def test_a_dense_problem_equals_brute_force_and_a_search_cut_short_keeps_its_bound(seed):
    random, nodes = np.random.default_rng(seed), 7
    prices = np.array([(0.1, 0.2, 0.7), (1, 1, 1), (0, 0.5, 0.9), random.random(3)][seed % 4])
    chances = random.random((40, 3 * nodes)) * np.repeat(0.2 + 0.7 * prices, nodes)
    chances, budget = chances.round(1) if seed % 3 else np.where(chances > 0.6, 1, chances), 2.3
    picks = np.array(list(product(range(4), repeat=nodes)))
    misses = np.vstack([1 - chances.T, np.ones((nodes, 40))])[picks * nodes + np.arange(nodes)]
    is_within = np.append(prices, 0)[picks].sum(axis=1) <= budget + 1e-12
    best = (1 - misses.prod(axis=1)).mean(axis=1)[is_within].max()
    problem = Problem(
        detection=chances, nodes=np.tile(range(nodes), 3), costs=np.repeat(prices, nodes), budget=budget
    )
    layout = solve(problem)
    assert (layout.detection, layout.gap) == pytest.approx((best, 0), abs=1e-8)
    assert layout.cost <= budget + 1e-12
    for work in (1.0, 3e5, 1e9):
        chosen, bound = _solving.Search(problem).branched(np.zeros(0, np.int64), work)
        assert problem.value(chosen) - 1e-12 <= best <= bound
    assert problem.value(chosen) == pytest.approx(best, abs=1e-8)


def test_a_large_layout_has_no_needless_sensor():
    """In each block, the sensor that sees the most is needless beside the two that must be there."""
    block = np.array([[1, 1, 0], [1, 1, 0], [0, 1, 0], [1, 0, 1], [1, 0, 1], [0, 0, 1]])
    chances = np.kron(np.eye(250), block)
    layout = solve(Problem(detection=chances, nodes=np.arange(750), costs=np.ones(750), budget=1_000))
    assert (layout.detection, layout.cost) == pytest.approx((1, 500))


def damage(measures_m, clock_deg=180, depth=0.3):
    count = len(measures_m)
    return Damage(
        measure_m=measures_m,
        clock_deg=np.broadcast_to(clock_deg, count),
        depth=np.full(count, depth),
        weight=np.ones(count),
    )


def test_detection_falls_with_distance_as_in_the_papers_table():
    sensor = Sensors(measure_m=np.zeros(1), clock_deg=np.array([350.0]), type=np.array([1]))
    found = detection_matrix(damage([0, 4.5, 7.5, 20, 25], 350), sensor, DEFAULT_TYPES, 1).toarray().ravel()
    assert found == pytest.approx([0.890, 0.810, 0.732, 0, 0], abs=0.02)
    around = detection_matrix(damage([0], 10), sensor, DEFAULT_TYPES, 4.5 * 18 / np.pi)
    assert around[0, 0] == pytest.approx(found[1])


def test_clusters_are_those_of_the_paper_and_keep_their_constraints():
    measures_m = np.array([0.2, 4.7, 12.2, 19.7, 24.2, 27.7, 32.2, 34.7, 47.7, 48.2, 49.2])
    assert cluster(measures_m, 4).tolist() == [0] * 3 + [1] * 5 + [2] * 3
    labels = cluster(measures_m, 4, apart_at_m=[25], together_m=[(10, 30), (34, 48)])
    assert (labels[2] == labels[4] != labels[5], labels[7] == labels[8]) == (True, True)


def test_internal_damage_is_poisson_and_mostly_at_the_bottom():
    field, random = (
        [DamageField(start_m=0, end_m=50, side=Side.INTERNAL, counts=(6, 4, 0, 0))],
        np.random.default_rng(0),
    )
    draws = [sample(field, 1, random) for _ in range(800)]
    every, counts = Damage.joined(*draws), list(map(len, draws))
    assert (np.mean(counts), np.var(counts)) == pytest.approx((10, 10), rel=0.15)
    assert ((abs(every.clock_deg - 180) < 90).mean(), (every.depth > 0.25).mean()) == pytest.approx(
        (0.85, 0.4), abs=0.02
    )


def test_sampled_damage_is_scored_on_fresh_draws():
    """One sensor, whose miss is 0.1^(1 - d/R), finds 2R (1 - 0.9/ln 10) metres' worth of damage."""
    wide = SensorType(name="Wide", cost_usd=1_000, radius_m=100, accuracy=0.9, by_class=(1, 1, 1, 1))
    field = [DamageField(start_m=0, end_m=20_000, side=Side.EXTERNAL, counts=(50, 50, 0, 0))]
    found = place_on_line(
        Line(start_m=0, end_m=20_000, diameter_m=0.5, types=[DEFAULT_TYPES[0], wide], unseen=field), 10_000
    )
    assert found.scores["optimised"].detection == pytest.approx(
        10 * 200 * (1 - 0.9 / np.log(10)) / 20_000, rel=0.03
    )
    assert (found.sampled_share, set(found.sensors.type), "too short" in found.notes[0]) == (1, {1}, True)


def test_existing_sensors_and_forbidden_ranges_are_respected():
    there = Sensors(measure_m=np.array([10.0]), clock_deg=np.array([180.0]), type=np.array([0]))
    line = Line(
        start_m=0,
        end_m=400,
        diameter_m=1,
        types=DEFAULT_TYPES,
        measured=damage([10, 100, 200, 300]),
        existing=there,
        forbidden_m=[(190, 210)],
    )
    found = place_on_line(line, 500)
    assert (found.sensors.measure_m.tolist(), found.scores["optimised"].cost_usd) == ([100, 300], 100)
    assert found.scores["optimised"].detection == pytest.approx(0.96 * 0.92 * 3 / 4)
    with pytest.raises(InputError, match=r"buys no sensor\. The cheapest, Acoustic emission, costs USD 50"):
        place_on_line(line, 49)
    with pytest.raises(InputError, match="no damage to detect"):
        place_on_line(replace(line, measured=damage([])), 500)


def test_even_spacing_buys_as_much_with_a_sensor_at_the_middle_and_a_price_in_cents():
    there = Sensors(measure_m=np.array([300.0]), clock_deg=np.array([180.0]), type=np.array([0]))
    line = Line(
        start_m=0,
        end_m=600,
        diameter_m=1,
        types=[replace(DEFAULT_TYPES[0], cost_usd=0.1)],
        measured=damage([50, 150, 250, 350, 450, 550]),
        existing=there,
    )
    even = place_on_line(line, 0.6).scores["even"]
    assert (even.cost_usd, even.detection) == pytest.approx((0.6, 0.96 * 0.92))


def test_a_long_line_is_within_two_percent_and_beats_greedy_and_even_spacing():
    random = np.random.default_rng(0)
    line = Line(
        start_m=0,
        end_m=1_500,
        diameter_m=1,
        types=DEFAULT_TYPES,
        measured=damage(random.uniform(0, 1_500, 300), random.uniform(0, 360, 300)),
    )
    found = place_on_line(line, 25_000)
    assert found.gap < 0.02
    assert (
        found.bound
        >= found.scores["optimised"].detection
        > found.scores["greedy"].detection
        > found.scores["even"].detection
    )


PROBLEM = {"budget": 5, "sensor_types": [{"name": "a", "cost": 3, "detection": [[0.5, 0.2], [0, 0.9]]}]}


def test_the_command_solves_a_file_and_explains_an_empty_layout(tmp_path):
    (file := tmp_path / "case.json").write_text(json.dumps(PROBLEM), "utf-16")
    found = json.loads(run_pipewarden("place-sensors", str(file), "--json").stdout)
    assert (found["detection"], found["sensors"]) == (pytest.approx(0.55), [{"type": "a", "node": 1}])
    assert (
        "buys no sensor: the cheapest costs 3"
        in run_pipewarden("place-sensors", str(file), "--budget", "2").stdout
    )


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("0.9", "1.9", "for damage 1 must be a number from 0 to 1"),
        ("0.9", "NaN", "not NaN"),
        ("0, 0.9", "0", "a value for each node"),
        (": 5,", ': "5",', "must be a number"),
        ("}]}", "", "not valid JSON"),
    ],
)
def test_a_wrong_file_is_refused(old, new, message):
    with pytest.raises(FormatError, match=message):
        read_sensor_problem(json.dumps(PROBLEM).replace(old, new).encode())
