import json
import subprocess
import sys
from pathlib import Path

import pytest
from click.testing import CliRunner

from pipewarden.cli.read import read
from tests.formats.geodata_samples import DEGREE_M, shapefile_parts

FIXTURES = Path(__file__).parents[2] / "fixtures"


def run(*arguments):
    return CliRunner().invoke(read, list(map(str, arguments)), catch_exceptions=False)


def report(*arguments):
    return json.loads(run(*arguments, "--json").stdout)


@pytest.mark.parametrize(
    ("name", "lines", "length_km", "tolerance_km", "rejected"),
    [
        ("kern-river.zip", 42, 1497.9, 0.05, 0),
        ("us-gas-pipelines.zip", 33_538, 367_590, 0.5, 104),
        ("kern-river-route.geojson", 28, 1243.0, 0.05, 0),
        ("kaohsiung-twd97.zip", 609, 156.4, 0.05, 0),
    ],
)
def test_real_networks(shared_data, name, lines, length_km, tolerance_km, rejected):
    found = report(shared_data / "gis" / name)
    assert (found["kind"], found["lines"], len(found["rejected"])) == ("network", lines, rejected)
    assert found["length_km"] == pytest.approx(length_km, abs=tolerance_km)
    assert len(found["warnings"]) <= 3


def test_real_stations(shared_data):
    found = report(shared_data / "gis/kern-river-compressors.geojson")
    assert (found["kind"], found["points"]) == ("points", 12)
    assert "NOT AVAILABLE" not in json.dumps(found)


def test_a_real_file_without_geometry(shared_data):
    result = run(shared_data / "gis/null-geometry.geojson")
    assert result.exit_code == 1
    assert "No row has geometry" in result.stderr


@pytest.mark.parametrize(
    ("name", "expected", "shown"),
    [
        ("gis/ridge-line.zip", {"kind": "network", "lines": 3, "columns": ["NAME", "OPERATOR"]}, "45.220"),
        ("gis/ridge-line-attributes.geojson", {"kind": "network", "lines": 3}, "0.375"),
        ("gis/ridge-stations.geojson", {"kind": "points", "points": 4}, "Dry Wash"),
        ("tables/ridge-properties.csv", {"kind": "table", "rows": 5}, "Wall [mm]"),
    ],
)
def test_fixtures(name, expected, shown):
    assert (expected | {"warnings": [], "rejected": []}).items() <= report(FIXTURES / name).items()
    assert shown in run(FIXTURES / name).stdout


def test_a_loose_shapefile_finds_its_siblings_and_names_the_option_it_needs(tmp_path):
    for name, content in shapefile_parts(crs=None, names=["A\x1b[31m"]).items():
        (tmp_path / (name if name.endswith("shp") else name.upper())).write_bytes(content)
    assert "--crs EPSG:4326" in run(tmp_path / "route.shp").stderr
    found = report(tmp_path / "route.shp", "--crs", "EPSG:4326")
    assert (found["columns"], found["length_km"]) == (["NAME", "WALL"], pytest.approx(DEGREE_M / 1000))
    assert "A [31m" in run(tmp_path / "route.shp", "--crs", "4326").stdout


def test_help_loads_no_heavy_library():
    code = "import sys, pipewarden.cli.read; print({'numpy', 'pint', 'pyproj'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
