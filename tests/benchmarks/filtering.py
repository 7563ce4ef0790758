"""The engine against pgmpy and against plain Monte Carlo, each on one core.

pgmpy gets the same unrolled network, and the same question: failure in each of 31 slices, given survival.
Neither side's time includes making or loading the tables. Monte Carlo gives one probability of one side of
the wall, while the forecast gives both sides and every year.
"""

import statistics
import time

import numpy as np
from scipy.optimize import brentq
from threadpoolctl import threadpool_limits

from pipewarden.engine.bayesnet import filter_networks
from pipewarden.engine.prognosis import Side, defect_network, forecast_zone
from tests.benchmarks.measuring import Figure
from tests.support.pgmpy_peer import posterior, unrolled
from tests.support.segments import segment
from tests.verification.sampler import plain_monte_carlo

SEGMENTS = 200
QUERIES = [f"failed_{year}" for year in range(31)]
# A relative standard error of 10 % on p takes 100 / p samples.
PROBABILITY, SAMPLES = 1e-5, 10_000_000


def timed(function, *arguments):
    started = time.perf_counter()
    result = function(*arguments)
    return result, time.perf_counter() - started


def run():
    with threadpool_limits(1):
        yield from against_pgmpy()
        yield from against_monte_carlo()


def against_pgmpy():
    pipes = [segment(wall_thickness_mm=8 + n / 50, wetting_fraction=0.05) for n in range(SEGMENTS)]
    ours_s = theirs_s = making_s = worst = 0
    for side in Side:
        built, seconds = timed(lambda side: [defect_network([pipe], 0, side) for pipe in pipes], side)
        making_s += seconds / SEGMENTS
        network, evidence = built[0].network, built[0].evidence
        ours, seconds = timed(filter_networks, [each.network for each in built], QUERIES, evidence)
        ours_s += seconds / SEGMENTS
        peer = unrolled(network)
        for name in QUERIES:
            theirs, seconds = timed(posterior, peer, network.nodes[name], evidence)
            theirs_s += seconds
            worst = max(worst, np.abs(ours[name][0] / theirs - 1).max())
    yield Figure("Making the discrete tables, per segment", 1000 * making_s, "ms")
    yield Figure(f"Our filter, per segment, {SEGMENTS} at once", 1000 * ours_s, "ms")
    yield Figure("pgmpy's variable elimination, per segment", 1000 * theirs_s, "ms")
    yield Figure("Largest relative difference", worst, "", at_most=1e-9)
    yield Figure("Faster than pgmpy", theirs_s / ours_s, "times", at_least=100)


def against_monte_carlo():
    def excess(wall_mm):
        network = defect_network([segment(wall_thickness_mm=wall_mm)], 0, Side.EXTERNAL).network
        return filter_networks([network], ["failed_30"])["failed_30"][0, 1] - PROBABILITY

    wall_mm = brentq(excess, 8, 25, xtol=0.01)
    estimate, theirs_s = timed(plain_monte_carlo, segment(wall_thickness_mm=wall_mm), SAMPLES, 1)
    # Each is new to the caches, and alone in its zone.
    alone = [[segment(wall_thickness_mm=wall_mm + n / 1000)] for n in range(1, 51)]
    ours_s = statistics.median(timed(forecast_zone, zone)[1] for zone in alone)
    yield Figure(f"Monte Carlo's estimate of {PROBABILITY:g}, from {SAMPLES:,} samples", estimate.value, "")
    yield Figure("Monte Carlo", 1000 * theirs_s, "ms")
    yield Figure("The forecast of that segment alone, median", 1000 * ours_s, "ms")
    yield Figure("Faster than Monte Carlo", theirs_s / ours_s, "times", at_least=100)
