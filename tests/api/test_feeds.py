"""InfluxDB's and Telegraf's formats, historians' files, rollups and retention."""

import gzip
import io
import json
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
from django.core.handlers.asgi import ASGIRequest
from django.db import connection
from django.urls import resolve
from django.utils import timezone

from pipewarden.apps.accounts.models import ApiToken
from pipewarden.apps.telemetry import ingest, retention, summaries
from pipewarden.apps.telemetry.models import HourlySummary, Tag
from tests.api.world import PIPE, client_for, ok, refused

START = datetime(2024, 1, 1, tzinfo=UTC)


def write(client, body, query="precision=s&bucket=Plant", **headers):
    return client.generic("POST", f"/api/v2/write?{query}", body, "text/plain", headers=headers)


def send(world, values_by_second, tag="PT"):
    rows = [{"tag": tag, "time": START.timestamp() + at, "value": v} for at, v in values_by_second.items()]
    return ok(world.api.post("readings/", rows))


def trend(world, tag, start=START, days=30, buckets=30):
    query = {
        "start": start.isoformat(),
        "end": (start + timedelta(days=days)).isoformat(),
        "buckets": buckets,
    }
    return ok(world.api.get(f"tags/{tag}/trend/", query))["points"]


def pressure_tag(world, name="PT", unit="MPa"):
    return world.tag(name, world.asset(world.pipeline(10, PIPE, name), 0), "pressure", unit)


def test_a_packed_write_stores_its_good_lines_once(world):
    body = gzip.compress(b"gas p=1,t=2 1700000000\nnonsense\ngas\xff p=1 1700000000\ngas p=3 1700000001")
    for _ in range(2):
        response = write(client_for("ingest"), body, **{"Content-Encoding": "gzip"})
        assert (response.status_code, response["X-Pipewarden-Rejected"]) == (204, "2")
    assert [row["value"] for row in world.rows("readings/", tag="gas.p")] == [3, 1]
    [source] = world.rows("sources/")
    assert (source["name"], source["stored_count"], source["rejected_last_day"]) == ("Plant", 3, 4)
    assert (source["unmapped_count"], source["readings_per_minute"]) == (2, pytest.approx(6, rel=0.2))
    assert source["lag_s"] == pytest.approx(timezone.now().timestamp() - 1_700_000_001, abs=30)
    assert "nonsense" in [row["row"] for row in world.rows("rejected-readings/")]


@pytest.mark.parametrize(
    ("body", "query", "packing", "status", "message"),
    [
        (b"m v=1", "precision=h", "", 400, "precision"),
        (b"m v=1", "", "gzip", 400, "not valid gzip"),
        (b"m v=1", "", "br", 415, "Use gzip"),
        pytest.param(gzip.compress(bytes(21 * 2**20)), "", "gzip", 413, "over 20 MB", id="bomb"),
    ],
)
def test_a_refusal_is_in_influxs_shape_too(api, body, query, packing, status, message):
    response = write(api, body, query, **{"Content-Encoding": packing})
    assert message in refused(response, status)
    assert message in response.json()["message"]


@pytest.mark.parametrize(
    "wrap", [lambda rows: json.dumps({"metrics": rows}), lambda rows: "\n".join(map(json.dumps, rows))]
)
def test_telegrafs_json_is_read_whatever_its_content_type(world, wrap):
    rows = [
        {"name": "gas", "tags": {"at": "A"}, "fields": {"p": n}, "timestamp": 1_700_000_000 + n}
        for n in (1, 2)
    ]
    answer = ok(world.api.generic("POST", "readings/", wrap(rows), "text/plain; charset=utf-8"))
    assert (answer["stored"], answer["unmapped_tags"], answer["warnings"]) == (2, ["gas.p,at=A"], [])


def test_a_runaway_label_cannot_make_tags_without_end(world, monkeypatch):
    monkeypatch.setattr(ingest, "MOST_TAGS", 2)
    assert write(world.api, b"m,n=1 v=1\nm,n=2 v=1\nm,n=3 v=1")["X-Pipewarden-Rejected"] == "1"
    assert (Tag.objects.count(), len(world.rows("readings/"))) == (2, 2)


def test_a_value_that_holds_is_marked_flat_until_it_moves(world):
    def is_flat_after(values):
        send(world, values)
        return world.rows("tags/")[0]["latest"]["flat"]

    hour = 3_600
    assert not is_flat_after({0: 1, hour: 2, 4 * hour: 2})
    assert not is_flat_after({7 * hour: 2})
    assert is_flat_after({8 * hour: 2})
    assert not is_flat_after({9 * hour: 3, 10 * hour: 2})


@pytest.mark.parametrize("seed", range(3))
def test_a_trend_equals_numpy_before_and_after_late_data_is_rolled_up(world, seed):
    random, tag, truth = np.random.default_rng(seed), pressure_tag(world, unit="bar"), {}
    for _ in range(3):
        seconds = random.integers(0, 3 * 1_440, 1_500) * 60
        values = np.where(random.random(1_500) < 0.02, -9999, random.normal(60, 5, 1_500))
        truth |= (batch := dict(zip(seconds.tolist(), values.tolist(), strict=True)))
        send(world, batch)
        days = [np.array([v for at, v in truth.items() if at // 86_400 == day]) / 10 for day in range(3)]
        expected = [(d[d > 0].min(), d[d > 0].mean(), d.max(), (d < 0).sum()) for d in days]
        for _ in range(2):
            names = ("minimum", "mean", "maximum", "unusable_count")
            assert np.array([[p[n] for n in names] for p in trend(world, tag)]) == pytest.approx(
                np.array(expected)
            )
            summaries.catch_up()


def test_retention_drops_old_months_and_keeps_their_trend_and_their_means(world):
    tag = pressure_tag(world)
    send(world, {0: 50, 60: 70})
    world.send("PT", {1: 60})
    retention.apply()
    ok(client_for("admin").put("retention/", {"keep_days": 90}))
    retention.apply()
    assert len(world.rows("readings/")) == 3  # not before they are rolled up
    summaries.catch_up()
    connection.check_constraints()
    retention.apply()
    assert len(world.rows("readings/")) == 1
    ok(world.api.patch(f"tags/{tag}/", {"unit": "bar"}))
    summaries.catch_up()
    for days in (30, 0.1):
        [point] = trend(world, tag, START - timedelta(hours=1), days)
        assert (point["minimum"], point["mean"], point["maximum"]) == pytest.approx((5, 6, 7))
    assert HourlySummary.objects.get(hour=START).mean == pytest.approx(6)
    late = send(world, {120: 1})
    assert (late["stored"], late["rejected_count"], "retention" in late["warnings"][0]) == (0, 1, True)


def test_the_drop_between_two_points_in_different_units(world):
    pipeline = world.pipeline(10, PIPE)
    first, second = (
        world.tag(name, world.asset(pipeline, at_m), "pressure", unit)
        for name, at_m, unit in (("A", 1_000, "bar"), ("B", 9_000, "kPaa"))
    )
    send(world, {0: 60, 86_400: 61}, "A")
    send(world, {5: 5_601.325}, "B")
    query = {"upstream": first, "downstream": second, "start": START, "end": START + timedelta(days=2)}
    drop = ok(world.api.get("pressure-drop/", query))
    assert (drop["distance_m"], [p["drop_mpa"] for p in drop["points"]]) == (8_000, [pytest.approx(0.5)])


def test_an_export_imports_back_and_holds_no_formula(world):
    tag = pressure_tag(world, "=PT", "psi")
    send(world, {0: 900.25, 1.5: 901}, "=PT")
    content = world.api.get("readings/csv/", {"tag": tag, "start": START}).content
    assert content.decode("utf-8-sig").splitlines()[2] == "'=PT,2024-01-01T00:00:01.500000Z,901,psi,good"
    assert world.commit(ok(world.upload("readings.csv", content)))["result"]["readings"] == 2
    assert [row["value"] for row in world.rows("readings/")] == [901, 900.25]


def test_a_file_needs_its_zone_and_is_converted_to_the_unit_of_its_tag(world):
    pressure_tag(world, unit="kPa")
    upload = ok(
        world.upload(
            "export.csv", b"Time,PT [bar],TT [degF]\n2024-01-01 00:00,61,50\n2024-01-01 01:00,Bad,51\n"
        )
    )
    assert "time zone" in refused(world.api.post(f"imports/{upload['id']}/commit/"))
    assert world.commit(upload, timezone="america/denver")["result"]["readings"] == 4
    found = [(row["time"], row["value"], row["quality"]) for row in world.rows("readings/", tag="PT")]
    assert found == [("2024-01-01T08:00:00Z", None, "bad"), ("2024-01-01T07:00:00Z", 6_100, "good")]
    assert world.rows("tags/", name="TT")[0]["stated_unit"] == "degF"


def test_the_metering_stations_report_imports_unedited(world, shared_data):
    upload = ok(world.upload("report.csv", (shared_data / "scada/metering-station-hourly.csv").read_bytes()))
    done = world.commit(upload, timezone="Asia/Baku")
    assert (done["result"]["timestamps"], done["result"]["channels"]) == (57_327, 6)
    assert len(done["preview"]["rejected"]) == 651
    assert ok(world.api.get("readings/", {"limit": 1}))["count"] == 6 * 57_327


@pytest.mark.parametrize(
    ("path", "body", "status"),
    [
        ("/api/v2/write", b"gas p=61.5 1700000000000000000\n", 204),
        ("/api/v1/readings/", b'{"fields":{"p":61.5},"name":"gas","tags":{},"timestamp":1700000000}\n', 200),
    ],
)
def test_a_streamed_body_has_no_length_and_is_stored(world, path, body, status):
    _, key = ApiToken.objects.create_key(name="Telegraf", role="ingest")
    headers = {"authorization": f"Token {key}", "content-encoding": "gzip", "transfer-encoding": "chunked"}
    scope = {
        "method": "POST",
        "path": path,
        "headers": [(n.encode(), v.encode()) for n, v in headers.items()],
    }
    assert resolve(path).func(ASGIRequest(scope, io.BytesIO(gzip.compress(body)))).status_code == status
    assert [row["value"] for row in world.rows("readings/", tag="gas.p")] == [61.5]


def test_a_broken_first_line_of_json_costs_only_itself(api):
    row = json.dumps({"tag": "PT", "time": 1_700_000_000, "value": 1})
    answer = ok(api.generic("POST", "readings/", f"{row[:20]}\n{row}\n", "text/plain"))
    assert (answer["stored"], answer["rejected_count"]) == (1, 1)
    assert "not valid JSON" in refused(api.generic("POST", "readings/", f"[\n{row},\n{row}\n", "text/plain"))


@pytest.mark.parametrize("route", ["readings/", "alarm-events/"])
def test_an_impossible_offset_is_refused(api, route):
    assert "far from UTC" in refused(api.get(route, {"start": "2024-01-01T00:00+23:00"}))


def test_a_scheme_that_is_not_unicode_is_refused(api):
    body = r'{"readings": [], "quality_scheme": "\ud800"}'
    assert "opc_ua" in refused(api.generic("POST", "readings/", body, "application/json"))
