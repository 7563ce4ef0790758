"""Tokens, users and a feed, in the browser."""

from datetime import UTC, datetime

import httpx
from playwright.sync_api import expect

from tests.support.pages import click, fill, screenshot, sign_in, visit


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
    expect(page.get_by_role("row", name="gateway")).to_contain_text("Revoked")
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
