from datetime import UTC, datetime, timedelta

import pytest
from django.utils import timezone

from pipewarden.apps.common.database import fetch
from pipewarden.apps.telemetry import summaries
from tests.api.world import ok, refused

NOON = datetime(2024, 6, 1, 12, tzinfo=UTC)


def post(world, *rows, **batch):
    readings = [
        dict(zip(("tag", "time", "value", "quality"), (tag, time.isoformat(), *rest), strict=False))
        for tag, time, *rest in rows
    ]
    return ok(world.api.post("readings/", {"readings": readings, **batch}), 200)


def yearly(tag_id, as_of=datetime(2024, 7, 1, tzinfo=UTC)):
    summaries.catch_up()
    return summaries.yearly([tag_id], as_of).get(tag_id, {})


@pytest.fixture
def temperature(world):
    return world.tag("TT", world.asset(world.pipeline(), 0), "temperature", "degC")


def test_readings_land_in_the_partition_of_their_month(world):
    times = [datetime(2023, 12, 31, 23, 59, 59, tzinfo=UTC), datetime(2024, 1, 1, tzinfo=UTC)]
    post(world, *(("PT", time, 1) for time in times))
    stored = fetch("SELECT tableoid::regclass::text, time FROM telemetry_reading ORDER BY time")
    assert stored == [("telemetry_reading_2023_12", times[0]), ("telemetry_reading_2024_01", times[1])]


def test_one_reading_needs_no_list_and_an_unread_batch_key_is_named(world):
    reading = {"tag": "PT", "time": NOON.isoformat(), "value": 1}
    assert ok(world.api.post("readings/", reading))["stored"] == 1
    assert "'quality' is not read" in post(world, ("PT", NOON, 2), quality="bad")["warnings"][0]


def test_a_bad_row_costs_only_itself_and_is_shown(world):
    result = post(
        world, ("PT", NOON, 1), ("PT", timezone.now() + timedelta(days=400), 2), ("PT", NOON, "high")
    )
    assert (result["stored"], [row["row"] for row in result["rejected"]]) == (1, [2, 3])
    rejects = world.rows("rejected-readings/")
    assert '"high"' in rejects[0]["row"]
    assert "future" in rejects[1]["reason"]
    [source] = world.rows("sources/")
    assert (source["name"], source["stored_count"], source["rejected_count"]) == ("engineer program", 1, 2)


def test_a_resend_is_harmless_and_a_correction_replaces(world):
    assert post(world, ("PT", NOON, 1), ("PT", NOON, 1))["stored"] == 1
    again = post(world, ("PT", NOON, 1))
    assert (again["stored"], again["duplicates"]) == (0, 1)
    assert post(world, ("PT", NOON, 2))["stored"] == 1
    assert [reading["value"] for reading in world.rows("readings/", tag="PT")] == [2]
    assert world.rows("tags/")[0]["latest"]["raw_value"] == 2


def test_latest_goes_by_measurement_time(world):
    post(world, ("PT", NOON, 5), ("PT", NOON - timedelta(minutes=1), 4))
    post(world, ("PT", NOON - timedelta(days=90), 3))
    latest = world.rows("tags/")[0]["latest"]
    assert (latest["raw_value"], latest["stale"]) == (5, True)


def test_readings_of_an_unmapped_tag_count_once_it_is_mapped(world):
    assert post(world, ("TT", NOON, 212))["unmapped_tags"] == ["TT"]
    [tag] = world.rows("tags/", mapped=False)
    assert yearly(tag["id"]) == {}
    mapping = {"asset": world.asset(world.pipeline(), 0), "quantity": "temperature", "unit": "°F"}
    assert ok(world.api.patch(f"tags/{tag['id']}/", mapping))["latest"]["value"] == pytest.approx(100)
    assert yearly(tag["id"])[0].mean == pytest.approx(100)
    ok(world.api.patch(f"tags/{tag['id']}/", {"unit": "degC"}))
    assert world.rows("tags/")[0]["latest"]["implausible"]
    assert yearly(tag["id"]) == {}


@pytest.mark.parametrize(
    ("mapping", "cause"),
    [({"unit": "psi"}, "psi"), ({"quantity": "pressure"}, "degC"), ({"quantity": ""}, "measures")],
)
def test_a_mapping_must_make_sense(world, temperature, mapping, cause):
    assert cause in refused(world.api.patch(f"tags/{temperature}/", mapping))


def test_each_source_declares_its_quality_scheme(world):
    assert "quality_scheme" in post(world, ("A", NOON, 1, 0), source="undeclared")["warnings"][0]
    post(world, ("B", NOON, 1, 0), source="modern", quality_scheme="opc_ua")
    [source] = [each for each in world.rows("sources/") if each["name"] == "undeclared"]
    ok(world.api.patch(f"sources/{source['id']}/", {"quality_scheme": "opc_da"}))
    post(world, ("C", NOON, 1, 0), source="undeclared")
    assert [tag["latest"]["quality"] for tag in world.rows("tags/")] == ["uncertain", "good", "bad"]


def test_means_are_weighted_by_time_not_by_count(world, temperature):
    # 10 degrees for nine hours in one reading, then 50 for one hour in sixty.
    upset = [("TT", NOON + timedelta(hours=9, minutes=minute), 50) for minute in range(60)]
    post(world, ("TT", NOON, 10), *upset, ("TT", NOON + timedelta(hours=10), 10))
    year = yearly(temperature)[0]
    assert (year.mean, year.covered_s, year.maximum) == pytest.approx(((10 * 10 + 50) / 11, 11 * 3600, 50))


def test_monthly_samples_count_equally(world, temperature):
    post(world, *(("TT", NOON - timedelta(days=30 * ago), value) for ago, value in enumerate([40, 10, 10])))
    assert yearly(temperature)[0].mean == pytest.approx(20)


def test_bad_and_implausible_readings_stay_out_of_the_models(world, temperature):
    at = [NOON + timedelta(minutes=minute) for minute in range(5)]
    post(world, ("TT", at[0], 20), ("TT", at[1], 90, "bad"), ("TT", at[2], -9999), ("TT", at[3], 1e308))
    post(world, ("TT", at[4], None, "bad"), ("TT", NOON - timedelta(days=400), 30))
    assert {ago: year.mean for ago, year in yearly(temperature).items()} == pytest.approx({0: 20, 1: 30})
    post(world, ("TT", at[0], 20, "bad"))
    assert yearly(temperature).keys() == {1}
    assert len(world.rows("readings/")) == 6


def test_a_thinned_trend_keeps_its_spike(world, temperature):
    post(world, *(("TT", NOON + timedelta(seconds=s), 80 if s == 333 else 20) for s in range(1000)))
    query = {"start": NOON.isoformat(), "end": (NOON + timedelta(seconds=1000)).isoformat(), "buckets": 10}
    points = ok(world.api.get(f"tags/{temperature}/trend/", query))["points"]
    assert [point["maximum"] for point in points] == [20, 20, 20, 80, 20, 20, 20, 20, 20, 20]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (b'[{"tag": ', "not valid JSON"),
        (b'{"rows": []}', "readings"),
        (b'{"readings": [], "timezone": "Mars/Olympus"}', "IANA"),
        (b"[" + b"0," * 100_000 + b"0]", "100,000"),
    ],
    ids=["cut short", "no list", "time zone", "too many"],
)
def test_a_body_that_is_no_batch_names_the_cause(world, body, cause):
    assert cause in refused(world.api.post("readings/", body, content_type="application/json"))


def test_values_that_strict_json_lacks_cost_only_their_rows(world):
    # Python's json.dumps and many gateways write NaN for a failed sensor.
    rows = [
        f'{{"tag": "{tag}", "time": 1.7e9, "value": {value}}}'
        for tag, value in [
            ("A", 1),
            ("B", "NaN"),
            ("C", "-Infinity"),
            ("D", "1e999"),
            ("E\\u0000", 1),
            ("F\\ud800", 1),
            ("G", "9" * 400),
        ]
    ]
    result = ok(world.api.post("readings/", f"[{','.join(rows)}]", content_type="application/json"))
    assert (result["stored"], result["rejected_count"]) == (1, 6)


@pytest.mark.parametrize("tag", [b"T \xb0C", b"T\t1", b"T\x001"], ids=["Windows-1252", "tab", "NUL"])
def test_a_badly_written_tag_costs_only_its_row(world, tag):
    body = b'[{"tag":"%s","time":1700000000,"value":1},{"tag":"PT","time":1700000000,"value":1}]' % tag
    result = ok(world.api.post("readings/", body, content_type="application/json"))
    assert (result["stored"], [each["row"] for each in result["rejected"]]) == (1, [1])


def test_a_vanishingly_small_value_does_not_stop_the_summaries(world):
    tag = world.tag("PT", world.asset(world.pipeline(), 0), "pressure", "bar")
    post(world, ("PT", NOON, 5e-324), ("PT", NOON + timedelta(minutes=30), 60))
    assert yearly(tag)[0].maximum == pytest.approx(6)
