"""The line protocol against InfluxDB's own writer, Telegraf's JSON, and MQTT payloads."""

import json
from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st
from influxdb_client import Point

from pipewarden.bridge.config import Mqtt
from pipewarden.bridge.payloads import rows_of
from pipewarden.formats.readings import Quality, read_line_protocol, read_metrics

NOW = datetime(2025, 6, 1, 12, tzinfo=UTC)
SECONDS = 1_748_779_200 - 60
THEN = NOW - timedelta(minutes=1)
NAMES = st.text('ab ,="é', min_size=1, max_size=5).map(lambda text: f"x{text}x")


def read(text, **options):
    return read_line_protocol(text, now=NOW, **{"precision": "s", **options})


def found(batch):
    return [(tag, value, quality.name) for tag, _, value, quality in batch.readings]


@given(
    NAMES,
    NAMES,
    NAMES,
    NAMES,
    st.floats(1e-9, 1e9) | st.integers(-(2**53), 2**53) | st.booleans(),
    st.text(max_size=8),
)
def test_what_the_influx_client_writes_is_read_back(measurement, label, place, field, value, note):
    point = Point(measurement).tag(label, place).field(field, value).field("unit", note).time(THEN)
    batch = read(point.to_line_protocol(), precision="ns")
    assert list(batch.readings) == [(f"{measurement}.{field},{label}={place}", THEN, value, Quality.GOOD)]
    assert batch.rejected == ()


@pytest.mark.parametrize(("precision", "zeros"), [("s", 0), ("ms", 3), ("us", 6), ("ns", 9)])
def test_precision(precision, zeros):
    assert read(f"p value=1 {SECONDS}{'0' * zeros}", precision=precision).readings[0].time == THEN


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("PT-1 value=6.5", [("PT-1", 6.5, "GOOD")]),
        ("gas,z=1,a=2 p=1i,open=t\r", [("gas.p,a=2,z=1", 1, "GOOD"), ("gas.open,a=2,z=1", 1, "GOOD")]),
        ('opc p=1,Quality="OK (0x0)",DataType="Double"', [("opc.p", 1, "GOOD")]),
        ('opc p=1,Quality="The sensor failed. StatusBadSensorFailure (0x808C0000)"', [("opc.p", 1, "BAD")]),
        ("opc,quality=Bad,id=7 p=1", [("opc.p,id=7", 1, "BAD")]),
        ('m a=1,b=2,b_quality="uncertain"', [("m.a", 1, "GOOD"), ("m.b", 2, "UNCERTAIN")]),
        ("m p=1,quality=0i", [("m.p", 1, "UNCERTAIN")]),
        ('m p="I/O Timeout"', [("m.p", None, "BAD")]),
        ("valve status=1i,q=250", [("valve.status", 1, "GOOD"), ("valve.q", 250, "GOOD")]),
    ],
)
def test_names_and_qualities(line, expected):
    assert found(read(line)) == expected


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("just words here", "is not `measurement"),
        ("m,label p=1", "is not `measurement"),
        (f"m p=1 {SECONDS}000", "precision is s"),
        ("m p=1 12.5", "not a whole number"),
        (f"m p=1_0 {SECONDS}", "'1_0' is not a number"),
        (f"m p=NaN {SECONDS}", "not a number"),
        ('m p="open', "has no end"),
        ('m Quality="Bad"', "a quality and no value"),
    ],
)
def test_a_bad_line_costs_only_itself(line, reason):
    batch = read(f"# note\na value=1\n{line}\nb value=2\n")
    assert (batch.readings.tags, [each.row for each in batch.rejected]) == (("a", "b"), [3])
    assert reason in batch.rejected[0].reason


@given(st.text('m ,="\\1i.\t\0', max_size=30))
def test_any_line_leaves_its_neighbours_whole(line):
    assert found(read(f"{line}\nlast value=2"))[-1] == ("last", 2, "GOOD")


def test_telegrafs_json_names_tags_as_its_line_protocol_does():
    metric = {"name": "gas", "tags": {"site": "A"}, "fields": {"p": 6.1, "note": "x"}, "timestamp": SECONDS}
    batch = read_metrics([metric, 7, {"name": "gas", "fields": {"p": 1}}], now=NOW)
    assert list(batch.readings) == list(read(f"gas,site=A p=6.1 {SECONDS}").readings)
    assert [each.row for each in batch.rejected] == [1, 2, 3]


def message(payload, is_retained=False):
    text = payload if isinstance(payload, str) else json.dumps(payload)
    settings = Mqtt(name="", host="", topics=[], precision="s")
    rows = rows_of(settings, "site/pt", text.encode(), NOW, is_retained=is_retained)
    return [(row["tag"], row["time"], row["value"], row.get("quality")) for row in rows]


@pytest.mark.parametrize(
    ("payload", "expected"),
    [
        ("61.5", ("site/pt", NOW, 61.5, "GOOD")),
        ("Comm Fail", ("site/pt", NOW, None, "BAD")),
        ({"Value": 2, "Timestamp": SECONDS * 1000, "Quality": "Bad"}, ("site/pt", THEN, 2, "BAD")),
        ({"v": 2, "q": False, "t": SECONDS}, ("site/pt", THEN, 2, "BAD")),
        ({"pressure": 3, "ts": SECONDS, "site": "A"}, ("site/pt/pressure", THEN, 3, "GOOD")),
        ([{"tag": "T", "time": SECONDS, "value": 4}], ("T", THEN, 4, "GOOD")),
        (f"gas p=5 {SECONDS}", ("gas.p", THEN, 5, "GOOD")),
    ],
)
def test_mqtt_payloads(payload, expected):
    assert message(payload) == [expected]
    assert message(payload, is_retained=True) == [expected] * (expected[1] == THEN)


@pytest.mark.parametrize("payload", ["hello", "[1, 2]", '{"a": "b"}', '{"value": 1, "status": "bad"}'])
def test_an_unreadable_message_is_passed_on_to_be_listed(payload):
    [(_, _, value, _)] = message(payload)
    assert value.startswith("Not read: ")


@pytest.mark.parametrize(
    "payload",
    [
        {"timestamp": SECONDS * 1000, "metrics": [{"name": "p", "value": 61}, {"name": "t", "value": 8}]},
        {
            "values": [
                {"id": "p", "v": 61, "q": True, "t": SECONDS},
                {"id": "t", "v": 8, "q": True, "t": SECONDS},
            ]
        },
        {"p": "61", "t": 8, "DateTime": THEN.isoformat()},
        {
            "timezone": "Asia/Baku",
            "quality_scheme": "opc_ua",
            "readings": [{"p": 61, "t": 8, "time": "2025-06-01 15:59", "status_code": 0}],
        },
    ],
)
def test_the_tags_of_one_message_stay_apart(payload):
    assert message(payload) == [("site/pt/p", THEN, 61, "GOOD"), ("site/pt/t", THEN, 8, "GOOD")]


def test_letters_and_flags_among_numbers():
    assert [row[2] for row in message({"p": 61, "v": 12, "q": 250})] == [61, 12, 250]
    assert message({"p": 61, "good": False}) == [("site/pt/p", NOW, 61, "BAD")]
    assert message({"p": "Comm Fail"}) == [("site/pt/p", NOW, None, "BAD")]
