"""The bridge's subscribers and its forwarder, each alone with a spool."""

import json
import math
import threading
from contextlib import closing, contextmanager
from datetime import UTC, datetime, timedelta
from functools import partial
from types import SimpleNamespace

import httpx
import pytest
from asyncua import sync, ua
from asyncua.ua.ua_binary import Buffer, struct_from_binary, struct_to_binary
from hypothesis import example, given
from hypothesis import strategies as st
from paho.mqtt.client import MQTTMessage

from pipewarden.bridge import forwarding, mqtt, opc_ua
from pipewarden.bridge.config import Mqtt, OpcUa, Server
from pipewarden.bridge.spool import Spool
from pipewarden.formats.readings import read_readings
from tests.support.client import wait_until
from tests.support.receivers import free_port


@pytest.fixture
def spool(tmp_path):
    with closing(Spool(tmp_path / "spool", 10)) as opened:
        yield opened


def waiting(spool):
    return [json.loads(row) for _, _, row in spool.oldest(100)]


@contextmanager
def running(part):
    stopping = threading.Event()
    (thread := threading.Thread(target=part, args=[stopping])).start()
    try:
        yield
    finally:
        stopping.set()
        thread.join()


def test_a_message_that_cannot_be_decoded_is_listed_and_acknowledged(spool):
    subscriber, acknowledged = mqtt.Subscriber(Mqtt(name="Broker", host="", topics=[]), spool, ""), []
    client = SimpleNamespace(ack=lambda number, qos: acknowledged.append(number))
    subscriber._received(client, None, MQTTMessage(7, b"site/\xff"))
    assert ([row["value"][:8] for row in waiting(spool)], acknowledged) == (["Not read"], [7])


def test_a_proxys_limit_makes_the_batches_smaller(spool, monkeypatch):
    stored = []

    def proxy(request):
        if len(rows := json.loads(request.content)["readings"]) > 3:
            return httpx.Response(413)
        stored.extend(row["value"] for row in rows)
        return httpx.Response(200, content=b'{"stored": 0}')

    monkeypatch.setattr(httpx, "Client", partial(httpx.Client, transport=httpx.MockTransport(proxy)))
    spool.add("Broker", [{"value": number} for number in range(10)])
    with running(partial(forwarding.forward, Server(url="http://127.0.0.1", token="x"), spool)):
        wait_until(lambda: not waiting(spool), 10)
    assert stored == list(range(10))


def variants(kind, values):
    return values.map(lambda value: ua.Variant(value, getattr(ua.VariantType, kind)))


NUMBERS = st.one_of(
    variants("Double", st.floats()),
    variants("Float", st.floats(width=32)),
    variants("Int64", st.integers(-(2**63), 2**63 - 1)),
    variants("UInt64", st.integers(0, 2**64 - 1)),
    variants("Boolean", st.booleans()),
)
OTHERS = st.one_of(
    # Older controllers write their own code page, which asyncua hands on as lone surrogates.
    variants("String", st.binary(max_size=150).map(lambda raw: "x" + raw.decode(errors="surrogateescape"))),
    variants("ByteString", st.binary()),
    variants("Double", st.lists(st.floats(), max_size=3)),
    variants("Guid", st.uuids()),
    variants("Null", st.none()),
)


@given(variant=NUMBERS | OTHERS, status=st.sampled_from([0, 0x00960000, 0x40000000, 0x80050000, 0xC0000000]))
@example(variant=ua.Variant("1" + "0" * 120), status=0)
@example(variant=ua.Variant("St\udcf6rung"), status=0)
def test_any_opc_ua_value_arrives_as_its_number_or_as_no_good_reading(variant, status):
    now = datetime.now(UTC)
    sent = struct_from_binary(
        ua.DataValue, Buffer(struct_to_binary(ua.DataValue(variant, ua.StatusCode(status))))
    )
    with closing(Spool(":memory:", 1)) as spool:
        subscriber = opc_ua.Subscriber(OpcUa(name="PLC", endpoint="", nodes={"PT": "ns=1;s=PT"}), spool)
        subscriber._note(ua.NodeId("PT", 1), sent, now)
        batch = read_readings(waiting(spool), now=now)
    assert len(batch.readings) + len(batch.rejected) == 1
    good = [each.value for each in batch.readings if each.quality.name == "GOOD"]
    value = float(variant.Value) if str(variant.Value).isdigit() else variant.Value
    is_number = isinstance(value, int | float) and math.isfinite(value)
    if is_number and status < 2**30 and abs(value) < 1e15:
        assert good == [float(value)]
    else:
        assert good == [] or (is_number and status < 2**30 and good == [float(value)])


def test_a_steady_value_comes_back_after_a_lost_link_by_its_servers_slow_clock(spool):
    server, endpoint = sync.Server(), f"opc.tcp://127.0.0.1:{free_port()}"
    server.set_endpoint(endpoint)
    server.set_security_policy([ua.SecurityPolicyType.NoSecurity])
    server.disable_clock()
    node = server.nodes.objects.add_variable("ns=1;s=PT", "1:PT", 1.0)
    there = datetime.now(UTC) - timedelta(minutes=5)
    node.write_value(ua.DataValue(61.5, SourceTimestamp=there - timedelta(hours=1)))
    subscriber = opc_ua.Subscriber(
        OpcUa(name="PLC", endpoint=endpoint, nodes={"PT": "ns=1;s=PT"}, interval_ms=50), spool
    )
    with server:
        server.get_node(ua.ObjectIds.Server_ServerStatus_CurrentTime).write_value(there)
        with running(subscriber.run):
            wait_until(lambda: waiting(spool), 30)
            server.get_node(ua.ObjectIds.Server_ServerStatus_CurrentTime).write_value(
                there + timedelta(seconds=30)
            )
            subscriber.status_change_notification(None)
            wait_until(lambda: len(waiting(spool)) == 4, 30)
    _, _, lost, back = sorted(waiting(spool), key=lambda row: row["time"])
    assert (lost["quality"], back["quality"], back["value"]) == ("bad", "good", 61.5)
    assert datetime.fromisoformat(back["time"]) - there < timedelta(minutes=1)
