import random

import numpy as np
import pytest
from pyproj import CRS

from pipewarden.formats.errors import FormatError, NeedsAnswer
from pipewarden.formats.geodata import read_geodata
from tests.formats.geodata_samples import DEGREE_M, EQUATOR, geojson, kml, line, placemark, shapefile_parts

# On a UTM zone's central meridian, 999.6 m of grid is 1,000 m of ground.
UTM = [(500_000, 0), (500_000, 999.6)]


def only_feature(files, **options):
    geodata = read_geodata(files, **options)
    (feature,) = geodata.features
    return feature.parts, " ".join(geodata.warnings)


def multiline(*parts):
    return geojson({"type": "MultiLineString", "coordinates": parts})


@pytest.mark.parametrize(
    ("files", "crs"),
    [
        (shapefile_parts([[UTM]], crs=32612), None),
        (shapefile_parts([[UTM]], crs=None), "epsg:32612"),
        (shapefile_parts([[UTM]], crs=None), CRS(32612).to_wkt()),
        (shapefile_parts([[UTM]], crs=32633), "32612"),
        (geojson(line(UTM)), "EPSG 32612"),
        (
            geojson(line(UTM), crs={"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::32612"}}),
            None,
        ),
    ],
)
def test_projected_coordinates(files, crs):
    (part,), _ = only_feature(files, crs=crs)
    assert part.lon_lat_deg[0].tolist() == pytest.approx([-111, 0], abs=1e-9)
    assert part.length_m == pytest.approx(1000, abs=0.001)


def test_web_mercator_as_gdal_writes_it():
    files = shapefile_parts([[[(0, 0), (DEGREE_M, 0)]]]) | {
        "route.prj": CRS(3857).to_wkt("WKT1_GDAL").encode()
    }
    (part,), _ = only_feature(files)
    assert part.lon_lat_deg[1].tolist() == pytest.approx([1, 0])


@pytest.mark.parametrize(
    ("files", "crs", "choices"),
    [
        (shapefile_parts(crs=None), None, ("EPSG:4326",)),
        (shapefile_parts([[UTM]], crs=None), None, ()),
        (shapefile_parts([[UTM]]), None, ()),
        (geojson(line(UTM)), None, ()),
        (shapefile_parts(crs=32612), None, ("EPSG:4326",)),
        (shapefile_parts(), "EPSG:99999", ()),
        (shapefile_parts(), "EPSG:5703", ()),
    ],
)
def test_a_missing_or_impossible_system_is_asked_for(files, crs, choices):
    with pytest.raises(NeedsAnswer) as raised:
        read_geodata(files, crs=crs)
    assert (raised.value.option, raised.value.choices) == ("crs", choices)


def test_a_system_used_far_from_its_area_is_reported():
    _, warnings = only_feature(shapefile_parts([[[(3e6, 4e6), (3e6, 4.1e6)]]], crs=26912))
    assert "outside the area" in warnings


def test_a_rough_datum_shift_is_reported():
    _, warnings = only_feature(shapefile_parts([[[(32, 0), (33, 0)]]], crs=4210))
    assert "good to about" in warnings
    local = b'GEOGCS["S",DATUM["Site",SPHEROID["S",6378200,297]],PRIMEM["G",0],UNIT["Degree",0.01745329252]]'
    assert "No datum shift is known" in only_feature(shapefile_parts() | {"route.prj": local})[1]


def test_swapped_coordinates_are_refused():
    with pytest.raises(FormatError, match="swapped"):
        read_geodata(geojson(line([(39.1, -112.9), (39.0, -112.9)])))


def test_bad_rows_are_listed_and_the_rest_kept():
    bad = [
        None,
        line([(1, 1), (1, 1)]),
        line([(1, 1), (200, 1)]),
        line([(1, 1), ("x", 1)]),
        line([(1, 1), (1,)]),
    ]
    geodata = read_geodata(geojson(*bad, line(EQUATOR)))
    causes = ["no geometry", "zero length", "out of range", "not numbers", "missing"]
    assert [row.row for row in geodata.rejected] == [1, 2, 3, 4, 5]
    assert all(cause in row.reason for cause, row in zip(causes, geodata.rejected, strict=True))
    assert (geodata.features[0].row, geodata.length_m) == (6, pytest.approx(DEGREE_M))


def test_repeated_vertices_go_and_the_antimeridian_is_crossed_the_short_way():
    (part,), _ = only_feature(geojson(line([(179.5, 0), (179.5, 0), (-179.5, 0)])))
    assert (len(part.lon_lat_deg), part.length_m) == (2, pytest.approx(DEGREE_M))


def test_z_and_m_survive_joining_a_reversed_part():
    shape = [[(0, 0, 10, 0), (2, 0, 20, 200)], [(3, 0, 30, 300), (2, 0, 20, 200)]]
    (part,), warnings = only_feature(shapefile_parts([shape], kind="linez"))
    assert (part.elevation_m.tolist(), part.measure.tolist()) == ([10, 20, 30], [0, 200, 300])
    assert "reversed" in warnings


@pytest.mark.parametrize(
    ("shape", "measure", "warning"),
    [
        ([[(0, 0, 5), (1, 0, 9)]], [5, 9], ""),
        ([[(0, 0, None), (1, 0, None)]], None, ""),
        ([[(0, 0, 0), (1, 0, 0)]], None, ""),
        ([[(0, 0, 5), (1, 0, None)]], None, "only some vertices"),
        ([[(0, 0, 0), (1, 0, 9)], [(1, 0, 0), (2, 0, 9)]], None, "jump"),
        ([[(0, 0, 0), (1, 0, 9), (1, 0, 12)]], [0, 9], "two M values"),
    ],
)
def test_measures(shape, measure, warning):
    (part,), warnings = only_feature(shapefile_parts([shape], kind="linem"))
    assert (None if part.measure is None else part.measure.tolist(), part.elevation_m) == (measure, None)
    assert warning in warnings if warning else not warnings


def test_heights_in_a_system_of_feet():
    shape = [[(1_640_000, 7_000_000, 1000, 0), (1_641_000, 7_000_000, 2000, 0)]]
    (part,), warnings = only_feature(shapefile_parts([shape], kind="linez", crs=3566))
    assert part.elevation_m.tolist() == pytest.approx([304.8006, 609.6012])
    assert "US survey foot" in warnings


def test_a_height_above_the_ground_is_no_elevation():
    files = kml(placemark(coordinates="10,0,5 11,0,5"))
    assert only_feature(files)[0][0].elevation_m.tolist() == [5, 5]
    mode = b"<altitudeMode>relativeToGround</altitudeMode><coordinates>"
    assert (
        only_feature({"a.kml": files["route.kml"].replace(b"<coordinates>", mode)})[0][0].elevation_m is None
    )


def test_points():
    (part,), _ = only_feature(shapefile_parts([(10, 20, 30, 40)], kind="pointz"))
    assert (part.lon_lat_deg.tolist(), part.elevation_m[0], part.measure[0]) == ([[10, 20]], 30, 40)
    parts, _ = only_feature(shapefile_parts([[(1, 2), (3, 4)]], kind="multipoint"))
    assert [part.lon_lat_deg.tolist() for part in parts] == [[[1, 2]], [[3, 4]]]


def test_a_gap_is_reported_and_not_counted_as_pipe():
    parts, warnings = only_feature(multiline([(0, 0), (1, 0)], [(1.001, 0), (2.001, 0)]))
    assert [part.length_m for part in parts] == pytest.approx([DEGREE_M] * 2)
    assert "111.2 m, in row 1" in warnings


def test_a_branch_is_not_joined_and_a_ring_is():
    parts, warnings = only_feature(multiline([(0, 0), (1, 0)], [(1, 0), (2, 0)], [(1, 0), (1, 1)]))
    assert (len(parts), "branch" in warnings) == (3, True)
    (ring,), _ = only_feature(multiline([(0, 0), (1, 0)], [(1, 1), (0, 0)], [(1, 0), (1, 1)]))
    assert ring.lon_lat_deg.tolist() == [[0, 0], [1, 0], [1, 1], [0, 0]]


@pytest.mark.parametrize("seed", range(25))
def test_a_route_cut_up_shuffled_and_partly_reversed_comes_back(seed):
    generator = random.Random(seed)
    route = [[index / 100, generator.uniform(0, 0.001)] for index in range(41)]
    pieces = [route[start : start + 5] for start in range(0, 40, 4)]
    for index in generator.sample(range(10), 4):
        pieces[index].reverse()
    generator.shuffle(pieces)
    (part,), _ = only_feature(multiline(*pieces))
    np.testing.assert_array_equal(part.lon_lat_deg, route)
