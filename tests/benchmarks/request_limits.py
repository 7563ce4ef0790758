"""The limits of requests and jobs, tried on the running product with 4 GB for each process and 600 s.

Each is tried just past the limit, where it must be refused by name, and most are tried at it. All data is
simulated. `python -m tests.benchmarks.request_limits WORD...` runs the groups whose names hold a word.
"""

import json
import resource
import sys
import time
from contextlib import contextmanager, suppress

import httpx
import psutil
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect

from tests.benchmarks.limits import CAP_BYTES, FEW_THREADS, MB
from tests.benchmarks.measuring import Figure, watching
from tests.benchmarks.scale import ASSUMED
from tests.support.client import api_client, wait_for_forecasts, wait_until
from tests.support.stack import running_stack

CAP_S = 600
DONE = None  # in place of the words of a refusal
KM_PER_DEG = 111.319490793


class Refused(Exception):
    pass


def add_lines(api, name, count, length_km):
    """A network of parallel lines, 1 km apart. Gives its id, and that of its first line."""
    network = api.post("networks/", json={"name": name, "simulated": True}).json()["id"]
    length_deg = (length_km - 0.001) / KM_PER_DEG
    places = ((number // 100 * (length_deg + 0.1) - 170, number % 100 * 0.01) for number in range(count))
    features = [
        {"type": "Feature", "properties": {"name": f"L{number}"}}
        | {"geometry": {"type": "LineString", "coordinates": [[x, y], [x + length_deg, y]]}}
        for number, (x, y) in enumerate(places)
    ]
    imported(api, {"type": "FeatureCollection", "features": features}, network=network)
    assess(api, network)
    return network, api.get("pipelines/", params={"network": network}).json()["results"][0]["id"]


def assess(api, network):
    api.post("property-ranges/", json={"network": network, "values": ASSUMED})
    wait_until(lambda: not api.get("overview/").json()["stale"], 1800, 1)


def imported(api, geojson, **options):
    upload = api.post("imports/", files={"files": ("a.geojson", json.dumps(geojson))}).json()["id"]
    api.patch(f"imports/{upload}/", json=options)
    ended(api, api.post(f"imports/{upload}/commit/").json()["job"])


def ended(api, job):
    wait_until(lambda: api.get(f"jobs/{job['id']}/").json()["finished_at"], CAP_S)
    if error := api.get(f"jobs/{job['id']}/").json()["error"]:
        raise Refused(error)


def require(condition):
    if not condition:
        raise Refused("The answer is not whole.")


def bodies(api, stack):
    def padded(size):
        return json.dumps({"tag": "T", "time": time.time(), "value": 1}).ljust(size).encode()

    def post(route, content, kind="application/json"):
        return lambda: api.post(route, content=content, headers={"Content-Type": kind})

    def chunks(count):
        return (b" " * MB for _ in range(count))

    def page():
        require(len(api.get("tags/", params={"limit": 10**9}).json()["results"]) == 1_000)

    def send(rows):
        if (answer := api.post("readings/", json=rows).json())["stored"] != len(rows):
            raise Refused(json.dumps(answer))

    def new_tags(first, count):
        return lambda: send(
            [{"tag": f"N{n}", "time": time.time(), "value": 1} for n in range(first, first + count)]
        )

    def listen(count):
        address, token = f"{stack.url.replace('http', 'ws')}/api/v1/live/", api.headers["Authorization"]
        with connect(
            address, additional_headers={"Authorization": token}, proxy=None, max_size=None
        ) as socket:
            socket.send(json.dumps({"tags": list(range(1, count + 1))}))
            try:
                wait_until(lambda: json.loads(socket.recv(60))["values"], 60, 0)
            except ConnectionClosed as error:
                raise Refused(str(error)) from error

    yield "Body, 20 MB", post("readings/", padded(20 * MB)), DONE
    yield "Body, a byte more", post("readings/", padded(20 * MB + 1)), "20 MB"
    yield "Body of 500 MB in chunks", post("readings/", chunks(500)), "20 MB"
    yield (
        "Upload of 500 MB in chunks",
        post("imports/", chunks(500), "multipart/form-data; boundary=a"),
        "100 MB",
    )
    start_s, [tag] = int(time.time()) - 2_000_000, api.get("tags/").json()["results"]
    for first in range(0, 1_000_000, 100_000):
        send([{"tag": "T", "time": start_s + at, "value": at} for at in range(first, first + 100_000)])

    def export(end_s, tags=(tag["id"],)):
        start, end = (time.strftime("%FT%TZ", time.gmtime(at)) for at in (start_s, end_s))
        return api.get("readings/csv/", params={"tag": list(tags), "start": start, "end": end}).content

    yield (
        "Export, 1,000,000 readings",
        lambda: require(export(start_s + 10**6).count(b"\n") == 1_000_001),
        DONE,
    )
    yield "Export, one more", lambda: export(time.time() + 60), "1,000,000"
    yield "Tags, 100,000", new_tags(1, 99_999), DONE
    yield "Tags, one more", new_tags(100_000, 1), "100,000"
    yield "Page of 10⁹ rows, cut to 1,000", page, DONE
    yield "Socket, 2,000 ids", lambda: listen(2_000), DONE
    yield "Socket, one more", lambda: listen(2_001), "2,000"


def studies(api, stack):
    network, line = add_lines(api, "Studies", 5, 20)

    def what_ifs(first, count):
        for number in range(first, first + count):
            body = {"pipeline": line, "name": f"W{number}", "properties": {"soil_ph": 4 + number / 10}}
            api.post("what-ifs/", json=body)
        wait_for_forecasts(api, CAP_S)

    def points(count):
        positions = [[-170 + at * 3e-5, 0] for at in range(count)]
        features = [
            {
                "type": "Feature",
                "geometry": {"type": "Point", "coordinates": at},
                "properties": {"name": f"P{n}"},
            }
            for n, at in enumerate(positions)
        ]
        collection = {"type": "FeatureCollection", "features": features}
        imported(api, collection, network=network, asset_kind="monitoring_point")

    def operate(count):
        lines = [{"pipeline": line + number, "at_m": 0} for number in range(count)]
        ended(api, api.post("operation-studies/", json={"lines": lines}).json()["job"])

    gas = {"standard_flow_sm3_s": 60, "operating_pressure_mpa": 6}
    api.post("property-ranges/", json={"network": network, "values": gas})
    wait_for_forecasts(api)
    yield "Parallel lines, 4", lambda: operate(4), DONE
    yield "Parallel lines, one more", lambda: operate(5), "4 elements"
    yield "What-ifs, 8", lambda: what_ifs(0, 8), DONE
    yield "What-ifs, one more", lambda: what_ifs(8, 1), "8 what-ifs"
    yield "Points in a file, one more than 5,000", lambda: points(5_001), "5,000"
    yield "Points in a file, 5,000", lambda: points(5_000), DONE

    _, pitted = add_lines(api, "Pitted", 1, 30)
    rows = "".join(f"{10 * n},Metal loss,30,20,External,6:00\n" for n in range(1, 2_002))
    listing = "Distance (m),Event,Depth (%),Length (mm),Surface,Clock\n" + rows
    upload = api.post("imports/", files={"files": ("run.csv", listing)}).json()["id"]
    api.patch(f"imports/{upload}/", json={"pipeline": pitted, "date": time.strftime("%F")})
    ended(api, api.post(f"imports/{upload}/commit/").json()["job"])
    wait_for_forecasts(api)
    options = {
        "pipeline": pitted,
        "budget_usd": 1e6,
        "types": ["Acoustic emission"],
        "start_m": 10,
        "end_m": 20_010,
    }
    ended(api, (layout := api.post("sensor-layouts/", json=options).json())["job"])

    def accept(end_m):
        return api.post(f"sensor-layouts/{layout['id']}/acceptance/", json={"end_m": end_m}).json()

    yield "Accepted sensors, one more than 2,000", lambda: accept(20_015), "2,000"
    yield "Accepted sensors, 2,000", lambda: require(accept(20_005)["monitoring_points"] == 2_000), DONE


def networks(api, stack):
    def add_more(network, count, length_km):
        for number in range(count):
            ends = [[0, 5 + number / 100], [length_km / KM_PER_DEG, 5 + number / 100]]
            api.post(
                "pipelines/", json={"network": network, "name": f"{number} of {count}", "coordinates": ends}
            )

    def quantify(network):
        """The job, which starts by itself, and the tree editor, which makes the model in a web process."""
        route = f"networks/{network}/system/"
        run = wait_until(lambda: not (state := api.get(route).json())["stale"] and state["run"], CAP_S, 1)
        if error := run["error"] or "".join(top["error"] for top in run["tops"]):
            raise Refused(error)
        api.post(route + "draft/", json={"edits": {}})

    def plan(network):
        ended(api, api.post(f"networks/{network}/plan/").json())

    def export(network, kind):
        return lambda: api.get(f"exports/{kind}/", params={"network": network})

    planned, _ = add_lines(api, "Planned", 1_000, 40)
    yield "System model of 20,000 segments in 1,000 lines", lambda: quantify(planned), DONE
    yield "Plan, 20,000 segments", lambda: plan(planned), DONE
    add_more(planned, 1, 0.1)
    assess(api, planned)
    yield "Plan, one more", lambda: plan(planned), "20,000"
    api.delete(f"networks/{planned}/")
    exported, _ = add_lines(api, "Exported", 5_000, 20)
    yield "System model near its limit, in 5,000 lines", lambda: quantify(exported), DONE
    yield "GeoJSON, 50,000 segments", export(exported, "geojson"), DONE
    yield "GeoPackage, 50,000 segments", export(exported, "geopackage"), DONE
    add_more(exported, 1, 0.1)
    yield "GeoJSON, one more", export(exported, "geojson"), "50,000"
    add_more(exported, 4, 4_000)
    assess(api, exported)
    yield "System model past its limit", lambda: quantify(exported), "200,000"


@contextmanager
def capped_stack():
    with running_stack(env=FEW_THREADS) as stack:
        root = psutil.Process(stack.process.pid)
        for process in [root, *root.children(recursive=True)]:  # those that they start inherit it
            with suppress(psutil.NoSuchProcess):
                if process.uids().real == root.uids().real:  # PostgreSQL may run as another user
                    process.rlimit(resource.RLIMIT_AS, (CAP_BYTES, CAP_BYTES))
        yield stack


def refusal_of(attempt):
    try:
        attempt()
    except httpx.HTTPStatusError as error:
        return f"{error.response.status_code} {error.response.text}"
    except (Refused, httpx.TransportError, TimeoutError) as error:
        return repr(error)
    return DONE


def run(*words):
    wrong = 0
    for group in (bodies, studies, networks):
        if words and not any(word in group.__name__ for word in words):
            continue
        with capped_stack() as stack, api_client(stack) as api:
            for name, attempt, says in group(api, stack):
                with watching(stack.process.pid) as usage:
                    refusal = refusal_of(attempt)
                is_right = refusal is DONE if says is DONE else says in (refusal or "")
                wrong += not is_right or usage.seconds > CAP_S
                verdict = ("refused" if refusal else "done") if is_right else f"WRONG, {refusal!s:.300}"
                yield Figure(
                    f"{name}: {verdict} in {usage.seconds:.1f} s", max(usage.peak_mb, usage.idle_mb), "MB"
                )
    yield Figure("Requests that were not done or refused as documented", wrong, "", at_most=0)


if __name__ == "__main__":
    for figure in run(*sys.argv[1:]):
        print(figure, flush=True)
