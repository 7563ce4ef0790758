"""Steps that several browser tests take."""

import os
from pathlib import Path

FIXTURES = Path(__file__).resolve().parents[2] / "fixtures"
MAP = "document.querySelector('[data-testid=map]')?.map"


def sign_in(page, password, username="admin"):
    page.get_by_role("textbox", name="User name").fill(username)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in").click()


def visit(page, stack, path):
    """Opens a page as the admin."""
    if page.request.get(f"{stack.url}/api/v1/session/").status == 401:
        credentials = {"username": "admin", "password": stack.admin_password}
        assert page.request.post(f"{stack.url}/api/v1/session/", data=credentials).ok
    page.goto(stack.url + path)


def click(scope, name, role="button"):
    scope.get_by_role(role, name=name, exact=True).click()


def fill(scope, entries):
    """By label: a text, the label of a choice, or a number with its unit as a pair."""
    for label, entry in entries.items():
        field = scope.get_by_label(label, exact=True)
        if isinstance(entry, tuple):
            scope.get_by_label(f"Unit of {label}", exact=True).select_option(entry[1])
            field.fill(str(entry[0]))
        elif field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(label=entry)
        else:
            field.fill(str(entry))


def upload(page, file):
    with page.expect_file_chooser() as chooser:
        click(page, "Upload a file")
    chooser.value.set_files(file)


def wait_for_layer(page, layer):
    page.wait_for_function(
        f"""layer => {{
            const map = {MAP};
            if (!map?.getLayer(layer) || map.isMoving() || !map.loaded()) return false;
            return map.queryRenderedFeatures({{ layers: [layer] }}).length > 0;
        }}""",
        arg=layer,
        timeout=90_000,
    )


def drawn(page, layer, name):
    """One property of everything that a layer of the map shows."""
    features = page.evaluate(
        f"layer => {MAP}.queryRenderedFeatures({{ layers: [layer] }}).map(each => each.properties)", layer
    )
    return {properties[name] for properties in features}


def click_map(page, lon_deg, lat_deg):
    point = page.evaluate(f"at => {MAP}.project(at)", [lon_deg, lat_deg])
    page.get_by_test_id("map").click(position={"x": point["x"], "y": point["y"]})


def shown_km(page):
    """The Overview's length in each state of health."""
    texts = page.get_by_role("region", name="Status").get_by_role("definition").all_inner_texts()
    lengths = [float(text.removesuffix(" km").replace(",", "")) for text in texts if text.endswith(" km")]
    return dict(zip(("repair", "inspect", "nothing", "not_assessed"), lengths, strict=True))


def screenshot(page, name):
    """Saves a picture for a person to look at, if PIPEWARDEN_SCREENSHOTS names a folder."""
    if folder := os.environ.get("PIPEWARDEN_SCREENSHOTS"):
        page.wait_for_timeout(1200)
        page.screenshot(path=Path(folder) / f"{name}.png")
