"""Subscribes to a broker. It never publishes."""

import hashlib
import logging
import re
import threading
from datetime import UTC, datetime
from typing import Any

from paho.mqtt.client import Client, MQTTMessage
from paho.mqtt.enums import CallbackAPIVersion

from pipewarden.bridge import payloads
from pipewarden.bridge.config import Mqtt
from pipewarden.bridge.spool import Spool, SpoolFull
from pipewarden.formats.errors import FormatError

log = logging.getLogger(__name__)

_TOPIC_FILTER = re.compile(r"(?:(?:[^+#/]*|\+)/)*(?:[^+#/]*|[+#])")


class Subscriber:
    def __init__(self, settings: Mqtt, spool: Spool, identity: str) -> None:
        """`identity` lasts from run to run, so that the broker keeps messages while the bridge is away."""
        self._settings, self._spool, self._fault = settings, spool, ""
        self._stopping = threading.Event()
        name = "pipewarden" + hashlib.sha256(f"{identity} {settings.name}".encode()).hexdigest()[:12]
        self._client = client = Client(
            CallbackAPIVersion.VERSION2, name, clean_session=False, manual_ack=True
        )
        if settings.username:
            client.username_pw_set(settings.username, settings.password)
        self._is_secure = settings.tls or bool(settings.ca_file)
        if self._is_secure:
            client.tls_set(settings.ca_file or None)
        for topic in settings.topics:
            if not _TOPIC_FILTER.fullmatch(topic):
                raise FormatError(f"{topic!r} is no MQTT topic: + and # stand for whole levels.")
        client.reconnect_delay_set(1, 15)
        client.on_connect, client.on_message, client.on_subscribe = (
            self._connected,
            self._received,
            self._subscribed,
        )
        client.on_connect_fail = lambda *details: self._warn("The broker cannot be reached.")
        client.on_disconnect = lambda *details: self._warn(self._fault or "The connection has ended.")

    def run(self, stopping: threading.Event) -> None:
        self._stopping = stopping
        self._client.connect_async(
            self._settings.host, self._settings.port or (8883 if self._is_secure else 1883), 30
        )
        self._client.loop_start()
        stopping.wait()
        self._client.disconnect()
        self._client.loop_stop()

    def _warn(self, fault: str) -> None:
        if fault != self._fault and not self._stopping.is_set():
            log.warning("%s: %s Trying again.", self._settings.name, fault)
        self._fault = fault

    def _connected(self, client: Client, data: Any, flags: Any, reason: Any, properties: Any) -> None:
        if reason.is_failure:
            self._warn(f"The broker refused: {reason}.")
        else:
            client.subscribe([(topic, 1) for topic in self._settings.topics])

    def _subscribed(
        self, client: Client, data: Any, number: int, reasons: list[Any], properties: Any
    ) -> None:
        self._fault = ""
        for topic, reason in zip(self._settings.topics, reasons, strict=False):
            level, outcome = (
                (logging.ERROR, "May not subscribe") if reason.is_failure else (logging.INFO, "Subscribed")
            )
            log.log(level, "%s: %s to %s.", self._settings.name, outcome, topic)

    def _received(self, client: Client, data: Any, message: MQTTMessage) -> None:
        now = datetime.now(UTC)
        try:
            topic, payload = message.topic, bytes(message.payload)
            rows = list(payloads.rows_of(self._settings, topic, payload, now, is_retained=message.retain))
        except Exception as error:  # it would end paho's thread, and the broker would send it again
            text = bytes(message.payload[:300]).decode(errors="replace")
            rows = [payloads.unread(self._settings.name, text, now, ascii(error)[:200])]
        while not self._stopping.is_set():
            try:
                self._spool.add(self._settings.name, rows)
            except SpoolFull as error:
                self._warn(str(error))
                self._stopping.wait(1)
            else:
                # Only now, so that the broker sends again what did not reach the disk.
                client.ack(message.mid, message.qos)
                return
