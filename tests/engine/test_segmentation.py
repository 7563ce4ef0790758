from itertools import pairwise

from hypothesis import given
from hypothesis import strategies as st

from pipewarden.engine.segmentation import Span, cut_phases, cut_segments, paint, span_at


@given(st.lists(st.tuples(st.integers(0, 19), st.integers(1, 20), st.sampled_from("abc")), max_size=15))
def test_painting_spans_equals_painting_each_metre(strokes):
    spans, metres = [Span(0, 20, "")], [""] * 20
    for start, length, value in strokes:
        end = min(start + length, 20)
        spans = paint(spans, start, end, lambda old, new=value: new)
        metres[start:end] = [value] * (end - start)
    assert [span_at(spans, metre).value for metre in range(20)] == metres
    assert (spans[0].start_m, spans[-1].end_m) == (0, 20)
    assert all(a.end_m == b.start_m and a.value != b.value for a, b in pairwise(spans))


@given(st.floats(-5e3, 5e3), st.floats(1, 3e4), st.lists(st.floats(-1e4, 4e4), max_size=5))
def test_segments_tile_the_stretch_under_the_cap_and_respect_every_change(start_m, length_m, changes_m):
    end_m = start_m + length_m
    segments = cut_segments(start_m, end_m, changes_m)
    assert (segments[0][0], segments[-1][1]) == (start_m, end_m)
    assert all(a[1] == b[0] for a, b in pairwise(segments))
    assert all(
        0 < high - low <= 2000 and not any(low < m < high for m in changes_m) for low, high in segments
    )


def test_a_station_at_an_end_or_beside_another_starts_no_phase():
    assert cut_phases(0, 9000, [9000, 4020, 30, 4000]) == [(0, 4000), (4000, 9000)]
