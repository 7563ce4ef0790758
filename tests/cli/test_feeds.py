"""Real gateways against the running product: InfluxDB's client, OPC UA and MQTT, and faults under load."""

import json
import re
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path

import httpx
import psutil
import pytest
from asyncua import ua
from influxdb_client import InfluxDBClient, Point
from influxdb_client.client.write_api import SYNCHRONOUS
from influxdb_client.rest import ApiException
from paho.mqtt.publish import single as publish
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

from tests.support.client import api_client, wait_until
from tests.support.receivers import free_port, mosquitto, opc_ua_server
from tests.support.stack import clean_environment, run_pipewarden, started_pipewarden

DOCS = Path(__file__).resolve().parents[2] / "docs/control-room.md"


def values(stack, tag):
    with api_client(stack) as api:
        rows = api.get("readings/", params={"tag": tag}).json()["results"]
    return [row["value"] if row["quality"] == "good" else row["quality"] for row in rows[::-1]]


def test_the_influx_client_writes_and_understands_a_refusal(stack):
    point = Point("gas").tag("site", "A 1").field("p", 61.5).field("n", 3).time(1_700_000_000_123, "ms")
    with InfluxDBClient(stack.url, stack.token("ingest"), org="any", enable_gzip=True) as client:
        client.write_api(SYNCHRONOUS).write("Influx", record=[point, "broken"])
    assert (values(stack, "gas.p,site=A 1"), values(stack, "gas.n,site=A 1")) == ([61.5], [3])
    with InfluxDBClient(stack.url, "wrong", org="any") as client, pytest.raises(ApiException) as refusal:
        client.write_api(SYNCHRONOUS).write("Influx", record=point)
    assert (refusal.value.status, refusal.value.message) == (401, "The token is unknown or revoked.")


def test_a_body_sent_in_chunks_is_stored(stack):
    headers = {"Authorization": f"Token {stack.token('ingest')}"}
    chunks = iter([b"Chunked val", b"ue=61.5\n"])
    response = httpx.post(f"{stack.url}/api/v2/write", content=chunks, headers=headers, trust_env=False)
    assert (response.status_code, values(stack, "Chunked")) == (204, [61.5])


@pytest.mark.parametrize(("language", "program"), [("sh", "bash"), ("python", sys.executable)])
def test_the_examples_in_the_docs_store_a_reading(stack, language, program):
    environment = clean_environment(
        {"URL": stack.url, "TOKEN": stack.token("ingest"), "no_proxy": "127.0.0.1"}
    )
    examples = re.findall(rf"```{language}\n(.*?)```", DOCS.read_text(), re.S)
    assert examples
    for example in examples:
        subprocess.run([program, "-c", example], env=environment, check=True, timeout=60)
        assert values(stack, re.search(r"PT-\d+", example)[0]) == [61.8]


def test_the_socket_pushes_to_viewers_and_to_no_other_site(stack):
    address = stack.url.replace("http", "ws") + "/api/v1/live/"
    credentials = {"username": "admin", "password": stack.admin_password}
    session = httpx.post(f"{stack.url}/api/v1/session/", json=credentials, trust_env=False).cookies[
        "sessionid"
    ]
    cookie, token = {"Cookie": f"sessionid={session}"}, {"Authorization": f"Token {stack.token('engineer')}"}
    for headers in (
        {},
        {"Authorization": f"Token {stack.token('ingest')}"},
        cookie | {"Origin": "http://a.example"},
    ):
        with pytest.raises(InvalidStatus, match="403"):
            connect(address, additional_headers=headers, proxy=None)
    with api_client(stack) as api, connect(address, additional_headers=token, proxy=None) as socket:
        tag = api.post("tags/", json={"name": "Pushed"}).json()["id"]
        socket.send(json.dumps({"tags": [tag]}))
        wait_until(lambda: json.loads(socket.recv(30))["values"], 30, 0)
        api.post("readings/", json={"tag": "Pushed", "time": time.time(), "value": 4})
        assert wait_until(lambda: json.loads(socket.recv(30))["values"], 30, 0)[str(tag)]["raw_value"] == 4
        socket.send("{}")
        with pytest.raises(ConnectionClosed, match="1008"):
            wait_until(lambda: not socket.recv(30), 30, 0)


def test_the_bridge_reconnects_and_spools_through_its_own_death(stack, tmp_path):
    opc_port, mqtt_port, config, log = free_port(), free_port(), tmp_path / "bridge.toml", tmp_path / "log"

    def bridge(url):
        config.write_text(
            f'[server]\nurl = "{url}"\n[[mqtt]]\nname = "Broker"\nhost = "127.0.0.1"\nport = {mqtt_port}\n'
            f'topics = ["site/#"]\n[[opcua]]\nname = "PLC"\nendpoint = "opc.tcp://127.0.0.1:{opc_port}"\n'
            'interval_ms = 50\nnodes = { "OPC-1" = "ns=1;s=PT", "OPC-2" = "ns=1;s=Missing" }\n'
        )
        return started_pipewarden(
            "bridge", config, env={"PIPEWARDEN_TOKEN": stack.token("ingest")}, stderr=errors
        )

    def logged(text, count):
        wait_until(lambda: log.read_text().count(text) >= count, 60)

    def send(value):
        publish(
            "site/pt",
            json.dumps({"value": value, "time": time.time()}),
            1,
            hostname="127.0.0.1",
            port=mqtt_port,
        )

    with (
        log.open("w") as errors,
        mosquitto(mqtt_port, tmp_path),
        opc_ua_server(opc_port, 1.0) as node,
        bridge(f"http://127.0.0.1:{free_port()}") as first,  # nothing listens there
    ):
        logged("Subscribed", 2)
        send(1)
        logged("wait on disk", 1)
        node.write_value(2.0)
        wait_until(lambda: b'"value":2.0' in (tmp_path / "bridge.spool-wal").read_bytes(), 30)
        assert "another bridge" in run_pipewarden("bridge", config, env={"PIPEWARDEN_TOKEN": "x"}).stderr
        first.kill()
    with log.open("a") as errors, bridge(stack.url) as second:
        wait_until(lambda: values(stack, "OPC-1") == [1, 2] and values(stack, "site/pt"), 60)
        for number in (3, 4):
            with mosquitto(mqtt_port, tmp_path), opc_ua_server(opc_port, float(number)) as node:
                logged("Subscribed", 2 * number - 2)
                send(number)
                wait_until(
                    lambda n=number: values(stack, "OPC-1")[-1] == values(stack, "site/pt")[-1] == n, 60
                )
                if number == 4:
                    node.write_value(
                        ua.DataValue(9.0, ua.StatusCode(ua.StatusCodes.UncertainLastUsableValue))
                    )
                    wait_until(lambda: values(stack, "OPC-1")[-1] == "uncertain", 60)
        second.terminate()
        assert second.wait(30) == 0
    assert values(stack, "OPC-1")[:6] == [1, 2, 3, "bad", 4, "uncertain"]
    assert (values(stack, "site/pt"), set(values(stack, "OPC-2"))) == ([1, 3, 4], {"bad"})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[server", "not valid TOML"),
        ('[server]\nurl = "http://127.0.0.1"\ntoken = "x"', "Add an [[opcua]] or [[mqtt]]"),
        ('[server]\nurl = "http://127.0.0.1"\ntokn = "x"', "has no key 'tokn'"),
        ('[server]\nurl = "x"\n[[mqtt]]\nname = "a"\nhost = "b"\ntopics = "c"', "topics must be a list"),
    ],
)
def test_a_wrong_bridge_file_gets_one_line(tmp_path, text, message):
    (tmp_path / "bridge.toml").write_text(text)
    result = run_pipewarden("bridge", tmp_path / "bridge.toml")
    assert (result.returncode, message in result.stderr, result.stderr.count("\n")) == (1, True, 1)


@pytest.mark.parametrize("victim", ["uvicorn", "valkey", "postgres"])
def test_a_kill_under_load_loses_no_acknowledged_reading(stack, victim):
    """Two gateways send, and send again whatever was not acknowledged."""
    token, stopping, answers = stack.token("ingest"), threading.Event(), []

    def gateway(name):
        batch = 0
        with httpx.Client(headers={"Authorization": f"Token {token}"}, timeout=60, trust_env=False) as client:
            while True:
                body = "\n".join(
                    f"{name} value={n} {1_700_000_000 + n}" for n in range(200 * batch, 200 * batch + 200)
                )
                try:
                    response = client.post(
                        f"{stack.url}/api/v2/write?precision=s&bucket={victim}", content=body
                    )
                    answers.append(answer := (response.status_code, response.headers.get("Retry-After")))
                except httpx.TransportError:
                    answers.append(answer := (0, None))
                batch += answer[0] == 204
                if answer[0] == 204 and stopping.is_set():
                    return 200 * batch
                time.sleep(0.02)

    expected = {"uvicorn": {(0, None)}, "valkey": set(), "postgres": {(503, "5")}}[victim]
    launcher = psutil.Process(stack.process.pid)
    [service] = [p for p in launcher.children() if victim in " ".join(p.cmdline()[:3])]
    with ThreadPoolExecutor() as threads:
        gateways = {name: threads.submit(gateway, name) for name in (f"{victim}-a", f"{victim}-b")}
        try:
            wait_until(lambda: len(answers) > 20)
            launcher.suspend()  # or it restarts the service before a request has given up
            for process in [service, *service.children(recursive=True)]:
                with suppress(psutil.NoSuchProcess):
                    process.kill()
            wait_until(lambda: expected <= set(answers))
            launcher.resume()
            answered = len(answers)
            wait_until(lambda: answers[answered + 2 :].count((204, None)) > 20)
        finally:
            launcher.resume()
            stopping.set()
    assert set(answers) - {(204, None)} == expected
    with api_client(stack) as api:
        for name, sent in gateways.items():
            assert api.get("readings/", params={"tag": name, "limit": 1}).json()["count"] == sent.result()
        stored = {row["name"]: row["stored_count"] for row in api.get("sources/").json()["results"]}
    assert stored[victim] == sum(sent.result() for sent in gateways.values())
