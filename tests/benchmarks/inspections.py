"""A simulated listing: uploaded, imported, matched with an earlier run of that size, assessed and forecast.

The line has 500 anomalies a kilometre. The time runs until the map has changed.
"""

import os
import time

from tests.benchmarks.measuring import Figure, watching
from tests.support.browser import open_browser, open_page
from tests.support.client import api_client, wait_for_forecasts
from tests.support.pages import visit
from tests.support.simulated_runs import Line, as_csv
from tests.support.stack import running_stack

SIZES = [int(size) for size in os.environ.get("PIPEWARDEN_BENCH_ANOMALIES", "100000,500000").split(",")]
PIPE = {
    "outside_diameter_mm": 610,
    "wall_thickness_mm": 9.5,
    "grade": "X65",
    "maop_mpa": 7,
    "install_year": 1985,
}
PITS_PER_REPORT = 1.5


def run():
    seconds_each = []
    for size in SIZES:
        line = Line(1, joints=size // 6, pits=int(PITS_PER_REPORT * size))
        old, new = (as_csv(each.listing) for each in (line.inspect(0), line.inspect(8, scale=1.001)))
        with running_stack() as stack, api_client(stack) as api:
            network = api.post("networks/", json={"name": "Benchmark", "simulated": True}).json()["id"]
            ends = [[0, 0], [line.welds_m[-1] / 111_000, 0]]
            pipeline = api.post(
                "pipelines/", json={"network": network, "name": "L", "coordinates": ends, "properties": PIPE}
            ).json()["id"]
            inspect(api, pipeline, old, "2017-01-01")
            with watching(stack.process.pid) as usage:
                found = inspect(api, pipeline, new, "2025-01-01")
            count = found["counts"]["metal_loss"]
            seconds_each.append(usage.seconds / count)
            yield Figure(
                f"{count:,} anomalies, {found['summary']['match']['anomalies']:,} of them matched",
                usage.seconds,
                "s",
                at_most=120,
            )
            yield Figure(
                "Memory of all processes and the database, at the peak", usage.peak_mb, "MB", at_most=2000
            )
            yield from page_figures(stack)
    if len(SIZES) > 1:
        yield Figure(
            "Time per anomaly, largest size over smallest",
            seconds_each[-1] / seconds_each[0],
            "times",
            at_most=1.2,
        )


def inspect(api, pipeline, content, date):
    upload = api.post("imports/", files={"files": ("run.csv", content)}).json()["id"]
    api.patch(f"imports/{upload}/", json={"pipeline": pipeline, "date": date})
    api.post(f"imports/{upload}/commit/")
    wait_for_forecasts(api, timeout_s=900)
    return api.get(f"inspections/{api.get(f'imports/{upload}/').json()['result']['inspection']}/").json()


def page_figures(stack):
    with open_browser() as browser, open_page(browser) as page:
        started = time.perf_counter()
        visit(page, stack, "/inspections")
        page.get_by_role("img", name="Wall, anomalies").wait_for()
        (row := page.get_by_role("table", name="Anomalies").get_by_role("row").nth(1)).wait_for()
        yield Figure(
            "Page opened, with its chart and table (software WebGL)", time.perf_counter() - started, "s"
        )
        started = time.perf_counter()
        row.click()
        page.get_by_role("img", name="The unrolled pipe").wait_for()
        yield Figure("From a click on a row to its unrolled joint", time.perf_counter() - started, "s")
