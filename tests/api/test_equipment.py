"""Wear of compressors and valves, what it does downstream, and centrality."""

from datetime import timedelta

import pytest

from pipewarden.apps.common.calendar import forecast_start
from tests.api.world import EQUATOR_M_PER_DEG, PIPE, ok, refused

WET_PIPE = PIPE | {"wetting": "occasionally_wet", "co2_mol_percent": 0.5, "gas_velocity_m_s": 8}
CURVE = [{"duty": 1.2, "flow_sm3_s": 300}, {"duty": 1.6, "flow_sm3_s": 200}]


def years_ago(years):
    return (forecast_start() - timedelta(days=round(365.25 * years))).isoformat()


def record(world, asset, **values):
    return world.api.patch(f"equipment/{asset}/", values, "json")


def link(world, source, target, strength):
    return world.api.post("degradation-links/", {"source": source, "target": target, "strength": strength})


def test_wear_lowers_the_flow_and_changes_corrosion_downstream_only(world):
    pipeline = world.pipeline(20, WET_PIPE)
    station = world.asset(pipeline, 10_000, "compressor_station")

    def depths():
        world.settle()
        return [world.segment(pipeline, at)["forecast"]["internal_depth_mm"]["median"] for at in (0, 15_000)]

    upstream, downstream = depths()
    slowest = {"pipeline": pipeline, "name": "Slow", "future": {"gas_velocity_m_s": 8 * 0.7 / 0.9}}
    what_if = ok(world.api.post("what-ifs/", slowest))["id"]
    world.settle()
    slow = world.segment(pipeline, 15_000, what_if=what_if)["forecast"]["internal_depth_mm"]["median"]
    [assumed] = world.rows("equipment/")
    assert (assumed["basis"], assumed["changes_flow"]) == ("assumed", False)
    worn = ok(record(world, station, overhauled_on=years_ago(4), loss_percent_per_year=2.5))
    assert (worn["loss"][0], worn["years_to_inspect"], worn["years_to_repair"]) == pytest.approx((0.1, 4, 8))
    new_upstream, new_downstream = depths()
    assert new_upstream == upstream
    assert new_downstream[0] == pytest.approx(downstream[0], rel=1e-3)
    # From year 8 it is held at a loss of 30 %, and grows as it would have at that flow all along.
    late = [curve[30] - curve[10] for curve in (new_downstream, slow, downstream)]
    assert late[0] == pytest.approx(late[1], rel=3e-3)
    assert late[0] != pytest.approx(late[2], rel=1e-2)
    assert world.inputs(pipeline, 15_000)["flow_in_30_years"]["value"] == "78% of today's"  # 0.7 / 0.9


def test_measured_flow_against_the_rated_curve_ages_a_compressor(world):
    pipeline = world.pipeline(10, PIPE)
    station, point = world.asset(pipeline, 0, "compressor_station"), world.asset(pipeline, 10)
    # 5 and 7 MPa absolute: a ratio of 1.4, at which the curve gives 250. Half the hours are throttled.
    tags = {}
    for name, quantity, unit, values in (
        ("inlet", "other_pressure", "MPa", [4.898675]),
        ("outlet", "pressure", "MPa", [6.898675]),
        ("flow", "flow", "Sm3/s", [190, 120]),
    ):
        tags[f"{name}_tag"] = world.tag(name, point, quantity, unit)
        world.send(name, {hour: values[hour % len(values)] for hour in range(1, 49)})
    before = world.quantify()["run"]["tops"][1]["curves"]["probability"][1]
    assert "flow tag" in refused(record(world, station, flow_tag=tags["inlet_tag"]))
    found = ok(record(world, station, rated_curve=CURVE, **tags))
    assert (found["basis"], found["loss"][0], found["years_to_inspect"]) == (
        "measured",
        pytest.approx(0.24),
        0,
    )
    after = world.quantify()["run"]["tops"][1]["curves"]["probability"][1]
    # As worn as at 24 years and not 5, and a Weibull of shape 1.5 fails in proportion to the root of age.
    assert after / before == pytest.approx((25 / 6) ** 0.5, rel=0.02)
    elsewhere = ok(record(world, station, rated_curve=[{"duty": d, "flow_sm3_s": 100} for d in (2, 3)]))
    assert (elsewhere["basis"], "within the rated curve" in elsewhere["notes"][-1]) == ("assumed", True)
    assert "two or more points" in refused(record(world, station, rated_curve=CURVE[:1]))


def test_links_carry_wear_one_way_and_may_not_run_away(world):
    pipeline = world.pipeline(10, PIPE)
    first, second = (world.asset(pipeline, at, "compressor_station", f"S{at}") for at in (0, 5_000))
    ok(link(world, first, second, 0.5))
    assert [row["loss_per_year"] for row in world.rows("equipment/")] == pytest.approx([0.01, 0.015])
    assert "S0, S5000 feed each other" in refused(link(world, second, first, 2))
    back = ok(link(world, second, first, 0.5))
    assert [row["loss_per_year"] for row in world.rows("equipment/")] == pytest.approx([0.02, 0.02])
    ok(world.api.delete(f"degradation-links/{back['id']}/"))
    assert len(world.rows("degradation-links/", network=world.network)) == 1


@pytest.mark.parametrize("deleted", ["assets", "pipelines"])
def test_a_link_from_another_line_ends_with_its_source(world, deleted):
    lines = [world.pipeline(10, WET_PIPE, name, start_deg) for name, start_deg in (("A", 0), ("B", 1))]
    source, target = (world.asset(line, 0, "compressor_station") for line in lines)

    def depth():
        world.settle()
        return world.segment(lines[1], 5_000)["forecast"]["internal_depth_mm"]["median"][30]

    alone = depth()
    ok(link(world, source, target, 0.8))
    assert depth() != alone
    ok(world.api.delete(f"{deleted}/{source if deleted == 'assets' else lines[0]}/"))
    assert depth() == alone


def test_centrality_of_a_line_with_a_branch(world):
    main = world.pipeline(10, name="Main")
    world.asset(main, 20, "compressor_station", "Inlet")
    middle_deg = 5_000 / EQUATOR_M_PER_DEG
    ok(
        world.api.post(
            "pipelines/",
            {
                "network": world.network,
                "name": "Spur",
                "coordinates": [[middle_deg, 0.0002], [middle_deg, 0.1]],
            },
        )
    )
    rows = world.rows(f"networks/{world.network}/centrality/")
    # A star: its centre lies on every path, and a leaf is 1, 2 and 2 steps from the others.
    assert [(row["name"], row["degree"], row["closeness"], row["betweenness"]) for row in rows] == [
        ("Junction of Main and Spur", 1, 1, 1),
        *(
            (name, pytest.approx(1 / 3), pytest.approx(3 / 5), 0)
            for name in ("Inlet", "End of Main", "End of Spur")
        ),
    ]
