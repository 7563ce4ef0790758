"""Tiles are decoded by GDAL, which shares no code with PostGIS's encoder."""

import pyogrio
import pytest
import shapely

from tests.api.world import PIPE, WORN_PIPE, ok, refused


@pytest.fixture
def read_tile(world, tmp_path):
    def read(z, x, y, layer="pipelines", **query):
        response = world.api.get(f"tiles/{z}/{x}/{y}.mvt", query, HTTP_ACCEPT="application/x-protobuf")
        assert response.status_code == 200
        if not response.content:
            return []
        path = tmp_path / f"{z}-{x}-{y}.pbf"  # GDAL takes the tile's place from its name
        path.write_bytes(response.content)
        meta, _, geometry, columns = pyogrio.raw.read(path, layer=layer)
        return [
            dict(zip(meta["fields"], values, strict=True), shape=shapely.from_wkb(shape))
            for shape, *values in zip(geometry, *columns, strict=True)
        ]

    return read


def add_line(world, name, length_deg, properties):
    line = {"name": name, "coordinates": [[10, 10], [10 + length_deg, 10]], "properties": properties}
    return ok(world.api.post("pipelines/", {"network": world.network, **line}))["id"]


def test_a_line_is_drawn_where_it_lies_and_takes_its_health(world, read_tile):
    pipeline = add_line(world, "Main", 0.05, {})
    world.asset(pipeline, 0, "valve", "Inlet")
    [line] = read_tile(8, 135, 120)
    assert (line["health"], line["pipeline"], line["name"]) == ("", pipeline, "Main")
    # EPSG:3857 of 10 E, 10 N; a cell of this tile is 38 m.
    assert line["shape"].bounds[:2] == pytest.approx((1_113_194.9, 1_118_890.0), abs=40)
    assert [(a["name"], a["kind"]) for a in read_tile(8, 135, 120, "assets")] == [("Inlet", "valve")]
    assert read_tile(8, 100, 120) == read_tile(8, 135, 120, network=world.network + 1) == []

    before = world.overview()["map_version"]
    world.edit(pipeline, PIPE, end_m=2000)
    world.settle()
    actions = world.segment(pipeline)["forecast"]["actions"]
    for tile in [(8, 135, 120), (4, 8, 7)]:
        assert {line["health"] for line in read_tile(*tile)} == {"", "".join(action[0] for action in actions)}
    assert world.overview()["map_version"] != before


def test_a_short_stretch_that_needs_action_shows_from_far_away(world, read_tile):
    add_line(world, "Spool", 0.0005, WORN_PIPE)
    world.settle()
    [line] = read_tile(0, 0, 0)
    assert line["health"][0] in "ir"


def test_a_tile_outside_the_world_is_not_found(world):
    assert "no such tile" in refused(world.api.get("tiles/2/4/0.mvt"), 404)
