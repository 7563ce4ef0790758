"""Turns a metric of InfluxDB's kind, with a measurement, labels and fields, into readings."""

import math
import re
from collections.abc import Mapping
from functools import lru_cache

from ..errors import FormatError
from ..wording import quoted
from . import _cells
from ._collector import Collector
from ._records import Quality, QualityScheme

_QUALITY_FIELD = re.compile(r"(?:opc_?(?:ua_?)?|data_?)?(?:quality(?:_?code)?|status_?code)|qc?|qual", re.I)
_QUALITY_OF_FIELD = re.compile(r"(.+)[_.]quality", re.I)
_DESCRIPTIONS = frozenset({"datatype", "unit", "units"})  # Telegraf's OPC UA input adds the first


@lru_cache(maxsize=4_096)
def _flags(names: tuple[str, ...]) -> dict[str, str | None]:
    """The names that may give a quality, each with the field that it is of, or None if of all."""
    found: dict[str, str | None] = {}
    for name in names:
        if (match := _QUALITY_OF_FIELD.fullmatch(name)) and match[1] in names:
            found[name] = match[1]
        elif (_QUALITY_FIELD.fullmatch(name) or name.lower() == "status") and not _is_flow(name, names):
            found[name] = None
    return found


def _is_flow(name: str, names: tuple[str, ...]) -> bool:
    """Q is also the usual letter for a flow, and is a quality only beside a field called value."""
    return name.lower() == "q" and not any(other.lower() in ("v", "value") for other in names)


def _given_qualities(entries: Mapping[str, object]) -> dict[str, str | None]:
    """A status is a quality only if it says good, bad or uncertain. Else it may be a valve's position."""
    flags = _flags(tuple(entries))
    return flags and {
        name: owner
        for name, owner in flags.items()
        if name.lower() != "status" or _cells.named_quality(str(entries[name])) is not None
    }


class Series:
    def __init__(self, measurement: str, labels: Mapping[str, object]) -> None:
        flags = _given_qualities(labels)
        self._measurement, self._quality = measurement, next((labels[name] for name in flags), None)
        self._labels = "".join(f",{name}={labels[name]}" for name in sorted(labels) if name not in flags)
        self.plain_tags: dict[str, str] = {}
        """By field, of those seen so far that need no thought of quality."""

    def _tag(self, field: str) -> str:
        tag = _cells.tag(self._measurement + ("" if field == "value" else f".{field}") + self._labels)
        may_be_flag = _QUALITY_FIELD.fullmatch(field) or field.lower().endswith(("quality", "status"))
        # A series is cached, and must stay small.
        if self._quality is None and not may_be_flag and len(self.plain_tags) < 64:
            self.plain_tags[field] = tag
        return tag

    def collect(
        self,
        found: Collector,
        row: int,
        fields: Mapping[str, object],
        time_us: int,
        scheme: QualityScheme | None,
    ) -> None:
        """A bad field costs only itself."""
        given: dict[str | None, object] = {}
        if flags := _given_qualities(fields):
            given = {owner: fields[name] for name, owner in flags.items()}
            if not (fields := {name: each for name, each in fields.items() if name not in flags}):
                raise FormatError("It has a quality and no value, so its tag cannot be told.")
        for name, value in fields.items():
            try:
                stated = given.get(name, given.get(None, self._quality)) if given else self._quality
                quality = Quality.GOOD if stated is None else _cells.quality(stated, scheme)
                if isinstance(value, str):
                    if name.lower() in _DESCRIPTIONS:
                        continue
                    if (state := _cells.state_quality(value)) is not None:
                        value, quality = math.nan, state
                tag = self.plain_tags.get(name) or self._tag(name)
                found.add(row, tag, time_us, _cells.value(value, quality), quality)
            except FormatError as error:
                found.reject(row, f"Field {quoted(name)}: {error}")
