"""The US gas network (33,538 lines): import, tiles and the map.

It runs the whole product as `pipewarden up` does, and talks to it over HTTP. No tile is cached.
"""

import math
import random
import time

import numpy as np

from tests.benchmarks.measuring import SHARED_DATA, Figure, watching
from tests.support.browser import open_browser, open_page
from tests.support.client import api_client, wait_for_forecasts, wait_until
from tests.support.stack import running_stack

SOURCE = SHARED_DATA / "gis" / "us-gas-pipelines.zip"
ZOOMS = range(2, 15)
TILES_PER_ZOOM = 30
VIEWS = [(-95.4, 29.8, 7), (-80, 40.4, 9), (-98, 38, 4), (-103, 32, 6), (-92, 30, 11), (-90, 36, 5)]

# Resolves when the map has fetched and drawn everything in its new view.
JUMP = """async ([lon, lat, zoom]) => {
    const map = [...document.querySelectorAll('.maplibregl-map')].find((element) => element.map).map;
    const started = performance.now();
    map.jumpTo({center: [lon, lat], zoom});
    await map.once('idle');
    const ms = performance.now() - started;
    return [ms, map.queryRenderedFeatures().filter((f) => f.sourceLayer === 'pipelines').length];
}"""
DRAWN = """() => {
    const map = [...document.querySelectorAll('.maplibregl-map')].find((element) => element.map)?.map;
    return map?.loaded() && map.queryRenderedFeatures().some((f) => f.sourceLayer === 'pipelines');
}"""


def run():
    if not SOURCE.is_file():
        print(f"  Skipped: {SOURCE} not found. Set PIPEWARDEN_SHARED_DATA.")
        return
    with running_stack() as stack, api_client(stack) as api:
        with watching(stack.process.pid) as usage:
            upload = api.post("imports/", files={"files": SOURCE.open("rb")}).json()
            job = api.post(f"imports/{upload['id']}/commit/").json()["job"]
            wait_until(lambda: api.get(f"jobs/{job['id']}/").json()["finished_at"])
        result = api.get(f"imports/{upload['id']}/").json()["result"]
        yield Figure("Lines imported", result["rows"], "", at_least=33_538)
        yield Figure("Segments", api.get("segments/", params={"limit": 1}).json()["count"], "")
        yield Figure("Upload, preview and commit", usage.seconds, "s", at_most=60)
        yield Figure("Memory of all processes and the database, before", usage.idle_mb, "MB")
        yield Figure(
            "Memory of all processes and the database, at the peak", usage.peak_mb, "MB", at_most=1000
        )
        wait_for_forecasts(api, timeout_s=1800)
        yield from tile_figures(api, result["pipelines"])
        yield from map_figures(stack)


def tile_figures(api, pipeline_count):
    """Tiles around randomly chosen pipelines, so that none is empty and dense regions come up most."""
    chance = random.Random(1)
    offsets = chance.sample(range(pipeline_count), TILES_PER_ZOOM)
    places = [
        api.get("pipelines/", params={"limit": 1, "offset": n}).json()["results"][0]["id"] for n in offsets
    ]
    points = [api.get(f"pipelines/{pk}/").json()["geometry"]["coordinates"][0] for pk in places]
    times_ms = {}
    for zoom in ZOOMS:
        for lon_deg, lat_deg in points:
            x = int((lon_deg + 180) / 360 * 2**zoom)
            y = int((1 - math.asinh(math.tan(math.radians(lat_deg))) / math.pi) / 2 * 2**zoom)
            started = time.perf_counter()
            api.get(f"tiles/{zoom}/{x}/{y}.mvt")
            times_ms.setdefault(zoom, []).append(1000 * (time.perf_counter() - started))
    everything = np.concatenate(list(times_ms.values()))
    slowest = max(times_ms, key=lambda zoom: np.percentile(times_ms[zoom], 95))
    yield Figure("Tile, zoom 2 to 14, median", np.median(everything), "ms")
    yield Figure("Tile, zoom 2 to 14, 95th percentile", np.percentile(everything, 95), "ms", at_most=200)
    yield Figure(
        f"Tile, slowest zoom ({slowest}), 95th percentile", np.percentile(times_ms[slowest], 95), "ms"
    )


def map_figures(stack):
    with open_browser() as browser, open_page(browser) as page:
        page.request.post(
            f"{stack.url}/api/v1/session/", data={"username": "admin", "password": stack.admin_password}
        )
        started = time.perf_counter()
        page.goto(stack.url)
        page.wait_for_function(DRAWN, timeout=120_000)
        yield Figure(
            "Overview opened, whole network drawn (software WebGL)", time.perf_counter() - started, "s"
        )
        jumps = [page.evaluate(JUMP, view) for view in VIEWS]
        yield Figure(
            "Views in which pipelines were drawn", sum(n > 0 for _, n in jumps), "", at_least=len(VIEWS)
        )
        yield Figure("Jump to a new view until all is drawn, slowest", max(ms for ms, _ in jumps) / 1000, "s")
