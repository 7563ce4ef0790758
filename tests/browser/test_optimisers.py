"""The Maintenance, Sensors and Operation screens of the demo network, in a real browser."""

import os
import re

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from tests.support.pages import click, fill, screenshot, visit, wait_for_layer


def submit(page, button, entries):
    fill(dialog := page.get_by_role("dialog"), entries)
    click(dialog, button)
    expect(dialog).to_be_hidden()


def test_the_plan_is_read_decided_on_and_exported(page, demo_stack):
    visit(page, demo_stack, "/")
    upcoming = page.get_by_role("region", name="Next in the plan")
    expect(upcoming).to_be_visible(timeout=90_000)
    screenshot(page, "overview-plan")
    upcoming.get_by_role("link").first.click()
    chosen = page.get_by_role("region", name="Selected work")
    expect(chosen).to_contain_text(re.compile("Why: .*Cost: USD .*Waiting a year risks: "))
    screenshot(page, "maintenance-work")
    page.get_by_role("row", name="Compressor overhaul").first.click()
    expect(chosen).to_contain_text("Compressor overhaul")
    click(chosen, "Defer")
    submit(page, "Defer", {"Not before": "2044-05-01", "Reason": "Spare rotor on order"})
    expect(chosen).to_contain_text("Spare rotor on order")
    page.get_by_role("row", name="Recoating").first.click()
    expect(chosen).to_contain_text("Recoating")
    click(chosen, "Show the segment", "link")
    expect(page.get_by_role("row", name="Learned by the agent")).to_contain_text("Recoating from")
    screenshot(page, "maintenance-segment")
    click(page, "Cost and risk", "tab")
    expect(page.get_by_role("img", name="Cost of work against")).to_be_visible()
    screenshot(page, "maintenance-outlook")
    click(page, "Calendar", "tab")
    expect(page.get_by_role("tabpanel").get_by_role("link").first).to_be_visible()
    screenshot(page, "maintenance-calendar")
    with page.expect_download() as download:
        click(page, "Export iCalendar", "link")
    assert b"SUMMARY:Recoating" in download.value.path().read_bytes()


def test_policies_are_compared_on_the_bench(page, demo_stack):
    visit(page, demo_stack, "/maintenance?tab=bench")
    click(page, "Compare policies")
    submit(page, "Run", {"Fresh episodes": "200", "Replacement": "50"})
    expect(page.get_by_role("row", name="Recommended")).to_contain_text("87 %", timeout=120_000)
    expect(page.get_by_role("row", name="Thresholds")).to_contain_text("50 %")
    screenshot(page, "maintenance-bench")


def test_a_defect_is_advised_on_and_the_published_models_are_compared(page, demo_stack):
    visit(page, demo_stack, "/maintenance?tab=defect")
    fill(page, {"Measure": "95"})
    page.keyboard.press("Enter")
    expect(page).to_have_url(re.compile("at=95000"))
    click(page, "Advise")
    expect(page.get_by_role("region", name="Advice")).to_contain_text("is expected to cost", timeout=150_000)
    page.get_by_role("table", name="Possible readings").get_by_role("row").nth(4).click()
    expect(page.get_by_role("figure", name="Belief")).to_contain_text("After: ")
    page.set_viewport_size({"width": 1600, "height": 1500})
    screenshot(page, "maintenance-defect")
    click(page, "Published POMDPs", "tab")
    click(page, "Compare policies")
    submit(page, "Run", {"Runs": "5"})
    expect(page.get_by_role("row", name="DESPOT")).to_be_visible(timeout=90_000)
    screenshot(page, "maintenance-presets")


def test_sensors_are_placed_and_accepted(page, demo_stack):
    visit(page, demo_stack, "/sensors")
    click(page, "Catalogue")
    submit(page, "Save", {"Cost (USD) of type 2": "2000"})
    fill(page, {"Budget": "10"})
    click(page, "Optimise")
    expect(page.get_by_role("alert")).to_contain_text("buys no sensor", timeout=90_000)
    fill(page, {"Budget": "100000", "Forbidden ranges": "258-259"})
    click(page, "Optimise")
    expect(page.get_by_text("fresh samples")).to_be_visible(timeout=120_000)
    wait_for_layer(page, "overlay-sensors-point")
    click(page, "Accept")
    submit(page, "Accept", {})
    expect(page.get_by_text(re.compile(r"and \d\d inspections on the maintenance calendar"))).to_be_visible()
    screenshot(page, "sensors")


def test_set_points_are_optimised_and_the_sliders_move_them(page, demo_stack):
    visit(page, demo_stack, "/operation")
    click(page, "Optimise")
    screenshot(page, "operation-dialog")
    submit(page, "Optimise", {})
    flow = page.get_by_role("row", name="Flow").first
    expect(flow).to_be_visible(timeout=180_000)
    page.get_by_role("slider", name="Low CO2").press("Home")
    page.get_by_role("slider", name="Reliability").press("Home")
    expect(page.get_by_role("row", name="Most that can be sold")).to_contain_text("binding")
    page.get_by_role("slider", name="Low CO2").press("End")
    # With any weight left on profit, the best flow would depend on the hour of the simulated feed.
    page.get_by_role("slider", name="Profit").press("Home")
    expect(page.get_by_role("row", name="Demand").get_by_role("cell").last).to_contain_text("binding")
    screenshot(page, "operation")


LOOKS = [("light", 1920, 1080), ("dark", 820, 1180)]
SCREENS = [
    "/",
    "/network",
    "/live",
    "/alarms",
    "/inspections",
    "/corrosion",
    "/reliability",
    "/maintenance",
    "/sensors",
    "/operation",
    "/jobs",
    "/settings",
]


def test_the_report_downloads_and_axe_finds_nothing_serious(page, demo_stack):
    """It comes last, when every screen has results. PIPEWARDEN_EVERY_TAB=1 tries each tab in both looks."""
    visit(page, demo_stack, "/")
    click(page, "Export")
    with page.expect_download() as download:
        click(page, "Integrity report (PDF)", "menuitem")
    assert download.value.path().read_bytes().startswith(b"%PDF")
    if folder := os.environ.get("PIPEWARDEN_SCREENSHOTS"):
        download.value.save_as(f"{folder}/report.pdf")
    found, is_thorough = set(), bool(os.environ.get("PIPEWARDEN_EVERY_TAB"))
    for index, path in enumerate(SCREENS):
        visit(page, demo_stack, path)
        page.add_style_tag(content="* { transition: none !important }")  # or axe reads colours mid-fade
        page.get_by_role("main").get_by_role("heading").first.wait_for()
        for number, tab in enumerate([None, *page.get_by_role("tab").all()[1:] * is_thorough]):
            if tab:
                tab.click()
            for scheme, width, height in LOOKS if is_thorough else [LOOKS[index % 2]]:
                page.emulate_media(color_scheme=scheme)
                page.set_viewport_size({"width": width, "height": height})
                expect(page.get_by_role("progressbar", name="Loading")).to_have_count(0)
                expect(page.locator("[aria-busy=true]")).to_have_count(0)  # it is dimmed meanwhile
                screenshot(page, f"walk-{path[1:]}-{number}-{scheme}")
                for each in Axe().run(page).response["violations"]:
                    if each["impact"] in ("serious", "critical"):
                        found |= {(path, each["id"], node["html"][:150]) for node in each["nodes"]}
    assert not found, "\n".join(map(str, sorted(found)))
