"""The control room: ingest with alarms on, the push to a browser, and a year's trend."""

import asyncio
import json
import os
import random
import threading
import time
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta

import django
import httpx
import numpy as np
import orjson
import psycopg
from websockets.asyncio.client import connect

from pipewarden.cli._launcher import services
from pipewarden.cli._launcher.data_dir import DataDir
from tests.benchmarks.measuring import Figure
from tests.support.browser import open_browser, open_page
from tests.support.client import api_client, wait_until
from tests.support.pages import visit
from tests.support.stack import running_stack

TAGS, BATCH_ROWS, BATCHES = 100, 10_000, 100
CLIENTS, PUSHES, TREND_ROWS = 50, 100, 20_000_000
PIPE = {"outside_diameter_mm": 610, "wall_thickness_mm": 12, "maop_mpa": 7}


def run():
    with running_stack() as stack, api_client(stack) as api:
        settings = services.private_settings(DataDir(stack.data_dir))
        with psycopg.connect(
            settings["DATABASE_URL"].replace("postgis:", "postgres:"), autocommit=True
        ) as database:
            tags = _watched_tags(api)
            yield from _ingest(stack, api, database, settings, tags)
            yield from _push(stack, api, tags)
            yield from _trend(api, database)


def _add_line(api, name, length_deg):
    network = api.post("networks/", json={"name": name}).json()["id"]
    line = {"network": network, "name": name, "coordinates": [[0, 0], [length_deg, 0]], "properties": PIPE}
    return api.post("pipelines/", json=line).json()["id"]


def _watched_tags(api):
    """Each has three alarms: a high limit, MAOP and staleness."""
    point = {
        "pipeline": _add_line(api, "Watched", 0.1),
        "measure_m": 0,
        "kind": "monitoring_point",
        "name": "P",
    }
    mapping = {"asset": api.post("assets/", json=point).json()["id"], "quantity": "pressure", "unit": "bar"}
    tags = {
        f"PT-{n:03}": api.post("tags/", json={"name": f"PT-{n:03}", **mapping}).json()["id"]
        for n in range(TAGS)
    }
    for tag in tags.values():
        api.post("alarms/", json={"kind": "high", "tag": tag, "limit": 6.5, "deadband": 0.05})
    wait_until(lambda: api.get("alarms/").json()["count"] > 3 * TAGS)
    return tags


def _batches(tags, start):
    """Fresh readings, 50 a second from each tag. One in each batch is past its limit."""
    draw, names = random.Random(0), list(tags)
    for batch in range(BATCHES):
        yield [
            (
                names[n % TAGS],
                start + timedelta(seconds=n // TAGS / 50),
                round(draw.gauss(60, 0.5), 3) + 7 * (not n % BATCH_ROWS),
            )
            for n in range(batch * BATCH_ROWS, (batch + 1) * BATCH_ROWS)
        ]


def _rows_per_second(send, bodies, rows=BATCH_ROWS):
    started = time.perf_counter()
    for body in bodies:
        send(body)
    return rows * len(bodies) / (time.perf_counter() - started)


def _ingest(stack, api, database, settings, tags):
    def copy(rows):
        with database.cursor().copy("COPY peer FROM STDIN (FORMAT BINARY)") as stream:
            stream.set_types(["int8", "timestamptz", "float8", "int2"])
            for row in rows:
                stream.write_row(row)

    now = datetime.now(UTC)
    first, second = (list(_batches(tags, now - timedelta(seconds=ago_s))) for ago_s in (620, 310))
    database.execute("CREATE TABLE peer (LIKE telemetry_reading INCLUDING ALL)")
    raw = _rows_per_second(copy, [[(tags[tag], at, value, 0) for tag, at, value in batch] for batch in first])
    by_model = _with_a_serializer(
        settings, [(tags[tag], at - timedelta(seconds=60), v) for tag, at, v in first[0][:3_000]]
    )
    yield Figure("Raw binary COPY", raw, "rows/s")
    yield Figure("A ModelSerializer, without HTTP", by_model, "rows/s")
    as_json = [
        orjson.dumps([{"tag": tag, "time": at, "value": v} for tag, at, v in batch]) for batch in first
    ]
    as_lines = [
        "\n".join(f"{tag} value={v} {at.timestamp() * 1e3:.0f}" for tag, at, v in batch) for batch in second
    ]
    for name, route, bodies in (
        ("JSON", "readings/", as_json),
        ("Line protocol", f"{stack.url}/api/v2/write?precision=ms", as_lines),
    ):
        rate = _rows_per_second(lambda body, to=route: api.post(to, content=body), bodies)
        yield Figure(f"{name} over HTTP from one client, with alarms on", rate, "rows/s")
        yield Figure("  of raw COPY", 100 * rate / raw, "%", at_least=25)
        yield Figure("  over the ModelSerializer", rate / by_model, "times", at_least=30)
    assert api.get("sources/").json()["results"][0]["stored_count"] == 2 * BATCHES * BATCH_ROWS
    assert api.get("alarm-events/").json()["count"] == TAGS + 4 * BATCHES


def _with_a_serializer(settings, rows):
    os.environ.update(settings, DJANGO_SETTINGS_MODULE="pipewarden.server.settings")
    django.setup()
    from django.db import transaction
    from rest_framework.serializers import ModelSerializer

    from pipewarden.apps.telemetry.models import Reading
    from pipewarden.apps.telemetry.partitions import ensure_partitions

    class Plain(ModelSerializer):
        class Meta:
            model, fields = Reading, ["tag", "time", "value", "quality"]

    @transaction.atomic
    def save(data):
        form = Plain(data=data, many=True)
        form.is_valid(raise_exception=True)
        form.save()
        transaction.set_rollback(True)

    ensure_partitions(np.array([int(at.timestamp() * 1e6) for _, at, _ in rows]))
    data = [{"tag": tag, "time": at.isoformat(), "value": value, "quality": 0} for tag, at, value in rows]
    return _rows_per_second(save, [data], len(rows))


@contextmanager
def _other_clients(stack, tags):
    """They watch 50 tags each, as a page does. Gives the count of the messages that each has had."""
    counts, stopping = [0] * (CLIENTS - 1), threading.Event()
    headers = {"Authorization": f"Token {stack.token('viewer')}"}

    async def listen(number):
        async with connect(
            stack.url.replace("http", "ws") + "/api/v1/live/", additional_headers=headers, proxy=None
        ) as socket:
            await socket.send(json.dumps({"tags": list(tags.values())[:50]}))
            while not stopping.is_set() and await socket.recv():
                counts[number] += 1

    async def all_listen():
        await asyncio.gather(*map(listen, range(len(counts))))

    (thread := threading.Thread(target=lambda: asyncio.run(all_listen()))).start()
    try:
        wait_until(lambda: all(counts))
        yield counts
    finally:
        stopping.set()
        thread.join()


_NOTE_ARRIVALS = """() => {
    const cell = [...document.querySelectorAll("tr")].find(row => row.innerText.includes("PT-000"));
    window.arrivals = {};
    new MutationObserver(() => {
        const sent = cell.querySelector("[title^='Sent as']").title.split(" ")[2];
        window.arrivals[sent] ??= Date.now() / 1000;
    }).observe(cell, { subtree: true, attributes: true, characterData: true });
}"""


def _push(stack, api, tags):
    with open_browser() as browser, open_page(browser) as page, _other_clients(stack, tags) as counts:
        visit(page, stack, "/live")
        page.get_by_role("img", name="Trend of PT-000").wait_for()
        page.evaluate(_NOTE_ARRIVALS)
        sent_at, busy = {}, 0
        for number in range(PUSHES):
            if not api.get("jobs/", params={"active": True}).json()["count"]:
                _add_line(api, f"Long {number}", 170)
            busy += any(
                job["state"] == "running"
                for job in api.get("jobs/", params={"active": True}).json()["results"]
            )
            value = f"{50 + number / 100 + 0.001:.3f}"
            sent_at[value] = now = time.time()
            api.post("readings/", json=[{"tag": tag, "time": now, "value": float(value)} for tag in tags])
            page.wait_for_timeout(1_000)
        arrivals = page.evaluate("window.arrivals")
    delays_s = [arrivals.get(value, np.inf) - at for value, at in sent_at.items()]
    assert min(counts) > PUSHES / 2
    yield Figure(
        f"From posting to the page, {CLIENTS} clients, 95th percentile",
        np.percentile(delays_s, 95, method="higher"),
        "s",
        at_most=1,
    )
    yield Figure("  share of the posts made while a forecast ran", 100 * busy / PUSHES, "%", at_least=90)
    for job in api.get("jobs/", params={"active": True}).json()["results"]:
        with suppress(httpx.HTTPStatusError):
            api.post(f"jobs/{job['id']}/cancel/")


def _trend(api, database):
    """All the rows are of the one tag that is trended, which is the hardest case."""
    end = datetime.now(UTC)
    start = end - timedelta(days=365)
    api.post(
        "readings/",
        json=[
            {"tag": "Year", "time": (start + timedelta(days=d)).isoformat(), "value": 60} for d in range(366)
        ],
    )
    tag = api.get("tags/", params={"name": "Year"}).json()["results"][0]["id"]
    database.execute(
        """INSERT INTO telemetry_reading SELECT %s, %s + n * %s,
                  CASE n WHEN 1234567 THEN 99 ELSE 60 + random() END, 0
           FROM generate_series(1, %s) n ON CONFLICT DO NOTHING""",
        [tag, start, (end - start) / TREND_ROWS, TREND_ROWS],
    )
    database.execute(
        "INSERT INTO telemetry_pendingspan (tag_id, first, last) VALUES (%s, %s, %s)", [tag, start, end]
    )
    wait_until(lambda: not database.execute("SELECT FROM telemetry_pendingspan").rowcount, 900)
    api.post("readings/", json={"tag": "Year", "time": time.time(), "value": 60})
    times_s = []
    for _ in range(20):
        started = time.perf_counter()
        points = api.get(f"tags/{tag}/trend/", params={"start": start.isoformat()}).json()["points"]
        times_s.append(time.perf_counter() - started)
    assert max(point["maximum"] for point in points) == 99
    yield Figure(
        f"A year's trend of {TREND_ROWS:,} readings, slowest of 20", 1_000 * max(times_s), "ms", at_most=300
    )
