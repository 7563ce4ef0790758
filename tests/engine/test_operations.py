"""Set points against other programs, a grid, and their own constraints."""

from dataclasses import replace

import fluids
import numpy as np
import pytest

from pipewarden.engine import gas
from pipewarden.engine.operations import Weights, _ledger, compressor_power_kw, optimise
from pipewarden.engine.operations._accounts import line_figures, scales_of, scores
from pipewarden.engine.operations._flow import Hydraulics
from pipewarden.engine.operations._wear import wear_at
from tests.support.parallel_lines import grid_objectives, kern_river, line


@pytest.fixture(scope="module", autouse=True)
def shared_wear():
    """The searches here differ only by limits, on which a line's wear at a set point does not depend."""
    known = {}

    def remembered(operation, own, *set_point):
        if (key := (own.name, *set_point)) not in known:
            known[key] = wear_at(operation, own, *set_point)
        return known[key]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_ledger, "wear_at", remembered)
        yield


@pytest.mark.parametrize(("inlet_mpa", "outlet_mpa"), [(9, 5), (6, 5.5), (3, 2)])
def test_flow_and_power_agree_with_fluids(inlet_mpa, outlet_mpa):
    flow = Hydraulics(line("A", wall_thickness_mm=25.4))
    [sm3_s] = flow.capacities_sm3_s(inlet_mpa, outlet_mpa)
    high, low = (1e6 * each + 101_325 for each in (inlet_mpa, outlet_mpa))
    kg_s, state = sm3_s * 0.7352, {"temperature_c": 20, "gravity": 0.6}
    friction = fluids.friction_factor(4 * kg_s / (np.pi * 0.9144 * 1.2e-5), 4.5e-5 / 0.9144)
    mean_z, suction_z = gas.compressibility(
        absolute_mpa=[2 / 3 * (high + low - high * low / (high + low)) / 1e6, low / 1e6], **state
    )
    density = high / (mean_z * 8314.46 / 17.3775 * 293.15)
    assert kg_s == pytest.approx(
        fluids.isothermal_gas(density, friction, high, low, 165_050, 0.9144), rel=0.01
    )
    per_mol = fluids.isentropic_work_compression(293.15, 1.3, suction_z, low, high, eta=0.8)
    ours = compressor_power_kw(
        suction_mpa=outlet_mpa, discharge_mpa=inlet_mpa, flow_sm3_s=sm3_s, efficiency=0.8, **state
    )
    assert ours == pytest.approx(per_mol * kg_s / 17.3775, rel=0.01)


@pytest.mark.parametrize(("outside_mm", "kg_s"), [(965.2, 159.823638), (784.2, 90.176362)])
def test_parallel_lines_agree_with_pandapipes(outside_mm, kg_s):
    """By pandapipes 0.16.0, which needs an older pandas than ours: methane at 15 °C, Colebrook, 40 sections.

    Two pipes of 165.05 km with a roughness of 0.045 mm, fed at 70 bar, take 250 kg/s to a junction at
    58.724429 bar.
    """
    flow = Hydraulics(
        line("A", outside_diameter_mm=outside_mm, wall_thickness_mm=25.4, gas_gravity=0.554, temperature_c=15)
    )
    assert flow.capacities_sm3_s(7, 5.8724429) * flow.standard_kg_m3 == pytest.approx(kg_s, rel=0.02)


def test_the_accounts_add_up_by_hand():
    operation = kern_river(1)
    own = replace(operation.lines[0], loss=0, loss_per_year=0)
    found = line_figures(
        operation, own, np.array([7.0]), np.array([200.0]), np.array([[0.01, 5e4, 2e5, 36.525, 1e6]])
    )
    seconds = 0.9 * 365.25 * 86_400
    assert found["sales_usd"] - found["purchase_usd"] == pytest.approx(200 * seconds * 0.01 - 145_000)
    assert found["fuel_co2_t"] == pytest.approx(found["power_kw"] * seconds / 0.33 / 34_500 * 1.92e-3)
    assert found["vented_co2_t"] == pytest.approx(735.2 * 28, rel=1e-3)


def test_an_objective_that_is_zero_on_the_front_has_a_scale_of_one():
    assert scales_of(np.array([[0.1, -5, 0], [0.2, 3, 0]])).tolist() == [0.2, 5, 1]


def test_a_wet_line_implies_work_that_costs_time_and_gas():
    operation = kern_river(1)
    wet = line("Wet", 1, 2_000, wall_thickness_mm=15.9, wetting_fraction=1, coating_life_years=80)
    wear = wear_at(operation, wet, 7, 200)
    assert {item.kind for item in wear.work} & {"internal_coating", "replacement"}
    assert (wear.means[2:] > 0).all()


@pytest.mark.parametrize("seed", range(5))
def test_no_point_breaks_a_constraint_and_the_best_beats_a_grid(seed):
    random = np.random.default_rng(seed)
    limits = {
        "demand_sm3_s": random.uniform(100, 400),
        "power_kw": random.uniform(6e3, 3e4),
        "ratio": random.uniform(1.3, 1.9),
    }
    limits |= {"co2_t_per_year": random.uniform(7e4, 2e5), "profit_usd_per_year": random.uniform(0, 1e8)}
    operation, weights = (
        kern_river(1, **limits),
        Weights(**dict(zip(("reliability", "profit", "co2"), random.random(3), strict=True))),
    )
    operation = replace(
        operation, lines=[operation.lines[0], replace(operation.lines[1], restriction_mpa=6.5)]
    )
    found = optimise(operation, weights, seed=seed)
    for point in found.front:
        assert limits["demand_sm3_s"] <= sum(each["flow_sm3_s"] for each in point.lines) <= 520
        assert (
            point.co2_t <= limits["co2_t_per_year"],
            point.profit_usd >= limits["profit_usd_per_year"],
        ) == (True, True)
        for own, each, most_mpa in zip(operation.lines, point.lines, (9.2, 6.5), strict=True):
            assert each["discharge_mpa"] <= min(most_mpa, limits["ratio"] * 5.101325 - 0.101325)
            assert Hydraulics(own).pressures_mpa(each["discharge_mpa"], each["flow_sm3_s"])[0, -1] >= 5 - 1e-9
            assert each["power_kw"] <= limits["power_kw"]
    best = found.front[found.best]
    ours = scores(np.array([best.failures, best.profit_usd, best.co2_t]), found.scales, weights)
    assert ours >= scores(grid_objectives(operation, 7), found.scales, weights).max()


def test_an_optimum_that_leans_on_falling_pitting_is_flagged():
    found = optimise(kern_river(1), Weights(profit=0, co2=0))
    assert (
        found.today.flags,
        "less corrosion at this higher pressure" in " ".join(found.front[found.best].flags),
    ) == ([], True)


def test_a_vacuum_at_delivery_is_not_offered():
    """The ratio allows 0.53 MPa, at which Weymouth's equation passes about 30 Sm³/s into the open air."""
    operation = kern_river(1, demand_sm3_s=60, suction_mpa=0.25, delivery_mpa=0.6)
    found = optimise(replace(operation, lines=operation.lines[:1]))
    assert (found.front, [each.name for each in found.relaxations]) == ([], ["ratio"])


def test_what_to_relax_is_enough_and_little_more():
    found = optimise(kern_river(1, demand_sm3_s=500, power_kw=5_000))
    needed = {each.name: each.needed for each in found.relaxations}
    assert (found.front, {"demand_sm3_s", "power_kw"} <= needed.keys()) == ([], True)
    for factor, is_feasible in ((1.001, True), (0.98, False)):
        assert (
            bool(optimise(kern_river(1, demand_sm3_s=500, power_kw=factor * needed["power_kw"])).front)
            == is_feasible
        )
