"""Sends the spool to the server, oldest first, for as long as it takes."""

import logging
import ssl
import threading
from collections import defaultdict

import httpx
import orjson

from pipewarden.bridge.config import Server
from pipewarden.bridge.spool import Spool

log = logging.getLogger(__name__)

_BATCH_ROWS = 5_000
_GATHER_S = 0.2
_LONGEST_WAIT_S = 15


class _NotStored(Exception):
    pass


class _TooLarge(_NotStored):
    pass


def forward(server: Server, spool: Spool, stopping: threading.Event) -> None:
    wait_s, fault, most_rows = 0.0, "It has not been tried.", _BATCH_ROWS
    with httpx.Client(
        base_url=server.url.rstrip("/").removesuffix("/api/v1"),
        headers={"Authorization": f"Token {server.token}", "Content-Type": "application/json"},
        timeout=30,
        trust_env=False,
        verify=ssl.create_default_context(),
    ) as client:
        while not stopping.wait(wait_s):
            spool.has_rows.clear()
            if not (rows := spool.oldest(most_rows)):
                spool.has_rows.wait(1)
                continue
            try:
                _send(client, rows)
            except (httpx.HTTPError, _NotStored) as error:
                if isinstance(error, _TooLarge) and len(rows) > 1:  # a proxy's limit may be below ours
                    most_rows = len(rows) // 2
                    continue
                if fault != (fault := str(error) or type(error).__name__):
                    log.warning("The server takes no readings, so they wait on disk. %s", fault)
                wait_s = min(max(2 * wait_s, 1), _LONGEST_WAIT_S)
            else:
                spool.remove_through(rows[-1][0])
                if fault:
                    log.info("The server is taking readings.")
                wait_s, fault = _GATHER_S * (len(rows) < most_rows), ""


def _send(client: httpx.Client, rows: list[tuple[int, str, bytes]]) -> None:
    by_source = defaultdict(list)
    for _, source, row in rows:
        by_source[source].append(orjson.Fragment(row))
    for source, readings in by_source.items():
        response = client.post(
            "/api/v1/readings/", content=orjson.dumps({"source": source, "readings": readings})
        )
        # A proxy's sign-in page may answer 200 too.
        if response.status_code != 200 or not response.content.startswith(b'{"stored"'):
            kind = _TooLarge if response.status_code == 413 else _NotStored
            raise kind(f"It answered {response.status_code}: {' '.join(response.text[:200].split())}")
