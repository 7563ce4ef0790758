"""The Corrosion screen of the demo network, in a real browser."""

import re
from datetime import UTC, datetime
from xml.etree import ElementTree

from playwright.sync_api import expect

from tests.support.pages import click, fill, screenshot, visit


def open_tab(page, stack, tab, at_m=None):
    [pipeline] = page.request.get(f"{stack.url}/api/v1/pipelines/", headers=viewer(stack)).json()["results"]
    visit(page, stack, f"/corrosion?pipeline={pipeline['id']}&tab={tab}" + (f"&at={at_m}" if at_m else ""))


def viewer(stack):
    return {"Authorization": f"Token {stack.token('viewer')}"}


def test_the_line_is_drawn_against_distance_and_a_click_chooses_a_segment(page, demo_stack):
    visit(page, demo_stack, "/corrosion")
    rate = page.get_by_role("img", name="Failure rate against distance")
    expect(rate).to_contain_text(re.compile("Repair.*Inspect"))
    for name in ("Depth of internal corrosion", "Probability of failure", "Pressure", "Wall shear stress"):
        expect(page.get_by_role("img", name=f"{name} against distance")).to_be_attached()
    fill(page, {"Compare with": "Monthly inhibitor"})
    expect(page.get_by_role("figure", name="Failure rate now")).to_contain_text("Monthly inhibitor")
    screenshot(page, "corrosion-along")
    page.get_by_role("img", name="Wall shear stress").scroll_into_view_if_needed()
    screenshot(page, "corrosion-conditions")

    rate.click()
    expect(page.get_by_role("heading", name=re.compile(r"Segment km 1[3-6]\d"))).to_be_visible()
    page.get_by_role("slider", name="Segment").press("Home")
    expect(page.get_by_role("heading", name="Segment km 0–2")).to_be_visible()


def test_a_dug_defect_shows_its_readings_causes_and_inputs(page, demo_stack):
    open_tab(page, demo_stack, "segment", 95_400)
    expect(page.get_by_role("figure", name="Measured: External defect at 95,400.0 m")).to_be_attached()
    screenshot(page, "corrosion-time")
    page.get_by_role("img", name="Readings at").scroll_into_view_if_needed()
    screenshot(page, "corrosion-site")
    click(page, "Causes", "tab")
    expect(page.get_by_role("list", name="Share of each internal").get_by_role("listitem")).to_have_count(5)
    expect(page.get_by_role("listitem", name=re.compile(r"Soil pitting: 9\d %"))).to_be_visible()
    inputs = page.get_by_role("table", name="The inputs that matter most")
    expect(inputs.get_by_role("row", name="Wall thickness")).to_contain_text("± 10 %")
    screenshot(page, "corrosion-causes")
    inputs.scroll_into_view_if_needed()
    screenshot(page, "corrosion-inputs")


def test_the_network_takes_evidence_and_exports(page, demo_stack):
    open_tab(page, demo_stack, "graph", 1000)
    survived = page.get_by_role("group", name="Zone survived")
    expect(survived).to_contain_text("observed")
    screenshot(page, "corrosion-graph")
    page.get_by_role("group", name="Depth, % of wall").get_by_role("button", name="over 80").click()
    expect(page.get_by_role("group", name="Failed").get_by_role("button", name="yes")).to_have_text(
        "yes 100 %"
    )
    with page.expect_download() as download:
        click(page, "Export as XMLBIF", "link")
    names = {name.text for name in ElementTree.parse(download.value.path()).iterfind(".//VARIABLE/NAME")}
    assert {"multiplier", "uniform_1", "failed_30"} <= names


def test_a_deep_defect_calls_for_repair_until_the_repair_is_recorded(page, demo_stack):
    today = datetime.now(UTC).date().isoformat()
    open_tab(page, demo_stack, "measurements", 41_000)
    health = page.get_by_role("heading", name="Segment km").locator("..")
    expect(health).to_contain_text("No action")
    click(page, "Add a measurement")
    fill(page.get_by_role("dialog"), {"Of": "An external defect", "Date": today, "Value": 40, "Error": 0.3})
    click(page, "Save")
    expect(page.get_by_role("dialog")).to_contain_text("does not fit a wall of 25.4 mm")
    fill(page.get_by_role("dialog"), {"Value": 21})
    screenshot(page, "corrosion-measurement")
    click(page, "Save")
    expect(health).to_contain_text("Repair")

    click(page, "Work", "tab")
    click(page, "Record work")
    fill(page.get_by_role("dialog"), {"Kind": "Repair", "Date": today})
    expect(page.get_by_role("button", name="Save")).to_be_disabled()
    fill(page.get_by_role("dialog"), {"From": 40.998, "To": 41.002})
    click(page, "Save")
    expect(health).to_contain_text("No action")
    screenshot(page, "corrosion-work")


def test_a_what_if_stands_beside_the_current_forecast(page, demo_stack):
    open_tab(page, demo_stack, "what-ifs")
    click(page, "Add a what-if")
    click(page, "Add work")
    fill(page.get_by_role("dialog"), {"Name": "All new", "Kind": "Replacement", "When": "In 5 years"})
    screenshot(page, "corrosion-what-if-dialog")
    click(page, "Run it")
    row = page.get_by_role("row", name="All new")
    expect(row).to_contain_text(re.compile("Replacement in 5 years.*%"))
    now, later = (page.get_by_role("row", name=name).get_by_role("cell") for name in ("Current", "All new"))
    expect(later.nth(2)).to_have_text(now.nth(2).inner_text())
    assert float(later.nth(3).inner_text()[:-1]) < float(now.nth(3).inner_text()[:-1])
    screenshot(page, "corrosion-what-ifs")


def test_an_unverified_coefficient_is_marked_and_can_be_changed(page, demo_stack):
    open_tab(page, demo_stack, "parameters", 1000)
    health = page.get_by_role("heading", name="Segment km").locator("..")
    expect(health).to_contain_text("No action")
    page.get_by_label("Find a parameter").fill("microbial")
    row = page.get_by_role("row", name="Rate when every factor is 1")
    expect(row).to_contain_text("Unverified")
    row.get_by_role("textbox").fill("20")
    click(page, "Save 1 change")
    expect(health).to_contain_text("Repair")
    screenshot(page, "corrosion-parameters")
    row.get_by_role("button", name="Restore").click()
    click(page, "Save 1 change")
    expect(health).to_contain_text("No action")
