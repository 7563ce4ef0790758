"""Centrality against NetworkX, linked wear against iteration, and a zone's states against its full grid."""

import networkx
import numpy as np
import pytest

from pipewarden.engine.centrality import centrality
from pipewarden.engine.equipment import Link, Unit, degrade
from pipewarden.engine.prognosis import ModelParameters, Side, forecast_zone
from pipewarden.engine.prognosis._side import ZoneSide
from pipewarden.engine.system import Line, Phase, default_model
from tests.support.segments import segment


@pytest.mark.parametrize("seed", range(10))
def test_centrality_equals_networkx(seed):
    graph = networkx.gnm_random_graph(4 + 3 * seed, 3 + 3 * seed, seed=seed)
    found = centrality(len(graph), [*graph.edges, *graph.edges])
    for name in ("degree", "closeness", "betweenness"):
        assert getattr(found, name) == pytest.approx(
            list(getattr(networkx, f"{name}_centrality")(graph).values())
        )


@pytest.mark.parametrize("seed", range(10))
def test_linked_rates_are_the_fixed_point(seed):
    random = np.random.default_rng(seed)
    own, measured = random.uniform(0.001, 0.02, 5), random.uniform(0, 0.05, 5) * (random.random(5) < 0.5)
    strengths = random.uniform(0, 0.24, (5, 5)) * (1 - np.eye(5))
    units = {
        n: Unit(name="", loss_per_year=own[n], age_years=2, measured_loss=2 * measured[n] or None)
        for n in range(5)
    }
    found = degrade(units, [Link(s, t, strengths[t, s]) for s in range(5) for t in range(5) if s != t])
    rates = own
    for _ in range(500):
        rates = np.maximum(own + strengths @ rates, measured)
    assert [each.loss_per_year for each in found.values()] == pytest.approx(rates)


@pytest.mark.parametrize("age_years", [25, 45, 65])
def test_a_zones_states_stand_for_its_full_grid(age_years):
    segments = [
        segment(length_m=2000, age_years=age_years, wall_thickness_mm=wall) for wall in (7.9, 8.7, 9.5)
    ]
    states = forecast_zone(segments).states[Side.EXTERNAL]
    full = ZoneSide(segments, Side.EXTERNAL, ModelParameters())
    coarse, fine = states.cumulative_hazards[:, :, 1:], full.hazards[:, 1:].swapaxes(1, 2)

    def chances(weights, hazards):
        failed = -np.expm1(-hazards)
        return weights @ -np.expm1(-hazards.sum(axis=0)), weights @ failed, weights @ (failed[0] * failed[2])

    errors = [
        np.abs(a / b - 1).max()
        for a, b in zip(chances(states.weights, coarse), chances(full.posterior.weights, fine), strict=True)
    ]
    print(f"any {errors[0]:.1e}, one {errors[1]:.3f}, two {errors[2]:.3f}")
    assert np.all(np.array(errors) < [1e-9, 0.02, 0.1])


def line(number, ends_deg, length_m=50_000):
    phase = Phase(key=0, name="", start_m=0, end_m=length_m, ends_deg=ends_deg)
    return Line(id=number, name="", phases=(phase,), assessed_m=((0, min(length_m, 2000)),))


def test_lines_are_parallel_only_if_both_their_ends_lie_together():
    lines = [
        line(1, ((0, 0), (0.45, 0))),
        line(2, ((0.45, 0.001), (0, 0.001))),  # drawn the other way, 110 m to the north
        line(3, ((0, 0), (0.45, 0.02))),
        line(4, ((1, 0), (1.002, 0)), 222),
        line(5, ((1.002, 0), (1.004, 0)), 222),
    ]
    gates = {
        name: gate.inputs for name, gate in default_model(lines).events.items() if name.endswith("parallel")
    }
    assert gates == {"line1_phase0_parallel": ("line1_phase0_down", "line2_phase0_down")}
