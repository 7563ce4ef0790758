"""From a shapefile and a feed to health and advice on the map, as an engineer gets there."""

import re
from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.support.client import api_client, wait_for_forecasts, wait_until
from tests.support.pages import FIXTURES, click, fill, screenshot, shown_km, upload, visit, wait_for_layer
from tests.support.stack import running_stack

PIPE = {
    "Outside diameter": (36, "in"),
    "Wall thickness": (0.43, "in"),
    "MAOP": (1200, "psi"),
    "Grade": "X70",
    "Year installed": 1975,
    "Coating": "Asphalt enamel",
    "Soil": "Clay",
    "Class location": "Class 1",
}
TAGS = {"TT": ("Temperature", "°F"), "CL": ("Chloride", "ppm")}


@pytest.fixture
def stack():
    with running_stack(env={"PIPEWARDEN_REFRESH_SECONDS": "1"}) as running:
        yield running


def test_kern_river(page, stack, shared_data):
    # The counts are those of the file's publisher.
    follow(page, stack, shared_data / "gis" / "kern-river.zip", "42 pipelines, 1,497.9 km", 1497.9)


def test_a_fixture_of_our_own(page, stack):
    follow(page, stack, FIXTURES / "gis" / "ridge-line.zip", "3 pipelines, 45.2 km", 45.2)


def follow(page, stack, file, counts, length_km):
    import_unassessed(page, stack, file, counts, length_km)
    click(page, "Network", "link")
    click(page, "Properties", "tab")
    click(page, "Edit all pipelines")
    fill(page.get_by_role("dialog"), PIPE)
    screenshot(page, "properties-dialog")
    click(page, "Save properties")
    expect(page.get_by_role("table", name="Properties")).to_contain_text("914.4 mm10.92 mm")
    screenshot(page, "properties")

    with api_client(stack) as api, api_client(stack, "ingest") as feed:
        line = max(api.get("pipelines/?limit=100").json()["results"], key=lambda each: each["length_m"])
        post(feed, TT=60, CL=200)
        add_point_and_map_tags(page, stack, line)
        mild = forecast_with(api, line, gas_temperature_c=15.556, water_chloride_ppm=200)
        post(feed, TT=122, CL=200)
        hot = forecast_with(api, line, gas_temperature_c=50, water_chloride_ppm=200)
        post(feed, TT=122, CL=60_000)
        salty = forecast_with(api, line, gas_temperature_c=50, water_chloride_ppm=60_000)
    assert 0 < mild < hot < salty

    visit(page, stack, "/?year=30")
    actions = page.get_by_role("region", name="Recommended actions")
    expect(actions.get_by_role("listitem").first).to_contain_text(re.compile("Repair|Inspect"))
    wait_for_layer(page, "pipelines-repair" if shown_km(page)["repair"] else "pipelines-inspect")
    assert shown_km(page)["not_assessed"] == 0
    assert sum(shown_km(page).values()) == pytest.approx(length_km, abs=0.2)
    expect(page.get_by_role("region", name="Live values")).to_contain_text("50")
    screenshot(page, f"health-{file.stem}")

    visit(page, stack, f"/?pipeline={line['id']}&at=1000")
    panel = page.get_by_role("region", name="Segment")
    panel.get_by_role("tab", name="Inputs").click()
    expect(panel.get_by_role("row", name="Gas temperature")).to_contain_text("Measured")


def import_unassessed(page, stack, file, counts, length_km):
    visit(page, stack, "/")
    click(page, "Add a pipeline", "link")
    upload(page, file)
    expect(page.get_by_role("region", name="Preview")).to_contain_text(counts)
    wait_for_layer(page, "overlay-upload-line")
    screenshot(page, f"upload-{file.stem}")
    click(page, "Import")
    expect(page.get_by_text(f"Imported {counts}.")).to_be_visible()
    click(page, "Overview", "link")
    wait_for_layer(page, "pipelines-not_assessed")
    assert shown_km(page) == {"repair": 0, "inspect": 0, "nothing": 0, "not_assessed": length_km}


def add_point_and_map_tags(page, stack, line):
    visit(page, stack, f"/network?pipeline={line['id']}&tab=assets")
    click(page, "Add a station or point")
    fill(page.get_by_role("dialog"), {"Name": "Inlet", "Kind": "Monitoring point", "Measure": 1})
    click(page, "Save")
    expect(page.get_by_role("row", name="Inlet")).to_contain_text("1 km")

    visit(page, stack, "/live")
    expect(page.get_by_text("2 tags are not mapped.")).to_be_visible()
    for tag, (quantity, unit) in TAGS.items():
        click(page, f"Map {tag}")
        page.get_by_role("combobox", name="Monitoring point").click()
        page.get_by_role("option", name="Inlet").click()
        choices = page.get_by_label("Quantity", exact=True)
        choices.select_option(
            choices.get_by_role("option", name=re.compile(f"^{quantity}")).get_attribute("value")
        )
        fill(page, {"Unit that the source sends": unit})
        screenshot(page, "map-tag")
        click(page, "Save mapping")
        expect(page.get_by_role("button", name=f"Edit {tag}")).to_be_visible()


def post(feed, **values):
    """A day of readings. Sent for the same times, they replace the ones before."""
    noon = datetime.now(UTC).replace(day=1, hour=12, minute=0, second=0, microsecond=0) - timedelta(days=1)
    times = [(noon - timedelta(hours=hours)).isoformat() for hours in range(24)]
    rows = [{"tag": tag, "time": time, "value": value} for tag, value in values.items() for time in times]
    assert feed.post("readings/", json=rows).json()["rejected"] == []


def forecast_with(api, line, **expected):
    """Waits, asking for nothing, until the forecast has used these values."""

    def ready():
        segment = api.get(f"pipelines/{line['id']}/forecast/", params={"at": 1000}).json()
        used = {each["name"]: each["value"] for each in segment["inputs"] if each["name"] in expected}
        return used == pytest.approx(expected, rel=1e-3) and segment["forecast"]

    forecast = wait_until(ready)
    wait_for_forecasts(api)
    return forecast["cumulative_probability"][30]
