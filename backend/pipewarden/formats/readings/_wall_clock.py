"""Dates and times as exports write them: in either order, by a wall clock that may go back."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from itertools import pairwise
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from ..errors import FormatError, NeedsAnswer
from ..wording import quoted
from . import _cells

DAY_FIRST, MONTH_FIRST = DATE_ORDERS = ("day-first", "month-first")

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_PART = r"(\d{1,4}|[a-z]{3,9})"
_STAMP = re.compile(
    rf"{_PART}([-/. ]) ?{_PART},?\2 ?(\d{{1,4}})\.?,?"
    r"(?:[ t_]+(\d{1,2})[:.](\d\d)(?:[:.](\d\d)(?:[.,](\d{1,9}))?)? ?(?:([ap])\.?m\.?)?"
    r" ?(z|(?:utc|gmt)?[-+]\d\d?(?::?\d\d)?|utc|gmt)?)?",
    re.ASCII,
)
_SPREADSHEET_DAYS = (29_000, 80_000)  # 1979 to 2119, counted from 1900
_SPREADSHEET_EPOCH = datetime(1899, 12, 30, tzinfo=UTC).replace(tzinfo=None)

Stamp = str | float


def find_zone(name: str) -> tzinfo:
    """An IANA name in any case, or a fixed offset such as +04:00."""
    name = name.strip()
    with suppress(ValueError):
        if re.fullmatch(r"(utc|gmt)?[-+]\d\d?(:?\d\d)?", name.lower()):
            return _offset(name.lower())
    with suppress(ZoneInfoNotFoundError, ValueError, OSError):
        return ZoneInfo(name)
    for known in available_timezones():
        if known.lower() == name.lower():
            return ZoneInfo(known)
    raise FormatError(f"{quoted(name)} is no time zone. Give an IANA name, such as America/Denver.")


def _offset(text: str) -> tzinfo:
    if (match := re.search(r"([-+])(\d\d?):?(\d\d)?$", text)) is None:
        return UTC
    return timezone(int(f"{match[1]}1") * timedelta(hours=int(match[2]), minutes=int(match[3] or 0)))


def zone_in_header(header: str) -> tzinfo | None:
    """Of `Time (UTC+04:00)`. `(UTC-07:00) Mountain Time` and `GMT Standard Time` have a summer time too."""
    match = re.search(r"(utc|gmt) ?([-+] ?\d\d?(?::?\d\d)?)?(.*)", header.lower().replace("\u2212", "-"))
    if match is None or ((match[2] or match[1] == "gmt") and re.search("[a-z]", match[3])):
        return None
    with suppress(ValueError):
        return _offset((match[2] or "").replace(" ", ""))
    return None


def _match(stamp: Stamp) -> re.Match[str] | None:
    return _STAMP.fullmatch(" ".join(stamp.lower().split())) if isinstance(stamp, str) else None


def looks_like_time(stamp: object) -> bool:
    """A bare number does not."""
    if not isinstance(stamp, str) or stamp.isdigit():
        return False
    return any(parsed_or_none(stamp, order) for order in DATE_ORDERS)


def parsed_or_none(stamp: Stamp, order: str) -> datetime | None:
    """With no zone, unless the text has an offset."""
    try:
        if match := _match(stamp):
            return _from_parts(match, order)
        if isinstance(stamp, float) and _SPREADSHEET_DAYS[0] < stamp < _SPREADSHEET_DAYS[1]:
            return _SPREADSHEET_EPOCH + timedelta(seconds=round(stamp * 86_400))
        if re.fullmatch(r"(19|20)\d{12}", digits := str(stamp).removesuffix(".0")):
            return datetime.fromisoformat(f"{digits[:8]}T{digits[8:]}")
        if isinstance(stamp, float) or re.fullmatch(r"\d{9,19}(\.\d+)?", stamp):
            return _cells.time(stamp, None)
        return datetime.fromisoformat(stamp)
    except (ValueError, OverflowError):
        return None


def _from_parts(match: re.Match[str], order: str) -> datetime:
    first, _, second, third, hour, minute, seconds, fraction, half, offset = match.groups()
    if len(first) == 4 and first.isdigit():
        year, month, day = first, second, third
    elif first.isalpha() or (order == MONTH_FIRST and second.isdigit()):
        month, day, year = first, second, third
    else:
        day, month, year = first, second, third
    hours, minutes, whole_s = int(hour or 0), int(minute or 0), int(seconds or 0)
    if hours > (12 if half else 24) or max(minutes, whole_s) > (0 if hours == 24 else 59) or len(year) % 2:
        raise ValueError
    midnight = datetime(
        int(year) + (0 if len(year) == 4 else 2000 if int(year) < 80 else 1900),
        int(month) if month.isdigit() else _MONTHS.index(month[:3]) + 1,
        int(day),
        tzinfo=_offset(offset) if offset else None,
    )
    hours = hours % 12 + 12 * (half == "p") if half else hours
    return midnight + timedelta(hours=hours, minutes=minutes, seconds=whole_s + float(f"0.{fraction or 0}"))


def date_order(stamps: Iterable[Stamp], warnings: list[str]) -> str:
    """What the dates themselves show. Raises NeedsAnswer if they leave it open."""
    dates = {
        (int(match[1]), int(match[3]), match[2]): match
        for match in map(_match, stamps)
        if match and len(match[1]) < 3 and match[1].isdigit() and match[3].isdigit()
    }
    if short := next((match for match in dates.values() if match[2] == "-" and len(match[4]) == 2), None):
        warnings.append(f"In dates such as {quoted(short[0])}, the last of the three was read as the year.")
    days_first = any(12 < first <= 31 for first, _, _ in dates)
    months_first = any(12 < second <= 31 for _, second, _ in dates)
    if all(first == second for first, second, _ in dates):
        return DAY_FIRST
    if days_first and months_first:
        message = "Some dates have the day first and some the month; say which is meant."
        raise NeedsAnswer(message, "dates", DATE_ORDERS)
    if days_first or months_first:
        return DAY_FIRST if days_first else MONTH_FIRST
    if all(mark == "." for _, _, mark in dates):
        warnings.append("The dates have points between their parts, and were read with the day first.")
        return DAY_FIRST
    example = next(match for (first, second, _), match in dates.items() if first != second)
    raise NeedsAnswer(f"In {quoted(example[0])} the day or the month could come first.", "dates", DATE_ORDERS)


def in_zone(times: Sequence[datetime], zone: tzinfo) -> tuple[list[datetime | None], list[int]]:
    """One series in its file's order. None is a time that the clocks skipped.

    Also gives the positions of times that the clocks repeated, and that the order does not settle.
    """
    bare = [time for time in times if time.tzinfo is None]
    is_falling = 2 * sum(later < earlier for earlier, later in pairwise(bare)) > len(bare)
    found: list[datetime | None] = list(times)
    repeated: dict[object, list[int]] = {}
    for index in range(len(times))[:: -1 if is_falling else 1]:
        if (time := times[index]).tzinfo is None:
            before, after = (zone.utcoffset(time.replace(fold=fold)) or timedelta() for fold in (0, 1))
            found[index] = None if before < after else time.replace(tzinfo=zone)
            if before > after:
                repeated.setdefault(time.date(), []).append(index)
    unsettled = []
    for indices in repeated.values():
        turns = [n for n in range(1, len(indices)) if times[indices[n]] <= times[indices[n - 1]]]
        if len(turns) == 1:
            second = indices[turns[0] :]
        else:  # sorted by the clock, each time comes twice in a row
            second = [indices[n] for n in turns if times[indices[n]] == times[indices[n - 1]]]
            unsettled += indices
        for index in second:
            found[index] = times[index].replace(tzinfo=zone, fold=1)
    return found, unsettled
