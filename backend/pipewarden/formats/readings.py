"""Readings in Pipewarden's JSON. One bad row never costs the others."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, tzinfo
from enum import IntEnum, StrEnum
from typing import NamedTuple

from pipewarden.formats.errors import FormatError, RejectedRow
from pipewarden.formats.wording import listed, rows_named

__all__ = ["Batch", "Quality", "QualityScheme", "Reading", "read_readings"]

# Earlier times come from clocks that were never set.
_EARLIEST = datetime(1980, 1, 2, tzinfo=UTC)
_CLOCK_TOLERANCE = timedelta(hours=1)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_TAG = re.compile(r"[^\x00-\x1f\ud800-\udfff]{1,200}")
_DECIMAL = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", re.ASCII)
_KEYS = frozenset({"tag", "time", "value", "quality"})
# What gateways and historians call their quality flag.
_QUALITY_KEY = re.compile(
    r"(opc|opcua|data|value|tag)?(q|qc|qual|quality|status)(code|flags?|id)?"
    r"|(is)?(good|bad|ok|valid|invalid|questionable|stale)"
)
# Smaller numbers are noise, such as a double with its bytes swapped, and underflow in the database.
_SMALLEST_VALUE = 1e-100


class Quality(IntEnum):
    """The numbers are stored, and never change."""

    GOOD = 0
    UNCERTAIN = 1
    BAD = 2


class QualityScheme(StrEnum):
    """How a source numbers quality: 0 is good in OPC UA, and bad in the other two."""

    OPC_UA = "opc_ua"
    OPC_DA = "opc_da"
    SPARKPLUG = "sparkplug"


class Reading(NamedTuple):
    tag: str
    time: datetime
    value: float | None  # only a reading that is not good may lack one
    quality: Quality


@dataclass(frozen=True)
class Batch:
    readings: tuple[Reading, ...]
    rejected: tuple[RejectedRow, ...]
    warnings: tuple[str, ...]


def read_readings(
    rows: Sequence[object], *, now: datetime, scheme: QualityScheme | None = None, zone: tzinfo | None = None
) -> Batch:
    """Checks decoded JSON rows of tag, time, value and quality. `zone` is for times that name no offset."""
    readings, rejected, undecided = [], [], 0
    unread: set[str] = set()
    first_given: dict[tuple[str, datetime], Reading] = {}
    clashing: list[int] = []
    latest = now + _CLOCK_TOLERANCE
    for number, row in enumerate(rows, 1):
        try:
            if not isinstance(row, dict):
                raise FormatError("A reading must be an object with tag, time and value.")
            tag, time = _tag(row.get("tag")), _time(row.get("time"), zone)
            if not _EARLIEST <= time <= latest:
                side = "before 1980" if time < _EARLIEST else "over an hour in the future"
                raise FormatError(f"The time {time.isoformat()} is {side}. Check the sender's clock.")
            quality = _quality(row, scheme)
            value = _value(row.get("value"), quality)
        except FormatError as error:
            rejected.append(RejectedRow(number, str(error)))
        else:
            undecided += quality is None
            reading = Reading(tag, time, value, Quality.UNCERTAIN if quality is None else quality)
            readings.append(reading)
            unread.update(row)
            if first_given.setdefault((tag, time), reading) != reading:
                clashing.append(number)
    return Batch(tuple(readings), tuple(rejected), tuple(_warnings(undecided, clashing, unread - _KEYS)))


def _warnings(undecided: int, clashing: list[int], unread: set[str]) -> Iterator[str]:
    if undecided:
        yield (
            f"{undecided} readings have a quality code whose meaning depends on the scheme, and were stored "
            f"as uncertain. Declare quality_scheme ({', '.join(QualityScheme)}) and send them again."
        )
    if clashing:
        yield (
            f"The tag and time of an earlier row come again with another value in {rows_named(clashing)}. "
            "Only the last is kept."
        )
    if unread:
        yield f"These keys are not read: {listed(sorted(unread))}. Values count in the unit set for the tag."


def _tag(tag: object) -> str:
    if isinstance(tag, str) and _TAG.fullmatch(tag := tag.strip()):
        return tag
    raise FormatError("The tag must be text of 1 to 200 printable characters, in UTF-8.")


def _time(time: object, zone: tzinfo | None) -> datetime:
    try:
        if isinstance(time, int | float) and not isinstance(time, bool):
            return _since_epoch(time)
        if not isinstance(time, str):
            raise FormatError("The time is missing. Give ISO 8601 text or Unix time.")
        text = time.strip().upper()
        if " " in text:  # databases write "12:00:00.000 -07:00" and "12:00:00 UTC"
            text = re.sub(r" (?=[-+]\d\d:?\d\d$)", "", re.sub(r"(?<=:\d\d|\d{3}) (UTC|GMT)$", "Z", text))
        parsed = _since_epoch(float(text)) if _DECIMAL.fullmatch(text) else datetime.fromisoformat(text)
        if parsed.tzinfo is not None:
            return parsed.astimezone(UTC)
        if zone is None:
            raise FormatError(f"The time {parsed} has no UTC offset. Add one, or give the batch a timezone.")
        local = parsed.replace(tzinfo=zone)
        if local.utcoffset() != local.replace(fold=1).utcoffset():
            raise FormatError(
                f"The time {parsed} is repeated or skipped as clocks change. Add its UTC offset."
            )
        return local.astimezone(UTC)
    except FormatError:
        raise
    except (ValueError, OverflowError):
        raise FormatError(f"The time {str(time)[:40]!r} is neither ISO 8601 nor Unix time.") from None


def _since_epoch(count: float) -> datetime:
    # From 1980 to 5138, a count of seconds, milli-, micro- or nanoseconds tells its unit by its size.
    for limit, microseconds in ((1e11, 10**6), (1e14, 10**3), (1e17, 1)):
        if abs(count) < limit:
            return _EPOCH + timedelta(microseconds=count * microseconds)
    return _EPOCH + timedelta(microseconds=count // 1000)


def _value(value: object, quality: Quality | None) -> float | None:
    number = math.nan
    if isinstance(value, int | float) or (isinstance(value, str) and _DECIMAL.fullmatch(value.strip())):
        with suppress(OverflowError):
            number = float(value)
    if math.isfinite(number):
        return number if abs(number) >= _SMALLEST_VALUE else 0.0
    if quality != Quality.GOOD:
        return None
    raise FormatError(
        "The value is missing." if value is None else f"The value {value!r:.40} is not a number."
    )


def _quality(row: dict[str, object], scheme: QualityScheme | None) -> Quality | None:
    """None for a code that the schemes read differently, when no scheme is declared."""
    quality = row.get("quality")
    if quality is None:
        # A flag under another name must not let a bad reading pass for good.
        for key in row.keys() - _KEYS:
            if _QUALITY_KEY.fullmatch(re.sub(r"[\W_]", "", key[:60].lower())):
                raise FormatError(f"The key {key!r:.60} is not read. Name it 'quality'.")
        return Quality.GOOD
    if isinstance(quality, bool):
        return Quality.GOOD if quality else Quality.BAD
    if isinstance(quality, str):
        word = quality.strip().upper()
        for known in Quality:
            if word.startswith(known.name):  # also OPC's own names, such as BadCommunicationError
                return known
        if re.fullmatch(r"[0-9]{1,10}|0X[0-9A-F]{1,8}", word):
            quality = int(word, 16 if "X" in word else 10)
    if not isinstance(quality, int | float) or not -(2**31) <= quality < 2**32 or quality != int(quality):
        raise FormatError(f"The quality {quality!r:.40} is not good, uncertain, bad or a status code.")
    meanings = {_decode(int(quality), each) for each in ([scheme] if scheme else QualityScheme)}
    return meanings.pop() if len(meanings) == 1 else None


def _decode(code: int, scheme: QualityScheme) -> Quality:
    if scheme == QualityScheme.OPC_UA:
        return {0: Quality.GOOD, 1: Quality.UNCERTAIN}.get(code >> 30 & 3, Quality.BAD)
    if scheme == QualityScheme.OPC_DA:
        return {3: Quality.GOOD, 1: Quality.UNCERTAIN}.get(code >> 6 & 3, Quality.BAD)
    return {192: Quality.GOOD, 500: Quality.UNCERTAIN}.get(code, Quality.BAD)
