"""Forecasts of distinct segments over 30 years, through the jobs and workers, until they are stored.

Each line is 200 km, with another wall every 2 km, and a month of hourly pressure and temperature at both
ends. Half the lines are sour. PIPEWARDEN_BENCH_SEGMENTS changes the sizes.
"""

import os
import random
import statistics
import time
from datetime import UTC, datetime, timedelta

from tests.benchmarks.measuring import Figure, watching
from tests.support.client import api_client, wait_for_forecasts, wait_until
from tests.support.stack import running_stack

SIZES = [int(size) for size in os.environ.get("PIPEWARDEN_BENCH_SEGMENTS", "10000,100000").split(",")]
PER_LINE = 100
LINE_DEG = 199_990 / 111_319.490793
PIPE = {
    "outside_diameter_mm": 610,
    "grade": "X65",
    "maop_mpa": 6.9,
    "standard_flow_sm3_s": 60,
    "sand_kg_s": 1e-4,
}


def run():
    seconds_each = []
    for size in SIZES:
        with running_stack() as stack, api_client(stack) as api:
            network, pipelines = build(api, size // PER_LINE)
            with watching(stack.process.pid) as usage:
                # Until now no line has had a diameter, so none has been forecast.
                api.post("property-ranges/", json={"network": network, "values": PIPE})
                wait_for_forecasts(api, timeout_s=3600)
            if api.get("overview/").json()["health"]["not_assessed_m"]:
                raise RuntimeError("Some segments were not assessed.")
            count = api.get("segments/", params={"limit": 1}).json()["count"]
            seconds_each.append(usage.seconds / count)
            yield Figure(f"{count:,} segments", usage.seconds, "s", at_most=60 * count / 10_000)
            yield Figure(
                "Memory of all processes and the database, at the peak", usage.peak_mb, "MB", at_most=2000
            )
            refresh_s = statistics.median(refresh_one(api, pk) for pk in pipelines[:7])
            yield Figure(
                "From editing one segment to reading its new forecast, median", refresh_s, "s", at_most=1
            )
    if len(SIZES) > 1:
        yield Figure(
            "Time per segment, largest size over smallest",
            seconds_each[-1] / seconds_each[0],
            "times",
            at_most=1.2,
        )


def build(api, line_count, with_readings=True):
    chance = random.Random(1)
    network = api.post("networks/", json={"name": "Benchmark", "simulated": True}).json()["id"]
    hours = [(datetime.now(UTC) - timedelta(hours=ago)).isoformat() for ago in range(720)]
    pipelines, rows = [], ["Pipeline,From [km],To [km],Wall [mm],Year installed,Soil pH,H2S [mol%]"]
    for number in range(line_count):
        west_deg = -170 + number % 150 * 2
        line = {
            "network": network,
            "name": f"L{number}",
            "coordinates": [[west_deg, 0], [west_deg + LINE_DEG, 0]],
        }
        pipelines.append(api.post("pipelines/", json=line).json()["id"])
        year = chance.randint(1955, 2015)
        for km in range(0, 2 * PER_LINE, 2):
            wall_mm, soil_ph = chance.uniform(8, 14), chance.uniform(5.5, 8)
            rows.append(f"L{number},{km},{km + 2},{wall_mm:.3f},{year},{soil_ph:.2f},{number % 2 * 0.01}")
        readings = []
        for measure_m, bar, celsius in [(0, 62, 35), (199_000, 50, 16)] * with_readings:
            point = {
                "pipeline": pipelines[-1],
                "measure_m": measure_m,
                "kind": "monitoring_point",
                "name": "P",
            }
            asset = api.post("assets/", json=point).json()["id"]
            for quantity, unit, mean in [("pressure", "bar", bar), ("temperature", "degC", celsius)]:
                tag = f"{asset} {quantity}"
                api.post("tags/", json={"name": tag, "asset": asset, "quantity": quantity, "unit": unit})
                readings += [{"tag": tag, "time": hour, "value": chance.gauss(mean, 1.5)} for hour in hours]
        if readings:
            api.post("readings/", json=readings)
    upload = api.post("imports/", files={"files": ("walls.csv", "\n".join(rows))}).json()["id"]
    api.patch(f"imports/{upload}/", json={"network": network})
    api.post(f"imports/{upload}/commit/")
    wait_until(lambda: api.get(f"imports/{upload}/").json()["result"], timeout_s=600)
    # The readings are summarised by a periodic task, which marks the lines stale one last time.
    time.sleep((35 + line_count / 20) * with_readings)
    wait_for_forecasts(api, timeout_s=3600)
    return network, pipelines


def refresh_one(api, pipeline):
    def has_new_wall():
        segment = api.get(f"pipelines/{pipeline}/forecast/", params={"at": 101_000}).json()
        return any(each["name"] == "wall_thickness_mm" and each["value"] == 15 for each in segment["inputs"])

    started = time.perf_counter()
    edit = {
        "pipelines": [pipeline],
        "start_m": 100_000,
        "end_m": 102_000,
        "values": {"wall_thickness_mm": 15},
    }
    api.post("property-ranges/", json=edit)
    wait_until(has_new_wall, every_s=0.05)
    seconds = time.perf_counter() - started
    wait_for_forecasts(api)
    return seconds
