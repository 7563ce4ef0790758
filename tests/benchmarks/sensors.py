"""Sensors for Kern River's phase 1: 165 km with ten simulated damages in 50 m, taken as measured.

One core.
"""

import os

import numpy as np

from pipewarden.engine.sensors import DEFAULT_TYPES, Damage, Line, place_on_line
from tests.benchmarks.measuring import Figure, watching

PHASE_M = 165_050


def line(length_m):
    random = np.random.default_rng(0)
    count = random.poisson(length_m / 5)
    damage = Damage(
        measure_m=random.uniform(0, length_m, count),
        clock_deg=(random.uniform(-90, 90, count) + 180 * (random.random(count) < 0.85)) % 360,
        depth=random.lognormal(np.log(0.3), 0.5, count),
        weight=np.ones(count),
    )
    return Line(
        start_m=0,
        end_m=length_m,
        diameter_m=0.9652,
        types=DEFAULT_TYPES,
        measured=damage,
        apart_at_m=np.arange(0, length_m, 28e3),
    )


def run():
    place_on_line(line(2_000), 50_000)  # compiles
    seconds = {}
    for times, budget_usd in ((1, 5e4), (1, 5e5), (1, 5e6), (10, 5e5), (10, 5e6), (10, 5e7)):
        with watching(os.getpid()) as usage:
            found = place_on_line(line(times * PHASE_M), budget_usd)
        seconds[times] = seconds.get(times, 0) + usage.seconds
        ours, greedy, even = (
            f"{found.scores[name].detection:.4f}" for name in ("optimised", "greedy", "even")
        )
        yield Figure(
            f"{times}× USD {budget_usd:,.0f}: {ours}, greedy {greedy}, even {even}. Gap",
            100 * found.gap,
            "%",
            at_most=2,
        )
        yield Figure("  Time", usage.seconds, "s", at_most=60 * times)
        yield Figure("  Memory", usage.peak_mb or usage.idle_mb, "MB", at_most=2000)
    yield Figure("Time for ten times the length and budget", seconds[10] / seconds[1], "times", at_most=13)
