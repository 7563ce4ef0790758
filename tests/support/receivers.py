"""Servers on loopback that stand at the other end: for webhooks, mail, MQTT and OPC UA."""

import email
import os
import shutil
import socket
import subprocess
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer

import pytest

from tests.support.client import wait_until


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


@contextmanager
def webhook_receiver(statuses=()):
    """Answers with each of the statuses, and then with 200. Gives its URL, and the headers and bodies."""
    received, answers = [], iter(statuses)

    class Handler(BaseHTTPRequestHandler):
        def do_POST(self):
            received.append((dict(self.headers), self.rfile.read(int(self.headers["Content-Length"]))))
            self.send_response(next(answers, 200))
            self.end_headers()

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/hook", received
        finally:
            server.shutdown()


@contextmanager
def mail_server():
    from aiosmtpd.controller import Controller

    messages = []

    class Handler:
        async def handle_DATA(self, server, session, envelope):
            messages.append(email.message_from_bytes(envelope.content))
            return "250 OK"

    controller = Controller(Handler(), "127.0.0.1", free_port(), ready_timeout=30)
    controller.start()
    try:
        yield controller.port, messages
    finally:
        controller.stop()


@contextmanager
def mosquitto(port, folder):
    if not (program := shutil.which("mosquitto", path=f"{os.environ['PATH']}:/usr/sbin")):
        pytest.skip("Mosquitto is not installed")
    (config := folder / "mosquitto.conf").write_text(f"listener {port} 127.0.0.1\nallow_anonymous true\n")

    def listens():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with subprocess.Popen([program, "-c", config], stderr=subprocess.DEVNULL) as process:
        try:
            wait_until(listens, 30)
            yield
        finally:
            process.terminate()


@contextmanager
def opc_ua_server(port, value):
    """Gives its one variable, ns=1;s=PT, which clients may not write."""
    from asyncua import sync, ua

    server = sync.Server()
    server.set_endpoint(f"opc.tcp://127.0.0.1:{port}")
    server.set_security_policy([ua.SecurityPolicyType.NoSecurity])
    node = server.nodes.objects.add_variable("ns=1;s=PT", "1:PT", value)
    with server:
        yield node
