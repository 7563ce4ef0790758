"""Tokens, users, feeds and alarms, in the browser."""

import time
from datetime import UTC, datetime

import httpx
from playwright.sync_api import expect

from tests.support.client import api_client, wait_until
from tests.support.pages import click, fill, screenshot, sign_in, visit
from tests.support.receivers import webhook_receiver


def test_a_token_feeds_the_live_page_until_it_is_revoked(page, stack):
    visit(page, stack, "/settings")
    click(page, "Create token")
    fill(page.get_by_role("dialog"), {"Name": "gateway"})
    click(page.get_by_role("dialog"), "Create token")
    secret = page.get_by_role("group", name="Secret").locator("code").inner_text()
    click(page, "Done")
    screenshot(page, "settings")

    def post():
        now = datetime.now(UTC).isoformat()
        rows = [{"tag": "PT-1", "time": now, "value": 61.5}, {"tag": "PT-1", "time": "noon", "value": 1}]
        headers = {"Authorization": f"Token {secret}"}
        return httpx.post(f"{stack.url}/api/v1/readings/", json=rows, headers=headers, trust_env=False)

    assert post().status_code == 200
    click(page, "Live data", "link")
    expect(page.get_by_role("row", name="PT-1")).to_contain_text("61.5")
    expect(page.get_by_role("img", name="Trend of PT-1")).to_be_visible()
    screenshot(page, "live")
    click(page, "Rejected readings", "tab")
    expect(page.get_by_role("table", name="Rejected readings")).to_contain_text("noon")

    click(page, "Settings", "link")
    click(page, "Revoke gateway")
    click(page, "Revoke")
    expect(page.get_by_role("region", name="API tokens").get_by_role("row", name="gateway")).to_contain_text(
        "Revoked"
    )
    assert post().status_code == 401


def test_a_viewer_is_offered_no_way_to_edit(page, stack):
    visit(page, stack, "/settings")
    click(page, "Add user")
    dialog = page.get_by_role("dialog")
    fill(dialog, {"User name": "viewer1", "Password": "a long enough phrase"})
    dialog.get_by_label("Role").select_option("viewer")
    click(dialog, "Add user")
    expect(page.get_by_role("row", name="viewer1")).to_be_visible()
    click(page, "Account: admin")
    click(page, "Sign out")

    sign_in(page, "a long enough phrase", "viewer1")
    expect(page.get_by_role("region", name="Your password")).to_be_visible()
    expect(page.get_by_role("region", name="Users")).to_have_count(0)
    click(page, "Network", "link")
    expect(page.get_by_text("An engineer can add them.")).to_be_visible()
    expect(page.get_by_role("button", name="Upload a file")).to_have_count(0)


def test_a_historians_file_is_imported_compared_and_exported(page, stack, tmp_path):
    lines = [f"25.03.2024 {hour}:00;{'Bad' if hour == 7 else f'6{hour % 3},5'};55,5" for hour in range(24)]
    (file := tmp_path / "export.csv").write_text("\n".join(["Zeit;IN [bar];OUT [bar]", *lines, ""]))
    visit(page, stack, "/live")
    with page.expect_file_chooser() as chooser:
        click(page, "Import a historian’s file")
    chooser.value.set_files(file)
    expect(page.get_by_text("Choose the time zone")).to_be_visible()
    page.get_by_label("Time zone").fill("Europe/Berlin")
    page.keyboard.press("Enter")
    expect(page.get_by_text("From 2024-03-24 23:00 UTC")).to_be_visible()
    screenshot(page, "history-import")
    click(page, "Import")
    expect(page.get_by_text("Imported 48 readings of 2 tags")).to_be_visible()
    with api_client(stack) as api:
        for tag in api.get("tags/").json()["results"]:
            if tag["stated_unit"]:
                api.patch(f"tags/{tag['id']}/", json={"quantity": "pressure", "unit": tag["stated_unit"]})
    click(page, "Open Live data", "link")
    page.get_by_role("row", name="OUT").get_by_role("checkbox").click()
    click(page, "Go to the latest")
    expect(page.get_by_role("img", name="Trend of IN, OUT")).to_be_visible()
    expect(page.get_by_text("Last 700 kPa")).to_be_visible()
    expect(page.get_by_role("row", name="OUT")).to_contain_text("Flat")
    screenshot(page, "live-compare")
    with page.expect_download() as download:
        click(page, "CSV")
    assert download.value.path().read_text().count("bar,") == 48
    click(page, "Sources", "tab")
    expect(page.get_by_role("row", name="Imported files")).to_contain_text("2 of 2")
    screenshot(page, "live-sources")


def test_an_alarm_is_set_raised_sent_acknowledged_and_shelved(page, stack):
    sockets = []
    page.route_web_socket(
        "**/live/", lambda socket: socket.close() if None in sockets else _relay(socket, sockets)
    )
    with api_client(stack) as api, webhook_receiver() as (url, received):
        network = api.post("networks/", json={"name": "Desk"}).json()["id"]
        pipe = {"outside_diameter_mm": 610, "wall_thickness_mm": 12, "maop_mpa": 7}
        line = {
            "network": network,
            "name": "Trunk",
            "coordinates": [[-110, 41], [-109.9, 41]],
            "properties": pipe,
        }
        point = {"pipeline": api.post("pipelines/", json=line).json()["id"], "measure_m": 0, "name": "Inlet"}
        asset = api.post("assets/", json=point | {"kind": "monitoring_point"}).json()["id"]
        api.post("tags/", json={"name": "PT-9", "asset": asset, "quantity": "pressure", "unit": "bar"})
        visit(page, stack, "/alarms?tab=notices")
        click(page, "Add a destination")
        fill(dialog := page.get_by_role("dialog"), {"By": "Webhook", "URL": url})
        click(dialog, "Add")
        expect(dialog).to_contain_text("whsec_")
        click(dialog, "Done")
        click(page, "All alarms", "tab")
        click(page, "Add an alarm")
        dialog.get_by_role("combobox", name="Tag").click()
        click(page, "PT-9", "option")
        fill(dialog, {"Limit": 6.5, "What to do": "Call the station"})
        screenshot(page, "alarm-dialog")
        click(dialog, "Save")
        expect(page.get_by_role("row", name="PT-9 is above MAOP")).to_contain_text("Limit 7 MPa")
        click(page, "Live", "tab")
        api.post("readings/", json={"tag": "PT-9", "time": time.time(), "value": 72})
        expect(page.get_by_role("link", name="2 alarms, 2 new")).to_be_visible()
        screenshot(page, "alarms")
        assert b"PT-9 is above MAOP" in wait_until(lambda: received)[0][1]
        click(page, "Acknowledge: PT-9 is above MAOP")
        click(page, "Shelve: PT-9 is high")
        fill(dialog, {"Reason": "Covered by the MAOP alarm"})
        click(dialog, "Shelve")
        expect(page.get_by_role("link", name="1 alarm", exact=True)).to_be_visible()
        click(page, "History", "tab")
        expect(page.get_by_role("row", name="Covered by the MAOP alarm")).to_contain_text("admin")
        screenshot(page, "alarm-history")

        click(page, "Wall display", "link")
        expect(page.get_by_role("region", name="Alarms")).to_contain_text("seen by admin")
        sockets.append(None)
        sockets[0].close()
        expect(page.get_by_text("Live updates were cut off")).to_be_visible()
        screenshot(page, "wall")
        sockets.remove(None)
        expect(page.get_by_text("Live updates were cut off")).to_have_count(0)
        api.post("readings/", json={"tag": "PT-9", "time": time.time(), "value": 61.2})
        expect(page.get_by_role("table", name="Live values")).to_contain_text("6.12")
        expect(page.get_by_role("region", name="Alarms")).to_contain_text("No alarm")


def _relay(socket, sockets):
    sockets.append(socket)
    socket.connect_to_server()
