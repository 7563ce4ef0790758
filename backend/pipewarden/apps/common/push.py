"""Tells every web process of a change, when its transaction commits. PostgreSQL carries it, not Redis."""

from collections.abc import Sequence

from pipewarden.apps.common.database import fetch

CHANNEL = "pipewarden_live"
ALARMS = "alarms"
_IDS_IN_A_MESSAGE = 380  # a message holds 8,000 bytes


def announce_tags(tag_ids: Sequence[int]) -> None:
    starts = range(0, len(tag_ids), _IDS_IN_A_MESSAGE)
    _announce([",".join(map(str, tag_ids[at : at + _IDS_IN_A_MESSAGE])) for at in starts])


def announce_alarms() -> None:
    _announce([ALARMS])


def _announce(messages: list[str]) -> None:
    if messages:
        fetch("SELECT pg_notify(%s, message) FROM unnest(%s::text[]) message", [CHANNEL, messages])
