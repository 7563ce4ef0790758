"""System reliability of 10,000 segments over 30 years with 1,000 samples, from saving an edit to the results.

The network is that of the prognosis benchmark, with two stations and six valves on each line. The job
gives both top events with importance and cut sets for every year, the event sequence, and each line's curve.
"""

import time

from tests.benchmarks import prognosis
from tests.benchmarks.measuring import Figure, watching
from tests.support.client import api_client, wait_for_forecasts, wait_until
from tests.support.stack import running_stack

ASSETS_KM = {"compressor_station": (0, 104), "valve": (25, 50, 75, 125, 150, 175)}


def run():
    with running_stack() as stack, api_client(stack) as api:
        network, pipelines = prognosis.build(api, 10_000 // prognosis.PER_LINE)
        for pipeline in pipelines:
            for kind, places_km in ASSETS_KM.items():
                for km in places_km:
                    api.post(
                        "assets/",
                        json={"pipeline": pipeline, "measure_m": km * 1000, "kind": kind, "name": kind},
                    )
        api.post("property-ranges/", json={"network": network, "values": prognosis.PIPE})
        wait_for_forecasts(api, timeout_s=3600)
        route = f"networks/{network}/system/"

        def fresh():
            state = api.get(route).json()
            return None if state["stale"] else state["run"]

        wait_until(fresh, timeout_s=600)
        edits = {"parameters": {"pipe_repair_hours": {"formula": "100"}}}
        with watching(stack.process.pid) as usage:
            api.post(route + "versions/", json={"base": 0, "edits": edits})
            result = wait_until(fresh, timeout_s=600)
        faults = [
            result["error"],
            *(each["error"] or each.get("notes") for each in (*result["tops"], *result["sequences"])),
        ]
        if any(faults) or (result["version"], result["samples"]) != (1, 1000):
            raise RuntimeError(f"The results are not whole: {faults}")
        segments = api.get("segments/", params={"limit": 1}).json()["count"]
        events = api.get(route + "details/", params={"top": "loss_of_containment"}).json()["event_count"]
        yield Figure(
            f"{segments:,} segments, {events:,} basic events of containment", usage.seconds, "s", at_most=30
        )
        yield Figure(
            "Memory of all processes and the database, at the peak", usage.peak_mb, "MB", at_most=2000
        )
        started = time.perf_counter()
        api.post(route + "draft/", json={"edits": edits})
        yield Figure("One step in the tree editor", time.perf_counter() - started, "s")
