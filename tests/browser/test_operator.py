"""An installation with single sign-on and structured logs: its first run, a conflict, and an export."""

import csv
import io
import json
import re

import httpx
import pytest
from oidc_provider_mock import run_server_in_thread
from playwright.sync_api import expect

from tests.support.client import api_client, wait_until
from tests.support.pages import click, fill, screenshot, visit, wait_for_layer
from tests.support.stack import running_stack


@pytest.fixture(scope="module")
def provider():
    with run_server_in_thread() as server:
        yield f"http://127.0.0.1:{server.server_port}"


@pytest.fixture(scope="module")
def stack(provider):
    settings = {
        "OIDC_ISSUER": provider,
        "OIDC_CLIENT_ID": "pipewarden",
        "OIDC_CLIENT_SECRET": "test",
        "LOG_FORMAT": "json",
    }
    with running_stack(env={f"PIPEWARDEN_{name}": value for name, value in settings.items()}) as running:
        yield running


def sign_on(page, stack, provider, subject, **claims):
    """The provider's own page loads its styles from the internet, so its form is sent from here."""
    httpx.put(f"{provider}/users/{subject}", json=claims).raise_for_status()
    page.context.clear_cookies()
    page.goto(stack.url)
    start = page.get_by_role("link", name="Use single sign-on").get_attribute("href")
    form = page.request.get(stack.url + start, max_redirects=0).headers["location"]
    page.goto(httpx.post(form, data={"sub": subject}).headers["location"])
    return page.request.get(f"{stack.url}/api/v1/session/")


def test_single_sign_on_takes_its_role_from_the_provider(page, stack, provider):
    session = sign_on(
        page, stack, provider, "a", preferred_username="admin", roles=["pipewarden-engineer"]
    ).json()
    assert (session["username"], session["role"]) == ("admin-2", "engineer")
    expect(page.get_by_role("heading", name="No pipelines yet")).to_be_visible()
    screenshot(page, "first-run")
    for subject in ("a", "stranger"):  # whose role is withdrawn, and who never had one
        assert sign_on(page, stack, provider, subject).status == 401
        expect(page.get_by_role("alert")).to_contain_text("activate your account")
    screenshot(page, "sign-on")
    page.goto(f"{stack.url}/oidc/callback/?code=x&state=y")
    expect(page.get_by_role("alert")).to_be_visible()
    assert page.request.get(f"{stack.url}/api/v1/session/").status == 401


def test_a_conflict_is_told_and_the_audit_trail_exports_whole(page, stack):
    with api_client(stack) as api:
        network = api.post("networks/", json={"name": "North"}).json()["id"]
        visit(page, stack, "/maintenance?tab=costs")
        fill(page, {"Terms: Budget": "1000"})
        for usd in range(60):
            api.patch(f"networks/{network}/economics/", json={"values": {"terms.budget_usd": usd}})
    click(page, "Save 1 change")
    expect(page.get_by_role("alert")).to_contain_text("Someone else has changed this")
    visit(page, stack, "/settings")
    fill(page, {"Find who or where": "economics"})
    expect(trail := page.get_by_role("region", name="Audit trail")).to_contain_text("of 60")
    with page.expect_download() as download:
        click(trail, "Download the table")
    rows = list(csv.DictReader(io.StringIO(download.value.path().read_text("utf-8-sig"))))
    assert [row["changes.values.terms.budget_usd"] for row in rows] == [str(usd) for usd in range(59, -1, -1)]
    screenshot(page, "audit")


def test_an_edit_of_a_whole_network_is_refused_until_it_is_opened_anew(page, stack):
    def enter_a_wall():
        with page.expect_response("**/edition/**"):
            click(page, "Edit all pipelines")
        fill(page.get_by_role("dialog"), {"Wall thickness": (12, "mm")})

    with api_client(stack) as api:
        network = api.post("networks/", json={"name": "South"}).json()["id"]
        api.post("pipelines/", json={"network": network, "name": "Spur", "coordinates": [[0, 0], [0.01, 0]]})
        visit(page, stack, f"/network?network={network}&tab=properties")
        enter_a_wall()
        api.post("property-ranges/", json={"network": network, "values": {"wall_thickness_mm": 9}})
        click(page, "Save properties")
        expect(page.get_by_role("dialog")).to_contain_text("Someone else has changed this")
        screenshot(page, "conflict")
        click(page, "Cancel")
        enter_a_wall()
        click(page, "Save properties")
        expect(page.get_by_role("dialog")).to_be_hidden()
        [stored] = api.get("property-ranges/", params={"network": network}).json()["results"]
        assert stored["values"] == {"wall_thickness_mm": 12}


def test_a_forecast_that_ends_while_the_map_loads_is_drawn(page, stack):
    held = []
    page.context.route("**/tiles/**", lambda route: held.append((route, route.fetch())))
    with api_client(stack) as api:
        network = api.post("networks/", json={"name": "West"}).json()["id"]
        api.post("pipelines/", json={"network": network, "name": "New", "coordinates": [[5, 0], [5.01, 0]]})
        visit(page, stack, f"/?network={network}")
        wait_until(lambda: page.wait_for_timeout(100) or held, 60)  # routes are served only while it waits
        pipe = {"outside_diameter_mm": 610, "wall_thickness_mm": 20, "maop_mpa": 3}
        api.post("property-ranges/", json={"network": network, "values": pipe | {"install_year": 2020}})
    expect(page.get_by_role("region", name="Status")).to_contain_text(re.compile(r"Not assessed\s*0\s*km"))
    page.wait_for_timeout(500)  # the map takes the new address on its next frame
    page.context.route("**/tiles/**", lambda route: route.continue_())
    for route, response in held:
        route.fulfill(response=response)
    wait_for_layer(page, "pipelines-nothing")


def test_pages_have_a_content_policy_and_requests_are_logged_as_json(page, stack):
    assert "default-src 'self'" in page.goto(f"{stack.url}/alarms").headers["content-security-policy"]
    lines = [
        json.loads(line)
        for line in (stack.data_dir / "logs/web.log").read_text().splitlines()
        if line[:1] == "{"
    ]
    assert {"method": "GET", "path": "/api/v1/health/", "status": 200}.items() <= next(
        each for each in lines if each.get("status") == 200
    ).items()
    visit(page, stack, "/api/v1/docs/")
    expect(page.get_by_role("heading", name="Pipewarden API")).to_be_visible()
