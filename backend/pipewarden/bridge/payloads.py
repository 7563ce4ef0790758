"""What an MQTT message holds, as rows of the readings API."""

import json
from collections.abc import Iterator
from datetime import datetime
from typing import Any

from pipewarden.bridge.config import Mqtt
from pipewarden.formats.readings import (
    Batch,
    QualityScheme,
    _cells,
    find_zone,
    read_line_protocol,
    read_metrics,
    read_readings,
)

_TIME_KEYS = ("time", "timestamp", "ts", "t")


def rows_of(
    settings: Mqtt, topic: str, payload: bytes, now: datetime, *, is_retained: bool
) -> Iterator[dict[str, Any]]:
    """What cannot be read is passed on with no value, so that the server lists it among the rejects."""
    text = payload.decode("utf-8-sig", "replace").strip()
    if not text:
        return
    batch = _read(settings, topic, text, now)
    for tag, time, value, quality in batch.readings:
        # A retained message may be months old, and only a time of its own says so.
        if not (is_retained and time == now):
            yield {"tag": tag, "time": time, "value": value, "quality": quality.name}
    for each in batch.rejected[:10]:
        yield {"tag": topic[:200], "time": now, "value": f"Not read: {each.reason}", "message": text[:300]}


def _read(settings: Mqtt, topic: str, text: str, now: datetime) -> Batch:
    scheme = QualityScheme(settings.quality_scheme) if settings.quality_scheme else None
    try:
        content = json.loads(text)
    except (ValueError, RecursionError):
        if "=" in text:
            return read_line_protocol(text, now=now, precision=settings.precision, scheme=scheme)
        content = text
    if isinstance(content, dict):
        content = content.get("readings", content.get("metrics", content))
    items = content if isinstance(content, list) else [content]
    if any(isinstance(item, dict) and "fields" in item for item in items):
        return read_metrics(items, now=now, scheme=scheme)
    if isinstance(content, list) and not all(isinstance(item, dict) for item in items):
        items = [text[:40]]  # an array of values has no one meaning
    rows = [row for item in items for row in _as_readings(item, topic, now)]
    return read_readings(
        rows, now=now, scheme=scheme, zone=find_zone(settings.timezone) if settings.timezone else None
    )


def _as_readings(item: Any, topic: str, now: datetime) -> list[dict[str, Any]]:
    if not isinstance(item, dict):
        state = _cells.state_quality(item) if isinstance(item, str) else None
        item = {"value": item} if state is None else {"value": None, "quality": state.name}
    keys = {name.lower(): name for name in item}
    if "v" in keys and "value" not in keys:
        keys |= {"value": keys.pop("v")} | ({"quality": keys.pop("q")} if "q" in keys else {})
    time = next((item[keys.pop(name)] for name in _TIME_KEYS if name in keys), now.isoformat())
    rest = {name: item[key] for name, key in keys.items()}
    if "value" in rest:
        return [{"tag": topic, "time": time} | rest]
    quality = next(
        (item[keys.pop(name)] for name in ("quality", "status") if name in keys and _is_flag(name, rest)),
        None,
    )
    numbers = [key for key in keys.values() if isinstance(item[key], int | float)]
    rows = [
        {"tag": f"{topic}/{key}", "time": time, "value": item[key], "quality": quality} for key in numbers
    ]
    return rows or [{"tag": topic, "time": time}]


def _is_flag(name: str, entries: dict[str, Any]) -> bool:
    return name == "quality" or _cells.named_quality(str(entries[name])) is not None
