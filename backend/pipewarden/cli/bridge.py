"""`pipewarden bridge`."""

import logging
from pathlib import Path

import click

from ._report import explained, file_argument_type

__all__ = ["bridge"]


@click.command()
@click.argument("config", type=file_argument_type)
def bridge(config: Path) -> None:
    """Forward readings from OPC UA servers and MQTT brokers, until it is stopped.

    It only subscribes. It reconnects by itself, and keeps readings on disk while Pipewarden is away.
    CONFIG is a TOML file:

    \b
      [server]
      url = "http://127.0.0.1:8000"
      token = "..."   # or set PIPEWARDEN_TOKEN
    \b
      [[opcua]]
      name = "Station 1"
      endpoint = "opc.tcp://plc1:4840"
      nodes = { "PT-101" = "ns=2;s=Line1.PT101" }
    \b
      [[mqtt]]
      name = "Field broker"
      host = "broker1"
      topics = ["site/#"]
    """
    from pipewarden.bridge import config as settings
    from pipewarden.bridge.running import run

    # The bridge says once what went wrong. Its libraries would say it at every attempt.
    logging.basicConfig(format="%(asctime)s %(message)s", level=logging.CRITICAL)
    logging.getLogger("pipewarden").setLevel(logging.INFO)
    with explained(config):
        run(settings.load(config))
