"""A network-wide forecast on one worker and on two, and the whole US network with assumed properties."""

import os

import psutil

from tests.benchmarks import prognosis, us_network
from tests.benchmarks.measuring import Figure, watching
from tests.support.client import api_client, wait_for_forecasts, wait_until
from tests.support.stack import running_stack

ASSUMED = {
    "outside_diameter_mm": 610,
    "wall_thickness_mm": 9.5,
    "grade": "X60",
    "maop_mpa": 6.9,
    "install_year": 1970,
}


def run():
    (one_s, one), (two_s, two) = map(forecast_on, (1, 2))
    yield Figure("4,000 distinct segments on one worker", one_s, "s")
    yield Figure("On two", two_s, "s", at_most=round(0.75 * one_s))
    yield Figure(
        f"Of {len(one):,} segments, those whose results differ",
        sum(a != b for a, b in zip(one, two, strict=True)),
        "",
        at_most=0,
    )
    if us_network.SOURCE.is_file():
        yield from whole_country()


def forecast_on(workers):
    """`up` starts a worker for each core that it may use."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, sorted(cores)[:workers])
    with running_stack() as stack, api_client(stack) as api:
        for process in [psutil.Process(), *psutil.Process().children(recursive=True)]:
            process.cpu_affinity(list(cores))
        network, _ = prognosis.build(api, 40, with_readings=False)
        with watching(stack.process.pid) as usage:
            api.post("property-ranges/", json={"network": network, "values": prognosis.PIPE})
            wait_for_forecasts(api, timeout_s=900)
        return usage.seconds, api.get("exports/geojson/", params={"year": 10}).json()["features"]


def whole_country():
    with running_stack() as stack, api_client(stack) as api:
        upload = api.post("imports/", files={"files": us_network.SOURCE.open("rb")}).json()["id"]
        api.post(f"imports/{upload}/commit/")
        wait_until(lambda: api.get(f"imports/{upload}/").json()["result"], timeout_s=300)
        wait_for_forecasts(api, timeout_s=1800)
        [network] = api.get("networks/").json()["results"]
        with watching(stack.process.pid) as usage:
            api.post("property-ranges/", json={"network": network["id"], "values": ASSUMED})
            wait_for_forecasts(api, timeout_s=3600)
        overview = api.get("overview/").json()
        yield Figure(f"The US network, {overview['length_m'] / 1000:,.0f} km", usage.seconds, "s")
        yield Figure("Memory of all processes and the database, at the peak", usage.peak_mb, "MB")
        yield Figure("Left without a forecast", overview["health"]["not_assessed_m"] / 1000, "km", at_most=1)
        yield Figure(
            "Failures by corrosion in the first year", overview["corrosion"]["failures_per_year"][0], ""
        )
