"""Set points for two parallel Kern River lines, beside a grid of 21 pressures and 21 flows for each.

One core.
"""

import os
import time

import numpy as np

from pipewarden.engine.operations import Weights, optimise
from pipewarden.engine.operations._accounts import scores
from tests.benchmarks.measuring import Figure, watching
from tests.support.parallel_lines import grid_objectives, kern_river

COUNT = 21


def run():
    operation = kern_river()
    with watching(os.getpid()) as usage:
        found = optimise(operation)
    yield Figure("The search", usage.seconds, "s", at_most=60)
    yield Figure("Memory", usage.peak_mb, "MB", at_most=1000)
    yield Figure(
        f"Evaluations of a line, beside the grid's {2 * COUNT**2}",
        found.evaluations,
        "",
        at_most=2 * COUNT**2 / 10,
    )
    started, best = time.perf_counter(), found.front[found.best]
    theirs = scores(grid_objectives(operation, COUNT), found.scales, Weights()).max()
    yield Figure("The grid", time.perf_counter() - started, "s")
    ours = scores(np.array([best.failures, best.profit_usd, best.co2_t]), found.scales, Weights())
    yield Figure(
        f"Score of {ours:.5f}, over the grid's best of {theirs:.5f}", ours / theirs, "times", at_least=1
    )
