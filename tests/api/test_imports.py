import io
import json
import time
import zipfile
from concurrent.futures import ThreadPoolExecutor

import pyproj
import pytest
import shapefile
from django.db import connection

from pipewarden.apps.imports.models import Import, ImportFile
from pipewarden.apps.jobs import runner
from pipewarden.apps.jobs.models import Job
from pipewarden.apps.network import layout
from pipewarden.apps.network.pipelines import add_pipelines
from tests.api.world import EQUATOR_M_PER_DEG, FIXTURES, ok, refused, run_jobs

KM_DEG = 1000 / EQUATOR_M_PER_DEG


def along_equator(*rows):
    """GeoJSON of lines, each from one kilometre mark to another, with its attributes."""
    features = [
        {
            "type": "Feature",
            "properties": attributes,
            "geometry": {"type": "LineString", "coordinates": [[start * KM_DEG, 0], [end * KM_DEG, 0]]},
        }
        for start, end, attributes in rows
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()


def measured_shapefile(*lines, prj=True):
    """A zip of lines along the equator, each as (kilometre mark, M value) pairs."""
    parts = {ending: io.BytesIO() for ending in ("shp", "shx", "dbf")}
    with shapefile.Writer(**parts, shapeType=shapefile.POLYLINEM) as writer:
        writer.field("NAME", "C")
        for line in lines:
            writer.linem([[(km * KM_DEG, 0, measure) for km, measure in line]])
            writer.record("Main")
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as zipped:
        for ending, part in parts.items():
            zipped.writestr(f"line.{ending}", part.getvalue())
        if prj:
            zipped.writestr("line.prj", pyproj.CRS(4326).to_wkt("WKT1_ESRI"))
    return archive.getvalue()


def ranges(world, name):
    return [(r["start_m"], r["end_m"], r["values"].get(name)) for r in world.rows("property-ranges/")]


def test_a_preview_stores_no_pipeline_and_the_commit_does(world):
    upload = ok(world.upload("gis/ridge-line.zip"), 201)
    counts = upload["preview"]["counts"]
    assert (upload["state"], counts["pipelines"], counts["incomplete_m"]) == (
        "preview",
        3,
        counts["length_m"],
    )
    [feature] = ok(world.api.get(f"imports/{upload['id']}/geometry/"))["features"]
    assert len(feature["geometry"]["coordinates"]) == 3
    assert world.rows("pipelines/") == []

    done = world.commit(upload)
    network = ok(world.api.get(f"networks/{done['result']['network']}/"))
    assert (done["state"], network["name"], network["pipeline_count"]) == ("committed", "ridge-line", 3)
    assert network["length_m"] == pytest.approx(counts["length_m"])
    assert "already committed" in refused(world.api.post(f"imports/{upload['id']}/commit/"), 409)


def test_the_real_kern_river_file(world, shared_data):
    done = world.commit(ok(world.upload("kern.zip", (shared_data / "gis/kern-river.zip").read_bytes())))
    pipelines = world.rows("pipelines/")
    assert (len(pipelines), round(sum(p["length_m"] for p in pipelines) / 1000, 1)) == (42, 1497.9)
    stations = (shared_data / "gis/kern-river-compressors.geojson").read_bytes()
    options = {
        "network": done["result"]["network"],
        "asset_kind": "compressor_station",
        "max_offset_m": 20_000,
    }
    placed = world.commit(ok(world.upload("stations.geojson", stations)), **options)
    assert len(world.rows("assets/")) + len(placed["preview"]["rejected"]) == 12
    assert "MILFORD" in [asset["name"] for asset in world.rows("assets/")]


def test_columns_and_units_are_suggested_and_the_rest_is_filled_in(world):
    attributes = {"Line Name": "A", "DIAM_IN": 24, "Wall (mm)": 9.5, "MAOP_PSI": 1000, "Grade": "API 5L X-52"}
    upload = ok(world.upload("a.geojson", along_equator((0, 1, attributes | {"OWNER": "Us"}))))
    world.commit(upload, fill={"coating": "fbe", "wall_thickness_mm": "1 in"})
    [row] = world.rows("property-ranges/")
    assert row["pipeline_name"] == "A"
    assert row["values"] == {
        "outside_diameter_mm": 609.6,
        "wall_thickness_mm": 9.5,
        "maop_mpa": pytest.approx(6.894757),
        "grade": "X52",
        "coating": "fbe",
    }
    assert ok(world.api.get(f"pipelines/{row['pipeline']}/"))["source_rows"][0]["columns"]["OWNER"] == "Us"


def test_a_unit_is_asked_for_and_never_guessed(world):
    upload = ok(world.upload("a.geojson", along_equator((0, 1, {"DIAMETER": 36}), (1, 2, {"DIAMETER": 0}))))
    assert "unit of the column DIAMETER" in refused(world.api.post(f"imports/{upload['id']}/commit/"))
    done = world.commit(
        upload, mapping=[{"column": "DIAMETER", "target": "outside_diameter_mm", "unit": "in"}]
    )
    assert ranges(world, "outside_diameter_mm") == [(0, 1000, 914.4), (0, 1000, None)]
    [ignored] = done["preview"]["ignored_values"]
    assert (ignored["row"], "0 in is outside" in ignored["reason"]) == (2, True)


def test_repeated_names_are_numbered(world):
    world.pipeline(name="main #1")
    lines = along_equator((0, 1, {"name": "Main"}), (5, 6, {"name": "Main"}), (8, 9, {"name": None}))
    world.commit(ok(world.upload("a.geojson", lines)), network=world.network)
    assert [p["name"] for p in world.rows("pipelines/")] == ["main #1", "Main #2", "Main #3", "Line 3"]


def test_joined_lines_keep_their_attributes_as_ranges(world):
    lines = along_equator((3, 7, {"wall_mm": 12}), (3, 2, {"wall_mm": 10}), (0, 2, {"wall_mm": 8}))
    world.commit(ok(world.upload("a.geojson", lines)), join_lines=True)
    assert ranges(world, "wall_thickness_mm") == [(0, 2000, 8), (2000, 3000, 10), (3000, 7000, 12)]
    assert world.rows("pipelines/")[0]["bounds"] == pytest.approx([0, 0, 7 * KM_DEG, 0])


def test_m_values_become_the_measure(world):
    # Chainage in feet, a little longer than the map's line; the second line is drawn backwards.
    lines = [(0, 10_000), (1, 13_400)], [(2, 16_700), (1, 13_400)], [(2, 90_000), (3, 93_300)]
    upload = ok(world.upload("m.zip", measured_shapefile(*lines)))
    assert upload["options"]["measure_unit"] == "ft"
    world.commit(upload, join_lines=True)
    joined, apart = world.rows("pipelines/")
    assert (joined["start_m"], joined["end_m"], apart["start_m"]) == (3048, 5090.16, 27_432)
    place = ok(world.api.get("locate/", {"lon": KM_DEG, "lat": 0}))
    assert place["measure_m"] == pytest.approx(13_400 * 0.3048, abs=0.01)


def test_a_missing_prj_is_a_question(world):
    upload = ok(world.upload("m.zip", measured_shapefile([(0, 0), (1, 0)], prj=False)), 201)
    assert (upload["state"], upload["question"]["option"]) == ("needs_answer", "crs")
    assert ".prj" in refused(world.api.post(f"imports/{upload['id']}/commit/"))
    asked_again = ok(world.api.patch(f"imports/{upload['id']}/", {"crs": "EPSG:nonsense"}))
    assert "nonsense" in asked_again["question"]["message"]
    assert world.commit(upload, crs="EPSG:4326")["result"]["length_m"] == 1000


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("cut.zip", (FIXTURES / "gis/ridge-line.zip").read_bytes()[:400], "cut short"),
        ("empty.zip", b"", "empty"),
        (
            "null.geojson",
            b'{"type":"FeatureCollection","features":[{"type":"Feature","geometry":null}]}',
            "geometry",
        ),
        ("cut.geojson", along_equator((0, 1, {}))[:-9], "JSON"),
    ],
    ids=["cut zip", "empty", "no geometry", "cut GeoJSON"],
)
def test_a_broken_upload_names_the_cause_and_stores_nothing(world, name, content, cause):
    assert cause.lower() in refused(world.upload(name, content)).replace(name, "").lower()
    assert not any(model.objects.exists() for model in (Import, ImportFile, Job))


def test_a_commit_that_fails_half_way_stores_nothing_and_can_be_repeated(world, monkeypatch):
    upload = ok(world.upload("gis/ridge-line.zip"))
    with monkeypatch.context() as patch:
        patch.setattr(layout, "rebuild", lambda ids: 1 / 0)
        failed = world.commit(upload)
    assert (failed["state"], failed["job"]["state"]) == ("preview", "failed")
    assert (world.rows("pipelines/"), len(world.rows("networks/"))) == ([], 1)
    assert world.commit(upload)["state"] == "committed"


def test_a_job_that_runs_again_after_its_commit_adds_nothing(world):
    job_id = world.commit(ok(world.upload("gis/ridge-line.zip")), network=world.network)["job"]["id"]
    Job.objects.filter(pk=job_id).update(state="queued")
    runner.run(job_id)
    assert (Job.objects.get(pk=job_id).state, len(world.rows("pipelines/"))) == ("succeeded", 3)


def test_points_snap_and_far_or_repeated_ones_are_listed(world):
    world.commit(ok(world.upload("gis/ridge-line.zip")), network=world.network, join_lines=True)
    options = {"network": world.network, "asset_kind": "compressor_station"}
    done = world.commit(ok(world.upload("gis/ridge-stations.geojson")), **options)
    [far] = done["preview"]["rejected"]
    assert "km from the nearest pipeline" in far["reason"]
    assert len(world.rows("assets/", kind="compressor_station")) == 3
    again = ok(world.api.patch(f"imports/{ok(world.upload('gis/ridge-stations.geojson'))['id']}/", options))
    assert again["preview"]["problems"] == ["No point can be imported."]


SHEET = [
    ["Pipeline", "From [km]", "To [km]", "Wall\nthickness (in)", "Soil type"],
    ["main", "0", "2.5", "0.5", "Clay loam"],
    ["Main", "2", "4", "0.25", ""],
    ["Other", "0", "1", "0.5", "clay"],
    ["Main", "4", "40", "0.5", "clay"],
    ["Main", "4", "5", "0.5", "cheese"],
]


@pytest.mark.parametrize(
    ("separator", "decimal", "encoding"), [(",", ".", "utf-8"), (";", ",", "cp1252"), ("\t", ".", "utf-16")]
)
def test_a_spreadsheet_sets_properties_by_range_however_it_was_saved(world, separator, decimal, encoding):
    world.pipeline(5)
    lines = [separator.join(f'"{cell.replace(".", decimal)}"' for cell in row) for row in SHEET]
    done = world.commit(ok(world.upload("p.csv", "\r\n".join(lines).encode(encoding))), network=world.network)
    assert ranges(world, "wall_thickness_mm") == [
        (0, 2000, 12.7),
        (2000, 2500, 6.35),
        (2500, 4000, 6.35),
        (4000, 5000, None),
    ]
    assert [soil for _, _, soil in ranges(world, "soil")] == ["clay_loam", "clay_loam", None, None]
    reasons = [row["reason"] for row in done["preview"]["rejected"]]
    for reason, cause in zip(reasons, ["named Other", "40,000.0 m is not on Main", "cheese"], strict=True):
        assert cause in reason
    assert any("overlap and differ in Wall thickness" in text for text in done["preview"]["warnings"])


def test_a_spreadsheet_whose_measures_were_not_recognised_is_not_applied_to_whole_lines(world):
    world.pipeline(5)
    upload = ok(world.upload("p.csv", b"Von,Bis,Wall [mm]\n0,1,8\n1,5,12\n"))
    problems = ok(world.api.patch(f"imports/{upload['id']}/", {"network": world.network}))["preview"][
        "problems"
    ]
    assert "range" in problems[0]
    refused(world.api.post(f"imports/{upload['id']}/commit/"))
    run_jobs()
    assert ranges(world, "wall_thickness_mm") == [(0, 5000, None)]


def sheet(world, text, **options):
    upload = ok(world.upload("p.csv", text.encode()))
    return ok(world.api.patch(f"imports/{upload['id']}/", {"network": world.network, **options}))


@pytest.mark.parametrize(
    ("header", "row", "start_m", "end_m"),
    [
        ("KP from [km],KP to [km]", "1,2", 1000, 2000),
        ("BEG_MP (mi),END_MP (mi)", "1,2", 1609.344, 3218.688),
        ("Chainage start [m],Chainage end [m]", "0+500,1+250.5", 500, 1250.5),
        ("From [km],To [km]", "0+500,1+250", 500, 1250),
        ("Begin Sta [ft],End Sta [ft]", "10+00,125+50", 304.8, 3825.24),
    ],
)
def test_ranges_as_surveyors_write_them(world, header, row, start_m, end_m):
    world.pipeline(5)
    world.commit(sheet(world, f"{header},Wall [mm]\n{row},8\n"))
    assert ranges(world, "wall_thickness_mm")[1] == (start_m, end_m, 8)


def test_stationing_in_another_unit_than_the_column_is_left_out(world):
    world.pipeline(5)
    [rejected] = sheet(world, "From [m],To [m],Wall [mm]\n10+00,12+50,8\n")["preview"]["rejected"]
    assert "10+00 does not fit" in rejected["reason"]


def test_a_row_never_covers_the_whole_pipeline_silently(world):
    world.pipeline(5)
    assert "whole pipeline" in sheet(world, "Von,Bis,Wall [mm]\n0,1,8\n")["preview"]["warnings"][0]
    done = world.commit(sheet(world, "From [km],To [km],Wall [mm]\n0,1,8\n#N/A,#N/A,12\n"))
    assert ranges(world, "wall_thickness_mm") == [(0, 1000, 8), (1000, 5000, None)]
    assert [each["row"] for each in done["preview"]["rejected"]] == [3]


def test_a_name_that_reads_as_a_number_does_not_reach_another_pipeline(world):
    for name in ("1.1", "1.10", "2.50"):
        world.pipeline(5, name=name)
    done = world.commit(sheet(world, "Pipeline,Wall [mm]\n1.10,8\n2.50,9\n"))
    assert [wall for _, _, wall in ranges(world, "wall_thickness_mm")] == [None, None, 9]
    assert "'1.1', '1.10'" in done["preview"]["rejected"][0]["reason"]


def test_a_chosen_pipeline_that_is_gone_is_not_replaced_by_the_one_left(world):
    gone = world.pipeline(name="Spur")
    world.pipeline()
    ok(world.api.delete(f"pipelines/{gone}/"))
    problems = sheet(world, "Wall [mm],Soil\n8,clay\n", pipeline=gone)["preview"]["problems"]
    assert "Choose the pipeline" in problems[0]


@pytest.mark.parametrize(
    ("attributes", "doubt"),
    [
        ({"DIAM_IN": 8}, "nominal size"),  # ASME B36.10: NPS 8 measures 8.625 in
        ({"DIAM_MM": 300}, "nominal size"),
        ({"DIAM_IN": 8.625}, None),
        ({"DIAM_IN": 24}, None),
        ({"Grade": "X42", "SMYS_PSI": 70_000}, "Grade and SMYS"),
        ({"Grade": "X42", "SMYS_MPA": 290}, None),
    ],
)
def test_likely_mistakes_in_the_values_give_a_warning(world, attributes, doubt):
    warnings = ok(world.upload("a.geojson", along_equator((0, 1, attributes))))["preview"]["warnings"]
    assert [doubt in text for text in warnings] == ([True] if doubt else [])


def test_the_decimal_mark_can_be_chosen_for_text_in_geodata(world):
    upload = ok(world.upload("a.geojson", along_equator((0, 1, {"wall_mm": "9,525"}))))
    assert "could mean" in upload["preview"]["ignored_values"][0]["reason"]
    world.commit(upload, decimal=",")
    assert ranges(world, "wall_thickness_mm") == [(0, 1000, 9.525)]


def test_a_route_that_comes_twice_gives_a_warning(world):
    twice = along_equator((0, 1, {}), (1, 2, {}), (1, 0, {}))
    assert "comes again in row 3." in ok(world.upload("a.geojson", twice))["preview"]["warnings"][0]
    joined = along_equator((0, 1, {}), (1, 2, {}))
    world.commit(ok(world.upload("a.geojson", joined)), network=world.network, join_lines=True)
    again = ok(world.upload("b.geojson", along_equator((2, 1, {}), (2, 3, {}))))
    preview = ok(world.api.patch(f"imports/{again['id']}/", {"network": world.network}))["preview"]
    assert "already has the route of row 1." in preview["warnings"][0]


def test_unused_m_values_give_a_warning_and_are_judged_again_in_another_coordinate_system(world):
    kilometres = [(500_000 / KM_DEG, 7000), (501_000 / KM_DEG, 8000)]  # 1,000 units of x
    upload = ok(world.upload("m.zip", measured_shapefile(kilometres, prj=False)))
    in_feet = ok(world.api.patch(f"imports/{upload['id']}/", {"crs": "EPSG:32664"}))
    in_metres = ok(world.api.patch(f"imports/{upload['id']}/", {"crs": "EPSG:32631"}))
    assert (in_feet["options"]["measure_unit"], in_metres["options"]["measure_unit"]) == ("ft", "m")
    percent = ok(world.upload("m.zip", measured_shapefile([(0, 0), (1, 100)])))
    assert "M values are not used" in percent["preview"]["warnings"][0]


def test_a_commit_leaves_out_no_row_that_the_preview_did_not_list(world):
    world.pipeline(5)
    spur = world.pipeline(5, name="Spur")
    upload = sheet(world, "Pipeline,Wall [mm]\nMain,8\nSpur,9\n")
    ok(world.api.patch(f"pipelines/{spur}/", {"name": "Lateral"}))
    stopped = world.commit(upload)
    assert (stopped["state"], stopped["preview"]["rejected"][0]["row"]) == ("preview", 3)
    assert "changed after the preview" in stopped["job"]["error"]
    assert ranges(world, "wall_thickness_mm") == [(0, 5000, None)] * 2
    assert world.commit(upload)["state"] == "committed"


@pytest.mark.django_db(transaction=True)
def test_two_imports_at_once_into_one_network_take_turns(world, monkeypatch):
    def slowly(*arguments):
        time.sleep(0.3)
        return add_pipelines(*arguments)

    def work(job_id):
        runner.run(job_id)
        connection.close()

    monkeypatch.setattr("pipewarden.apps.imports.lines.add_pipelines", slowly)
    job_ids = []
    for km in (0, 5):
        upload = ok(world.upload("a.geojson", along_equator((km, km + 1, {"name": "Main"}))))
        ok(world.api.patch(f"imports/{upload['id']}/", {"network": world.network}))
        job_ids.append(ok(world.api.post(f"imports/{upload['id']}/commit/"))["job"]["id"])
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(work, job_ids))
    assert [p["name"] for p in world.rows("pipelines/")] == ["Main", "Main #1"]
