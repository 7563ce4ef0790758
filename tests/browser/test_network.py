"""Building and editing a network in the browser."""

import io
import re
import zipfile

import pytest
from playwright.sync_api import expect

from tests.support.client import api_client
from tests.support.pages import FIXTURES, click, click_map, fill, screenshot, upload, visit, wait_for_layer


@pytest.fixture
def api(stack):
    with api_client(stack) as client:
        yield client
        for network in client.get("networks/").json()["results"]:
            client.delete(f"networks/{network['id']}/")


@pytest.fixture
def ridge(page, stack, api):
    visit(page, stack, "/network")
    upload(page, FIXTURES / "gis" / "ridge-line-attributes.geojson")
    finish_import(page)


def finish_import(page):
    click(page, "Import")
    click(page, "Open the network", "link")


def in_memory(name, content):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}


def ranges(api, name):
    rows = api.get("property-ranges/").json()["results"]
    return [(row["start_m"], row["values"]) for row in rows if row["pipeline_name"] == name]


def test_a_broken_file_is_named_and_nothing_is_stored(page, stack, api):
    before = api.get("imports/").json()["count"]
    visit(page, stack, "/network")
    upload(page, in_memory("cut.zip", (FIXTURES / "gis" / "ridge-line.zip").read_bytes()[:300]))
    expect(page.get_by_role("alert")).to_contain_text(re.compile("Nothing was stored.*(damaged|cut short)"))
    assert api.get("imports/").json()["count"] == before


def test_a_missing_coordinate_system_is_asked_for(page, stack, api):
    bare = io.BytesIO()
    with zipfile.ZipFile(FIXTURES / "gis" / "ridge-line.zip") as whole, zipfile.ZipFile(bare, "w") as copy:
        for name in whole.namelist():
            if not name.endswith(".prj"):
                copy.writestr(name, whole.read(name))
    visit(page, stack, "/network")
    upload(page, in_memory("bare.zip", bare.getvalue()))
    expect(page.get_by_role("button", name="Import")).to_be_disabled()
    screenshot(page, "question")
    fill(page, {"Answer": "EPSG:4326"})
    click(page, "Read the file")
    expect(page.get_by_role("region", name="Preview")).to_contain_text("3 pipelines, 45.2 km")

    fill(page, {"Name of the new network": "Ridge", "Outside diameter": (24, "in")})
    page.get_by_label("Outside diameter", exact=True).press("Enter")
    finish_import(page)
    expect(page.get_by_role("heading", name="Ridge", exact=True)).to_be_visible()
    assert ranges(api, "Ridge North") == [(0, {"outside_diameter_mm": 609.6})]


def test_a_spreadsheet_needs_its_units_and_lists_the_rows_left_out(page, api, ridge):
    rows = b"Line;From [km];To [km];Thick\nRidge North;2;3,5;0,5\nNowhere;0;1;0,5\n"
    upload(page, in_memory("walls.csv", rows))
    fill(page, {"Column Thick": "Wall thickness"})
    expect(page.get_by_text("Choose the unit of the column Thick")).to_be_visible()
    expect(page.get_by_role("button", name="Import")).to_be_disabled()
    fill(page, {"Unit of column Thick": "in"})
    expect(page.get_by_role("table", name="Rows left out")).to_contain_text("no pipeline named Nowhere")
    screenshot(page, "upload-table")
    finish_import(page)
    [_, (start_m, values), (end_m, _)] = ranges(api, "Ridge North")
    assert (start_m, end_m, values["wall_thickness_mm"]) == (2000, 3500, 12.7)


def test_a_range_is_edited_and_the_download_imports_unchanged(page, api, ridge):
    page.get_by_role("button", name="Edit Ridge Central").click()
    dialog = page.get_by_role("dialog")
    fill(dialog, {"From": 4, "To": "5,5", "Wall thickness": (900, "mm")})
    click(dialog, "Save properties")
    expect(dialog).to_contain_text("Check the unit")
    fill(dialog, {"Wall thickness": (9, "mm")})
    click(dialog, "Clear Coating")
    click(dialog, "Save properties")
    expect(page.get_by_role("row", name="km 4–5.5")).to_contain_text("9 mm")
    edited = ranges(api, "Ridge Central")
    assert [(at_m, "coating" in values) for at_m, values in edited] == [
        (0, True),
        (4000, False),
        (5500, True),
    ]

    with page.expect_download() as download:
        click(page, "Download as a spreadsheet")
    upload(page, in_memory("properties.csv", download.value.path().read_bytes()))
    expect(page.get_by_role("region", name="Preview")).to_contain_text("5 ranges on 3 pipelines")
    finish_import(page)
    assert ranges(api, "Ridge Central") == edited


def test_uploaded_stations_snap_and_a_far_one_is_listed(page, ridge):
    upload(page, FIXTURES / "gis" / "ridge-stations.geojson")
    expect(page.get_by_role("table", name="Rows left out")).to_contain_text("Far Flat")
    fill(page, {"The points are": "Compressor stations"})
    wait_for_layer(page, "overlay-upload-point")
    screenshot(page, "upload-points")
    finish_import(page)
    expect(page.get_by_role("table", name="Stations and points").get_by_role("row")).to_have_count(4)


def test_a_line_is_typed_and_drawn_and_a_station_divides_it(page, stack, api):
    visit(page, stack, "/network/draw")
    fill(
        page,
        {"Pipeline name": "Equator", "Name of the new network": "Drawn", "Coordinates": "0, 10\n0, 10.5"},
    )
    wait_for_layer(page, "overlay-draft-line")
    click_map(page, 10.4, 0.1)
    expect(page.get_by_label("Coordinates")).not_to_have_value("0, 10\n0, 10.5")
    screenshot(page, "draw")
    click(page, "Remove the last point")
    click(page, "Save pipeline")
    # Half a degree of the equator, whose radius is 6,378.137 km.
    expect(page.get_by_role("row", name="Equator")).to_contain_text("55.7 km")

    click(page, "Stations and points", "tab")
    click(page, "Add a station or point")
    fill(
        page.get_by_role("dialog"),
        {"Name": "Mid", "Kind": "Compressor station", "Place it by": "Coordinates"},
    )
    fill(page, {"Latitude, longitude": "0.001, 10.25"})
    click(page, "Save")
    expect(page.get_by_role("row", name="Mid")).to_contain_text("27.83 km110.6 m")
    click(page, "Phases and segments", "tab")
    expect(page.get_by_role("row", name="km 27.83–28")).to_contain_text("2. Mid to end")
    screenshot(page, "network")

    click(page, "Network settings")
    fill(page, {"Repair above a failure rate of": "1e-4"})
    click(page, "Save")
    expect(page.get_by_role("dialog")).to_be_hidden()
    assert api.get("networks/").json()["results"][0]["repair_per_km_year"] == 1e-4
    click(page, "Network settings")
    click(page, "Delete network")
    click(page, "Delete")
    expect(page.get_by_text("You see a preview before anything is stored")).to_be_visible()
