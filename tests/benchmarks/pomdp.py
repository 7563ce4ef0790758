"""POMDPs: bounds beside SARSOP's, POMCP beside pomdp-py, and the continuous comparison. One core."""

import contextlib
import io
import json
import subprocess
import sys
import time

import numpy as np

from pipewarden.engine.pomdp import Solver, _pomcp, simulator_of
from pipewarden.formats.pomdp import read_pomdp
from tests.benchmarks.measuring import SHARED_DATA, Figure, watching
from tests.support.pomdps import tiger

SARSOP_GAPS = {"Tiger": 0.001, "Hallway": 1.219 - 0.971, "TagAvoid": 6.33 - 1.39}
PUBLISHED_QUARTILES = {"pomcp": (-7717, -4567), "despot": (-11591, -5809)}
DEPTH, SIMULATIONS = 10, 10_000
COMPARISON = """
import json
from pipewarden.engine.decisions import compare_on_preset
print(json.dumps({name: each.quantiles for name, each in compare_on_preset("continuous").items()}))
"""


def run():
    for name, gap in SARSOP_GAPS.items():
        lower, upper = Solver(read_pomdp((SHARED_DATA / f"pomdp/{name}.pomdp").read_bytes())).improve(
            seconds=10
        )
        yield Figure(f"{name} in 10 s: {lower:.4f} to {upper:.4f}", upper - lower, "wide", at_most=gap)
    ours, theirs = our_rate(), their_rate()
    yield Figure(
        f"POMCP on Tiger: {ours:,.0f} a second, over pomdp-py's {theirs:,.0f}",
        ours / theirs,
        "times",
        at_least=20,
    )
    with (
        subprocess.Popen([sys.executable, "-c", COMPARISON], stdout=subprocess.PIPE) as process,
        watching(process.pid) as usage,
    ):
        quantiles = json.loads(process.stdout.read())
    yield Figure("The continuous comparison, 100 runs of 32 steps", usage.seconds, "s", at_most=60)
    yield Figure("Its memory", usage.peak_mb, "MB", at_most=1000)
    for name, published in PUBLISHED_QUARTILES.items():
        for label, own, mark in zip(("lower", "upper"), quantiles[name][1::2], published, strict=True):
            yield Figure(f"{name.upper()}'s {label} quartile of cost", -own, "", at_most=-mark)


def our_rate():
    arguments = (simulator_of(tiger()), np.array([0.0, 1.0]), SIMULATIONS, DEPTH, 110.0)
    _pomcp.search(*arguments, 0)
    started = time.perf_counter()
    for seed in range(50):
        _pomcp.search(*arguments, seed)
    return 50 * SIMULATIONS / (time.perf_counter() - started)


def their_rate():
    import pomdp_py
    from pomdp_py.problems.tiger.tiger_problem import make_tiger

    agent = make_tiger().agent
    agent.set_belief(pomdp_py.Particles.from_histogram(agent.belief, num_particles=100), prior=True)
    planner = pomdp_py.POMCP(
        max_depth=DEPTH,
        discount_factor=0.95,
        num_sims=SIMULATIONS,
        planning_time=-1,
        exploration_const=110,
        rollout_policy=agent.policy_model,
    )
    started = time.perf_counter()
    with contextlib.redirect_stdout(io.StringIO()):
        planner.plan(agent)
    return planner.last_num_sims / (time.perf_counter() - started)
