"""Readings as decoded JSON: Pipewarden's own rows, and Telegraf's metrics."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime, tzinfo
from functools import lru_cache
from operator import itemgetter
from typing import Any

import numpy as np

from ..errors import FormatError
from ..wording import listed
from . import _cells
from ._collector import Collector
from ._metrics import Series
from ._records import Batch, Quality, QualityScheme, Readings, to_us

_KEYS = frozenset({"tag", "time", "value", "quality"})
# What gateways and historians call their quality flag.
QUALITY_KEY = re.compile(
    r"(opc|opcua|data|value|tag)?(q|qc|qual|quality|status)(code|flags?|id)?"
    r"|(is)?(good|bad|ok|valid|invalid|questionable|stale)"
)


def read_readings(
    rows: Sequence[object], *, now: datetime, scheme: QualityScheme | None = None, zone: tzinfo | None = None
) -> Batch:
    """Checks rows of tag, time, value and quality. `zone` is for times that name no offset."""
    found, keys = Collector(now), set[str]()
    # A batch repeats its tags, times and qualities, so each is worked out once.
    remembered = lru_cache(maxsize=None, typed=True)
    tag_of, quality_of = remembered(_cells.tag), remembered(lambda given: _cells.quality(given, scheme))
    time_of = remembered(lambda given: found.check_time(to_us(_cells.time(given, zone))))
    with suppress(FormatError, TypeError, KeyError, ValueError, OverflowError):
        return found.batch_of(range(1, len(rows) + 1), _all_sound(rows, tag_of, time_of, quality_of))
    for number, row in enumerate(rows, 1):
        try:
            if not isinstance(row, dict):
                raise FormatError("A reading must be an object with tag, time and value.")
            tag, time_us, given = tag_of(row.get("tag")), time_of(row.get("time")), row.get("quality")
            if len(row) > 3 + (given is not None):
                _refuse_hidden_quality(row if given is None else {})
                keys.update(row)
            quality = Quality.GOOD if given is None else quality_of(given)
            found.add(number, tag, time_us, _cells.value(row.get("value"), quality), quality)
        except FormatError as error:
            found.reject(number, error)
        except TypeError:  # the caches take neither
            found.reject(number, "The tag, time and quality may not be lists or objects.")
    unread = sorted(keys - _KEYS)
    warning = f"These keys are not read: {listed(unread)}. Values count in the unit set for the tag."
    return found.batch([warning] if unread else [])


def _all_sound(rows: Sequence[Any], *readers: Callable[[object], Any]) -> Readings:
    """Column by column, which is several times quicker. It raises if any row needs a closer look."""
    tags, times, values = (list(map(itemgetter(key), rows)) for key in ("tag", "time", "value"))
    widths = set(map(len, rows))
    if widths not in ({3}, {4}) or not set(map(type, values)) <= {int, float}:
        raise ValueError
    tag_of, time_of, quality_of = readers
    qualities = list(map(quality_of, map(itemgetter("quality"), rows))) if widths == {4} else [0] * len(rows)
    readings = Readings._of_columns(list(map(tag_of, tags)), list(map(time_of, times)), values, qualities)
    if not np.isfinite(readings.values).all():
        raise ValueError
    return readings


def _refuse_hidden_quality(row: dict[str, object]) -> None:
    """A flag under another name must not let a bad reading pass for good."""
    for key in row.keys() - _KEYS:
        if QUALITY_KEY.fullmatch(re.sub(r"[\W_]", "", key[:60].lower())):
            raise FormatError(f"The key {key!r:.60} is not read. Name it 'quality'.")


def read_metrics(metrics: Sequence[object], *, now: datetime, scheme: QualityScheme | None = None) -> Batch:
    """Telegraf's objects of name, tags, fields and timestamp. Tags are named as in the line protocol."""
    found = Collector(now)
    for number, metric in enumerate(metrics, 1):
        try:
            match metric:
                case {"name": str(name), "fields": dict(fields), **rest} if fields:
                    if not isinstance(labels := rest.get("tags") or {}, dict):
                        raise FormatError("A metric's tags must be an object.")
                    time_us = found.check_time(to_us(_cells.time(rest.get("timestamp"), None)))
                    Series(name, labels).collect(found, number, fields, time_us, scheme)
                case _:
                    raise FormatError("A metric must be an object with name, fields and timestamp.")
        except FormatError as error:
            found.reject(number, error)
    return found.batch()
