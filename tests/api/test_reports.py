"""The report, the geodata and the metrics, read back by other programs."""

import io
import json

import pyogrio
import pytest
from prometheus_client.parser import text_string_to_metric_families

from pipewarden.apps.network.models import Pipeline
from pipewarden.apps.reports.integrity import _Report
from tests.api.world import WORN_PIPE, ok


def test_the_report_tells_what_the_api_does(world):
    pipeline = world.pipeline(4, WORN_PIPE | {"wall_thickness_mm": "0.27 in"}, '#panic("x") $')
    _, work = world.plan()
    world.quantify()
    answer = world.api.get(f"pipelines/{pipeline}/report/", {"units": "us"})
    assert answer.content.startswith(b"%PDF")
    sections = dict(_Report(Pipeline.objects.get(), "us").content()["sections"])
    assert sections["Condition"][0]["rows"][0][:2] == ["Repair", "2.49"]  # 4 km, in miles
    chance = float(sections["Reliability"][0]["rows"][0][2].removesuffix(" %"))
    assert chance == pytest.approx(100 * world.overview()["corrosion"]["failure_probability"][5], rel=0.01)
    assert [row[1] for row in sections["Plan"][1]["rows"]] == [each["title"] for each in work]
    assert (len(sections["Model versions"][0]["rows"]), "Soil" in sections["Assumptions"][0]["text"]) == (
        4,
        True,
    )


def test_a_line_with_no_forecast_has_a_report_that_says_so(world):
    pipeline = world.pipeline(2, {})
    assert world.api.get(f"pipelines/{pipeline}/report/").content.startswith(b"%PDF")
    assert "not assessed" in _Report(Pipeline.objects.get(), "metric").content()["warnings"][-1]


def test_the_geodata_holds_the_forecast(world):
    pipeline = world.pipeline(4, WORN_PIPE)
    world.pipeline(2, {}, "Unknown")
    world.asset(pipeline, 500, "valve", "Vanne é")
    world.settle()
    rate = world.segment(pipeline)["forecast"]["rate_per_km_year"][10]
    package = io.BytesIO(world.api.get("exports/geopackage/", {"year": 10}).content)
    meta, _, shapes, columns = pyogrio.raw.read(package, layer="segments")
    table = dict(zip(meta["fields"], columns, strict=True))
    assert (len(shapes), table["rate_per_km_year"][0], table["health"][-1]) == (3, rate, "not_assessed")
    assert pyogrio.list_layers(package)[:, 0].tolist() == ["segments", "assets"]
    features = json.loads(world.api.get("exports/geojson/", {"year": 10, "pipeline": pipeline}).content)[
        "features"
    ]
    assert [each["properties"].get("rate_per_km_year") for each in features] == [rate, rate, None]
    assert features[-1]["properties"]["name"] == "Vanne é"


def test_the_metrics_count_what_is_there(world):
    world.pipeline(4, {})
    ok(world.api.post("readings/", [{"tag": "PT", "time": "2024-01-01T00:00:00Z", "value": 1}]))
    samples = [
        sample
        for family in text_string_to_metric_families(world.api.get("metrics/").content.decode())
        for sample in family.samples
    ]
    values = {(each.name, each.labels.get("health")): each.value for each in samples}
    assert values["pipewarden_pipe_meters", "not_assessed"] == pytest.approx(4_000, abs=1)
    assert values["pipewarden_readings_stored_total", None] == 1
