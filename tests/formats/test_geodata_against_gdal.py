"""The geodata reader against GDAL, which shares no parsing code with it."""

import zipfile
from pathlib import Path

import numpy as np
import pyogrio.raw
import pytest
import shapely
from pyproj import Geod, Transformer

from pipewarden.formats.geodata import read_geodata

FIXTURES = Path(__file__).resolve().parents[2] / "fixtures" / "gis"
WGS84 = Geod(ellps="WGS84")
TOUCHING_M = 0.5


def as_text(value):
    """What the two readers' forms of a cell have in common."""
    if isinstance(value, int | float | np.number):
        return "" if np.isnan(value) or value == -999 else f"{value:.12g}"
    text = "" if value is None else str(value).strip()
    return "" if text.upper() in ("NOT AVAILABLE", "N/A", "UNKNOWN", "NAT") else text


def assert_same_as_gdal(path):
    ours = read_geodata({path.name: path.read_bytes()})
    meta, _, wkbs, columns = pyogrio.raw.read(inside(path), datetime_as_string=True)
    to_wgs84 = Transformer.from_crs(meta["crs"], 4326, always_xy=True)
    shapes = shapely.transform(shapely.from_wkb(wkbs), to_wgs84.transform, interleaved=False)

    usable = ~shapely.is_missing(shapes) & ~shapely.is_empty(shapes)
    if ours.kind == "lines":
        usable &= shapely.length(shapes) > 0
    assert [feature.row for feature in ours.features] == list(np.flatnonzero(usable) + 1)
    assert [rejected.row for rejected in ours.rejected] == list(np.flatnonzero(~usable) + 1)
    for feature, shape in zip(ours.features, shapes[usable], strict=True):
        vertices = np.concatenate([part.lon_lat_deg for part in feature.parts])
        bounds = [*vertices.min(axis=0), *vertices.max(axis=0)]
        assert np.abs(np.subtract(bounds, shape.bounds)).max() < 1e-8, feature.row
        if ours.kind == "lines":
            # Joining two parts may bridge the small gap between their ends.
            slack_m = 0.001 + TOUCHING_M * (shapely.get_num_geometries(shape) - len(feature.parts))
            length_m = sum(part.length_m for part in feature.parts)
            assert abs(length_m - WGS84.geometry_length(shape)) < slack_m, feature.row
    for name, values in zip(meta["fields"], columns, strict=True):
        if name in ours.columns or path.suffix != ".kml":  # GDAL adds columns of its own to KML
            cells = [as_text(feature.attributes[name]) for feature in ours.features]
            assert cells == list(map(as_text, values[usable])), name
    return ours


def inside(path):
    """GDAL does not look into an archive's folders by itself."""
    if path.suffix != ".zip":
        return path
    with zipfile.ZipFile(path) as archive:
        [shp] = [n for n in archive.namelist() if n.lower().endswith(".shp") and "__MACOSX" not in n]
    return f"/vsizip/{path}/{shp}"


@pytest.mark.parametrize("path", sorted(FIXTURES.iterdir()), ids=lambda path: path.name)
def test_our_own_samples(path):
    assert_same_as_gdal(path)


@pytest.mark.parametrize(
    "name",
    [
        *("kern-river.zip", "us-gas-pipelines.zip", "kaohsiung-twd97.zip"),
        *("kern-river-route.geojson", "kern-river-compressors.geojson"),
    ],
)
def test_real_files(shared_data, name):
    assert_same_as_gdal(shared_data / "gis" / name)


@pytest.mark.parametrize("ending", [".shp.zip", ".gpkg", ".geojson", ".kml"])
@pytest.mark.parametrize(
    ("crs", "lon_deg", "lat_deg"),
    [
        pytest.param(4326, -112, 40, id="degrees"),
        pytest.param(3857, 10, 60, id="web Mercator"),
        pytest.param(2278, -95.4, 29.8, id="US survey feet"),
        pytest.param(31467, 9, 50, id="northing first"),
        pytest.param(2053, 29, -26, id="south up"),
        pytest.param(27700, -2, 53, id="old datum"),
    ],
)
def test_files_that_gdal_wrote(tmp_path, ending, crs, lon_deg, lat_deg):
    steps_deg = np.random.default_rng(crs).uniform(0, 0.01, (3, 2, 5, 2))
    positions = np.array([lon_deg, lat_deg]) + steps_deg.reshape(-1, 2).cumsum(axis=0)
    x, y = Transformer.from_crs(4326, crs, always_xy=True).transform(*positions.T)
    shapes = [shapely.MultiLineString(list(parts)) for parts in np.c_[x, y].reshape(steps_deg.shape)]
    path = tmp_path / f"route{ending}"
    pyogrio.raw.write(
        path,
        shapely.to_wkb(shapes),
        [np.array(["Bärenkopf", "Łódź & <Süd>", "高雄"], dtype=object), np.array([9.525, np.nan, 12.7])],
        ["LABEL", "WALL"],
        driver={".kml": "KML", ".shp.zip": "ESRI Shapefile"}.get(ending),
        geometry_type="MultiLineString",
        crs=f"EPSG:{crs}",
    )
    ours = assert_same_as_gdal(path)
    # Within about 10 m: each writer may choose its own datum shift.
    assert ours.features[0].parts[0].lon_lat_deg[0] == pytest.approx(positions[0], abs=1e-4)
