"""Values by range of measure, and the phases and segments that follow from them."""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Generic, TypeVar

__all__ = [
    "MAX_SEGMENT_LENGTH_M",
    "MIN_PHASE_LENGTH_M",
    "Span",
    "cut_phases",
    "cut_segments",
    "merge",
    "paint",
    "span_at",
]

MAX_SEGMENT_LENGTH_M = 2_000.0
# A station this near an end of the route, or another station, starts no phase of its own.
MIN_PHASE_LENGTH_M = 100.0

T = TypeVar("T")


@dataclass(frozen=True)
class Span(Generic[T]):
    """A value that holds from one measure up to another."""

    start_m: float
    end_m: float
    value: T


def span_at(spans: Sequence[Span[T]], measure_m: float) -> Span[T]:
    """The span that holds a measure, of spans in order. A boundary belongs to the span that starts there."""
    return spans[max(bisect_right(spans, measure_m, key=lambda span: span.start_m) - 1, 0)]


def merge(spans: Iterable[Span[T]]) -> list[Span[T]]:
    """Joins neighbours that have equal values."""
    merged: list[Span[T]] = []
    for span in spans:
        if merged and merged[-1].end_m == span.start_m and merged[-1].value == span.value:
            merged[-1] = replace(merged[-1], end_m=span.end_m)
        else:
            merged.append(span)
    return merged


def paint(spans: Sequence[Span[T]], start_m: float, end_m: float, change: Callable[[T], T]) -> list[Span[T]]:
    """Changes the value between two measures, in spans that are in order and leave no gap."""
    # Only the spans that the change touches, and their neighbours, are rebuilt.
    first = max(bisect_right(spans, start_m, key=lambda span: span.start_m) - 2, 0)
    last = bisect_right(spans, end_m, key=lambda span: span.start_m) + 1
    pieces = []
    for span in spans[first:last]:
        cuts = [span.start_m, *(m for m in (start_m, end_m) if span.start_m < m < span.end_m), span.end_m]
        for low_m, high_m in pairwise(cuts):
            inside = start_m <= low_m and high_m <= end_m
            pieces.append(Span(low_m, high_m, change(span.value) if inside else span.value))
    return [*spans[:first], *merge(pieces), *spans[last:]]


def cut_phases(start_m: float, end_m: float, stations_m: Iterable[float]) -> list[tuple[float, float]]:
    """The stretches between compressor stations and the ends of the route."""
    cuts = [start_m]
    for station_m in sorted(stations_m):
        if cuts[-1] + MIN_PHASE_LENGTH_M <= station_m <= end_m - MIN_PHASE_LENGTH_M:
            cuts.append(station_m)
    return list(pairwise([*cuts, end_m]))


def cut_segments(start_m: float, end_m: float, changes_m: Iterable[float]) -> list[tuple[float, float]]:
    """Cuts a stretch wherever an input changes, and at every multiple of the length cap.

    The cap is a fixed grid of measure, so an edit in one place moves no cut in another.
    """
    cells = range(math.ceil(start_m / MAX_SEGMENT_LENGTH_M), math.ceil(end_m / MAX_SEGMENT_LENGTH_M))
    cuts = {*changes_m, *(cell * MAX_SEGMENT_LENGTH_M for cell in cells)}
    return list(pairwise([start_m, *sorted(m for m in cuts if start_m < m < end_m), end_m]))
