"""The segments of the fault tree, and their names.

A name holds the segment's two measures. An edit that names one pins it, so that it stays whole however the
network is cut afterwards.
"""

import math
import re
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence

from pipewarden.engine.prognosis import ZONE_LENGTH_M
from pipewarden.engine.system._layout import Line

Span = tuple[float, float]

_MEASURE = r"(n?\d{1,9}(?:p\d{1,3})?)"
_SEGMENT = re.compile(rf"line(\d{{1,18}})_m{_MEASURE}_{_MEASURE}(?:_|$)")


def segment_name(line_id: int, span: Span) -> str:
    start, end = (f"{m:.3f}".rstrip("0").rstrip(".").replace(".", "p").replace("-", "n") for m in span)
    return f"line{line_id}_m{start}_{end}"


def pinned_by(names: Iterable[str]) -> dict[int, list[Span]]:
    pins: dict[int, set[Span]] = defaultdict(set)
    for found in filter(None, map(_SEGMENT.match, names)):
        start_m, end_m = (float(text.replace("p", ".").replace("n", "-")) for text in found.groups()[1:])
        if start_m < end_m and zone_of(start_m) == zone_of(end_m - 1e-4):
            pins[int(found[1])].add((start_m, end_m))
    return {line_id: sorted(spans) for line_id, spans in pins.items()}


def zone_of(measure_m: float) -> int:
    return math.floor(measure_m / ZONE_LENGTH_M)


def cut(line: Line, pins: Sequence[Span], *, by_zone: bool) -> list[Span]:
    """The assessed pipe, to the millimetre. With `by_zone`, neighbours in one zone and phase are joined."""
    spans: list[Span] = []
    phase_starts_m = {round(phase.start_m, 3) for phase in line.phases}
    for start_m, end_m in ((round(start, 3) + 0.0, round(end, 3) + 0.0) for start, end in line.assessed_m):
        follows = by_zone and spans and spans[-1][1] == start_m and start_m not in phase_starts_m
        if follows and zone_of(spans[-1][0]) == zone_of(start_m):
            spans[-1] = (spans[-1][0], end_m)
        elif start_m < end_m:
            spans.append((start_m, end_m))
    free_from_m = -math.inf
    for start_m, end_m in pins:
        first = bisect_right(spans, start_m, key=lambda span: span[1])
        last = bisect_left(spans, end_m, key=lambda span: span[0])
        if first < last and start_m >= free_from_m:
            pieces = [(spans[first][0], start_m), (start_m, end_m), (end_m, spans[last - 1][1])]
            spans[first:last], free_from_m = [piece for piece in pieces if piece[0] < piece[1]], end_m
    return spans
