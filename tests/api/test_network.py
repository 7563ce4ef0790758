import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from tests.api.world import EQUATOR_M_PER_DEG, PIPE, ok, refused


def extents(rows):
    return [(row["start_m"], row["end_m"]) for row in rows]


def test_typed_coordinates_make_a_pipeline_with_a_phase_and_segments(world):
    pipeline = world.pipeline(5, PIPE)
    assert ok(world.api.get(f"pipelines/{pipeline}/"))["length_m"] == 5000
    assert extents(world.rows("phases/")) == [(0, 5000)]
    segments = world.rows("segments/")
    assert extents(segments) == [(0, 2000), (2000, 4000), (4000, 5000)]
    assert segments[0]["properties"] == {
        "outside_diameter_mm": 609.6,
        "wall_thickness_mm": 9.525,
        "grade": "X60",
        "maop_mpa": pytest.approx(6.894757),
        "install_year": 1995,
        "coating": "fbe",
    }


@pytest.mark.parametrize(
    ("coordinates", "cause"),
    [
        ([[35, -116], [36, -115]], "swapped"),
        ([[1, 1], [1, 1]], "no length"),
        ([[1, 1]], "at least 2"),
        ([[1, 1], ["nan", 2]], "valid number"),
    ],
)
def test_bad_coordinates_name_the_cause(world, coordinates, cause):
    body = {"network": world.network, "name": "P", "coordinates": coordinates}
    assert cause in refused(world.api.post("pipelines/", body))
    assert world.rows("pipelines/") == []


def test_names_are_unique_whatever_their_case(world):
    world.pipeline(name="North")
    south = world.pipeline(name="South")
    assert "has this name" in refused(world.api.patch(f"pipelines/{south}/", {"name": "NORTH"}))
    assert "has this name" in refused(world.api.post("networks/", {"name": "test NETWORK"}))


def test_an_edit_by_range_cuts_segments_and_undoing_it_joins_them(world):
    pipeline = world.pipeline(4, PIPE)
    world.edit(pipeline, {"wall_thickness_mm": "12.7 mm"}, start_m=500, end_m=2500)
    walls = [(s["start_m"], s["properties"]["wall_thickness_mm"]) for s in world.rows("segments/")]
    assert walls == [(0, 9.525), (500, 12.7), (2000, 12.7), (2500, 9.525)]
    world.edit(pipeline, {"wall_thickness_mm": '3/8"'}, start_m=500, end_m=2500)
    assert extents(world.rows("property-ranges/")) == [(0, 4000)]
    assert extents(world.rows("segments/")) == [(0, 2000), (2000, 4000)]


def test_a_bulk_edit_can_fill_only_what_is_missing(world):
    world.pipeline(1, {"soil": "clay", "smys_mpa": 400}, name="Known")
    world.pipeline(1, name="Unknown")
    edit = {"network": world.network, "values": {"soil": "sand", "grade": "B"}, "only_missing": True}
    assert ok(world.api.post("property-ranges/", edit)) == {"pipelines_changed": 1}
    values = [row["values"] for row in world.rows("property-ranges/")]
    assert values == [{"soil": "clay", "smys_mpa": 400}, {"soil": "sand", "grade": "B"}]


def test_a_new_grade_replaces_an_old_yield_strength_and_null_clears(world):
    pipeline = world.pipeline(1, {"smys_mpa": 485, "soil": "clay"})
    world.edit(pipeline, {"grade": "X42", "soil": None})
    assert world.rows("property-ranges/")[0]["values"] == {"grade": "X42"}


def test_the_ranges_that_block_a_forecast_can_be_found(world):
    world.edit(world.pipeline(6, PIPE), {"maop_mpa": None}, start_m=1000, end_m=3000)
    assert extents(world.rows("property-ranges/", incomplete=True)) == [(1000, 3000)]
    assert extents(world.rows("property-ranges/", incomplete=False, ends_before=3000)) == [(0, 1000)]


def test_a_rounded_end_leaves_no_sliver(world):
    pipeline = world.pipeline(4.003)
    world.edit(pipeline, {"soil": "clay"}, start_m=0, end_m=4000)
    assert extents(world.rows("property-ranges/")) == [(0, 4003)]


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"values": {"wall_thickness_mm": 0.375}}, "Check the unit"),
        ({"values": {"wall": 9}}, "not known"),
        ({"values": {"coating": "paint"}}, "fbe"),
        ({"values": {"maop_mpa": "70 km"}}, "km"),
        ({"start_m": 3000, "end_m": 1000}, "must end after"),
        ({"end_m": 9000}, "runs from 0.0 to 4,000.0 m"),
        ({"to_m": 1000}, "to_m"),
        ({"pipelines": []}, "either a network"),
    ],
)
def test_a_bad_edit_names_the_cause_and_changes_nothing(world, change, cause):
    body = {"pipelines": [world.pipeline(4)], "values": {"soil": "clay"}} | change
    assert cause in refused(world.api.post("property-ranges/", body))
    assert world.rows("property-ranges/")[0]["values"] == {}


def test_an_asset_snaps_to_the_nearest_route(world):
    world.pipeline(10, name="West")
    east = world.pipeline(10, name="East", start_deg=1)
    place = {"kind": "valve", "name": "V", "lon_deg": 1 + 3000 / EQUATOR_M_PER_DEG, "lat_deg": 0.001}
    valve = ok(world.api.post("assets/", place))
    assert valve["pipeline"] == east
    assert valve["measure_m"] == pytest.approx(3000, abs=0.01)
    assert valve["lat_deg"] == pytest.approx(0, abs=1e-9)
    assert valve["offset_m"] == pytest.approx(110.574, abs=0.01)  # a degree of latitude there is 110,574 m
    assert "11.06 km from the nearest pipeline, East" in refused(
        world.api.post("assets/", place | {"lat_deg": 0.1})
    )


def test_phases_follow_the_compressor_stations(world):
    pipeline = world.pipeline(6)
    world.asset(pipeline, 0, "compressor_station", "Head")
    middle = world.asset(pipeline, 2500, "compressor_station", "Middle")
    world.asset(pipeline, 1000, "valve")
    assert [phase["name"] for phase in world.rows("phases/")] == ["Head to Middle", "Middle to end"]
    assert [(s["start_m"], s["phase_number"]) for s in world.rows("segments/")] == [
        (0, 1),
        (2000, 1),
        (2500, 2),
        (4000, 2),
    ]
    ok(world.api.patch(f"assets/{middle}/", {"measure_m": 4000}))
    assert extents(world.rows("phases/")) == [(0, 4000), (4000, 6000)]
    ok(world.api.delete(f"assets/{middle}/"))
    assert extents(world.rows("phases/")) == [(0, 6000)]


def test_deleting_a_network_keeps_the_readings(world):
    world.tag("TT", world.asset(world.pipeline(2, PIPE), 0), "temperature", "degC")
    world.send("TT", {1: 20})
    world.settle()
    ok(world.api.delete(f"networks/{world.network}/"))
    connection.check_constraints()
    assert world.rows("segments/") == []
    assert [reading["value"] for reading in world.rows("readings/")] == [20]


@pytest.mark.parametrize(
    "route", ["pipelines/", "property-ranges/", "segments/", "phases/", "assets/", "tags/"]
)
def test_a_list_takes_no_more_queries_as_it_grows(world, route):
    counts = []
    for name in "AB":
        world.tag(name, world.asset(world.pipeline(3, PIPE, name), 0), "temperature", "degC")
        with CaptureQueriesContext(connection) as queries:
            assert world.rows(route)
        counts.append(len(queries))
    assert counts[0] == counts[1]
