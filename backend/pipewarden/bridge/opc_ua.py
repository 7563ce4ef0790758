"""Subscribes to the nodes of an OPC UA server. It never writes, and calls no method."""

import asyncio
import logging
import threading
import time
from collections import defaultdict
from datetime import UTC, datetime, timedelta
from typing import Any

from asyncua import ua
from asyncua.client.client import Client
from asyncua.ua.object_ids import ObjectIds
from asyncua.ua.uaerrors import UaError

from pipewarden.bridge.config import OpcUa
from pipewarden.bridge.spool import Spool, SpoolFull
from pipewarden.formats.errors import FormatError

log = logging.getLogger(__name__)

_LONGEST_WAIT_S = 15
_QUEUED_CHANGES = 100
_LONGEST_TEXT = 100
# The server's clock ticks in steps, so a smaller difference means nothing. A larger one was never set.
_LEAST_SKEW, _MOST_SKEW = timedelta(seconds=2), timedelta(minutes=10)
_QUALITIES = ("good", "uncertain", "bad", "bad")


class Subscriber:
    def __init__(self, settings: OpcUa, spool: Spool) -> None:
        self._settings, self._spool, self._fault = settings, spool, ""
        self._tags: dict[Any, list[str]] = defaultdict(list)
        self._heard_at: dict[Any, float] = {}
        self._has_ended = False
        self._skew = timedelta()
        self._lost_at: dict[Any, datetime] = {}
        for tag, text in settings.nodes.items():
            try:
                self._tags[ua.NodeId.from_string(text)].append(tag)
            except (UaError, ValueError) as error:
                raise FormatError(f"{text!r} is no node id. Write one such as ns=2;s=Line1.PT101.") from error

    def run(self, stopping: threading.Event) -> None:
        wait_s = 0.0
        while not stopping.wait(wait_s):
            try:
                asyncio.run(self._subscribe(stopping))
            except (Exception, asyncio.CancelledError) as error:  # asyncua raises a lost link as many kinds
                self._warn(f"{type(error).__name__}: {error}.")
                # Or the last good value would go on looking current.
                for node_id in self._heard_at:
                    self._lost_at[node_id] = self._now()
                    self._add(node_id, self._lost_at[node_id], None, "bad")
                wait_s = 1 if self._heard_at else min(max(2 * wait_s, 1), _LONGEST_WAIT_S)
                self._heard_at = {}

    def _now(self) -> datetime:
        """By the server's clock. A time ahead of it would make the next changes look like backfill."""
        return datetime.now(UTC) + self._skew

    async def _compare_clocks(self, client: Client) -> None:
        [clock] = await client.read_attributes([client.get_node(ObjectIds.Server_ServerStatus_CurrentTime)])
        if clock.Value and isinstance(there := clock.Value.Value, datetime):
            skew = there.replace(tzinfo=there.tzinfo or UTC) - datetime.now(UTC)
            self._skew = skew if _LEAST_SKEW < abs(skew) < _MOST_SKEW else timedelta()

    def _warn(self, fault: str) -> None:
        if fault != self._fault:
            log.warning("%s: %s Trying again.", self._settings.name, fault)
        self._fault = fault

    async def _subscribe(self, stopping: threading.Event) -> None:
        settings, client = self._settings, Client(self._settings.endpoint, timeout=10)
        client.application_uri, client.session_timeout, self._has_ended = (
            "urn:pipewarden:bridge",
            60_000,
            False,
        )
        if settings.username:
            client.set_user(settings.username)
            client.set_password(settings.password)
        await client.set_security_string(settings.security)
        async with client:
            await self._compare_clocks(client)
            subscription = await client.create_subscription(settings.interval_ms, self)
            nodes = [client.get_node(node_id) for node_id in self._tags]
            handles: Any = await subscription.subscribe_data_change(nodes, queuesize=_QUEUED_CHANGES)
            for node, handle in zip(nodes, handles, strict=True):
                if isinstance(handle, ua.StatusCode):
                    log.error("%s: %s is refused: %s.", settings.name, node.nodeid.to_string(), handle.name)
                self._heard_at.setdefault(
                    node.nodeid, 0 if isinstance(handle, ua.StatusCode) else time.monotonic()
                )
            log.info("%s: Subscribed to %s.", settings.name, settings.endpoint)
            self._fault = ""
            while not stopping.is_set():
                await asyncio.sleep(0.25)
                await client.check_connection()
                if self._has_ended:
                    raise ConnectionError("the server ended the subscription")
                await self._repeat_quiet(client)

    async def _repeat_quiet(self, client: Client) -> None:
        """A subscription says nothing while a value holds, which would look like a dead feed."""
        long_ago = time.monotonic() - self._settings.repeat_s
        if quiet := [node_id for node_id, at in self._heard_at.items() if not at or at < long_ago]:
            await self._compare_clocks(client)
            asked_at = self._now()
            values = await client.read_attributes([client.get_node(node_id) for node_id in quiet])
            for node_id, value in zip(quiet, values, strict=True):
                self._note(node_id, value, asked_at)

    def datachange_notification(self, node: Any, value: Any, data: Any) -> None:
        sent = data.monitored_item.Value
        at = sent.SourceTimestamp or sent.ServerTimestamp or self._now()
        self._note(node.nodeid, sent, at)
        # A value that held through a lost link is older than the bad reading that marks the loss.
        if (lost_at := self._lost_at.pop(node.nodeid, None)) and at.replace(tzinfo=UTC) <= lost_at:
            self._heard_at[node.nodeid] = 0

    def status_change_notification(self, status: Any) -> None:
        self._has_ended = True

    def _note(self, node_id: Any, sent: Any, at: datetime) -> None:
        self._heard_at[node_id] = time.monotonic()
        value = sent.Value.Value if sent.Value else None
        if not isinstance(value, int | float | None):
            # asyncua hands on text in another code page as surrogates.
            text = str(value).encode(errors="replace").decode()
            # The dots keep a cut number from passing for a whole one.
            value = text if len(text) <= _LONGEST_TEXT else text[:_LONGEST_TEXT] + "..."
        self._add(node_id, at, value, _QUALITIES[sent.StatusCode.value >> 30 if sent.StatusCode else 0])

    def _add(self, node_id: Any, at: datetime, value: object, quality: str) -> None:
        row = {"time": at if at.tzinfo else at.replace(tzinfo=UTC), "value": value, "quality": quality}
        try:
            self._spool.add(self._settings.name, [{"tag": tag} | row for tag in self._tags[node_id]])
        except SpoolFull as error:
            self._warn(f"Readings are being lost. {error}")
