import math

import numpy as np
import pytest

from pipewarden.engine import gas
from pipewarden.engine.hydraulics import Points, Run, pressures_mpa, temperatures_c

AIR_MPA = 0.101325


def run(flow_kg_s, bores_m=(0.6,), edges_m=(0, 80_000)):
    return Run(edges_m=np.array(edges_m, dtype=float), bores_m=np.array(bores_m), flow_kg_s=flow_kg_s)


def test_friction_is_within_two_percent_of_colebrook():
    reynolds, friction = 300 * 0.6 / 1.2e-5, 0.02
    for _ in range(20):
        friction = (2 * math.log10(4.5e-5 / 0.6 / 3.7 + 2.51 / (reynolds * math.sqrt(friction)))) ** -2
    assert gas.darcy_friction(mass_flux_kg_m2_s=300, bore_m=0.6) == pytest.approx(friction, rel=0.02)


@pytest.mark.parametrize("way", [1, -1])
def test_one_gauge_and_the_flow_give_the_pressure_both_ways(way):
    # The fluids library: 109.5 kg/s takes 7 to 5 MPa absolute over 80 km of 0.6 m, with f 0.01 and Z 0.87.
    z = gas.compressibility(absolute_mpa=math.sqrt(37), temperature_c=15, gravity=0.6)
    friction = gas.darcy_friction(mass_flux_kg_m2_s=360, bore_m=0.6)
    flow_kg_s = way * 109.50317 * math.sqrt(0.01 * 0.87 / (friction * z))
    inlet_m, outlet_m = (0, 80_000)[::way]
    for known_m, known_mpa, at_m, expected_mpa in [(inlet_m, 7, outlet_m, 5), (outlet_m, 5, inlet_m, 7)]:
        found, cut = pressures_mpa(
            run(flow_kg_s), Points.of([known_m], [known_mpa - AIR_MPA]), [at_m], temperature_c=15
        )
        assert (found[0] + AIR_MPA, cut[0]) == (pytest.approx(expected_mpa, rel=2e-3), False)


def test_between_two_gauges_the_square_falls_fastest_in_the_narrow_pipe():
    gauges = Points.of([80_000, 0], np.array([5, 7]) - AIR_MPA)
    even, _ = pressures_mpa(run(1), gauges, [0, 40_000, 80_000], temperature_c=15)
    assert even + AIR_MPA == pytest.approx([7, math.sqrt(37), 5])
    [stepped], _ = pressures_mpa(
        run(100, (0.8, 0.4), (0, 40_000, 80_000)), gauges, [40_000], temperature_c=15
    )
    assert (49 - (stepped + AIR_MPA) ** 2) / 24 == pytest.approx(1 / (1 + 2**5), rel=0.12)


def test_a_flow_that_the_pipe_cannot_carry_is_cut_short_and_says_so():
    found, cut = pressures_mpa(run(1000), Points.of([0], [7 - AIR_MPA]), [80_000], temperature_c=15)
    assert (found[0] + AIR_MPA, cut[0]) == (pytest.approx(3.5), True)


@pytest.mark.parametrize("way", [1, -1])
def test_gas_cools_to_the_ground_downstream_and_meets_each_thermometer(way):
    decay_m = 2500 * 30 / (math.pi * 0.6 * 2)
    at_m = 40_000 + way * np.array([-5000, 0, decay_m])
    assert temperatures_c(run(way * 30), Points.of([40_000], [45]), at_m) == pytest.approx(
        [45, 45, 15 + 30 / math.e]
    )
    both = temperatures_c(
        run(way * 30), Points.of(at_m[1:], [45, 30]), [at_m[1], at_m[1:].mean(), at_m[2] - way * 0.01]
    )
    assert both == pytest.approx([45, 15 + 30 * math.exp(-0.5) + (15 - 30 / math.e) / 2, 30], abs=1e-4)
