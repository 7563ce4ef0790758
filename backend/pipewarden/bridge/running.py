"""Runs the subscribers and the forwarder, each in a thread, until a signal or a fault."""

import signal
import socket
import threading
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from contextlib import closing
from functools import partial

from pipewarden.bridge import forwarding, mqtt, opc_ua
from pipewarden.bridge.config import Config
from pipewarden.bridge.spool import Spool


def run(config: Config) -> None:
    stopping = threading.Event()
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda *details: stopping.set())
    with closing(Spool(config.spool, config.server.spool_mb)) as spool:
        identity = f"{socket.gethostname()} {config.spool.resolve()}"
        parts: list[Callable[[threading.Event], None]] = [partial(forwarding.forward, config.server, spool)]
        parts += [opc_ua.Subscriber(each, spool).run for each in config.opc_ua]
        parts += [mqtt.Subscriber(each, spool, identity).run for each in config.mqtt]
        with ThreadPoolExecutor(len(parts)) as threads:
            running = [threads.submit(part, stopping) for part in parts]
            wait(running, return_when=FIRST_COMPLETED)
            stopping.set()
        for each in running:
            each.result()
