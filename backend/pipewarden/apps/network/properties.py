"""Reading and editing properties by range of measure."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from django.db import transaction
from django.db.models import QuerySet, Sum

from pipewarden.apps.common.database import copy_rows, json_text
from pipewarden.apps.network import layout
from pipewarden.apps.network.models import Pipeline, PropertyRange
from pipewarden.engine.errors import InputError
from pipewarden.engine.segmentation import Span, paint
from pipewarden.formats.properties import PropertyValue

Values = dict[str, PropertyValue]

# People round the ends of a line ("45.3 km"), which must not leave a few metres unassessed.
_END_TOLERANCE_M = 10.0


@dataclass(frozen=True)
class Edit:
    """Sets properties between two measures. A value of None clears the property."""

    pipeline_id: int
    start_m: float
    end_m: float
    values: Mapping[str, PropertyValue | None]
    only_missing: bool = False

    def apply(self, old: Values) -> Values:
        # Grade and SMYS say one thing: a new grade must not be overruled by an old SMYS, nor the reverse.
        strength = {"grade", "smys_mpa"}
        changes = dict(self.values)
        if self.only_missing:
            known = old.keys() | (strength if strength & old.keys() else set())
            changes = {name: value for name, value in changes.items() if name not in known}
        elif any(changes.get(name) not in (None, old.get(name)) for name in strength):
            changes = dict.fromkeys(strength) | changes
        return {name: value for name, value in {**old, **changes}.items() if value is not None}


def fit_range(pipeline: Pipeline, start_m: float | None, end_m: float | None) -> tuple[float, float]:
    """A range on the pipeline, to the millimetre. A missing bound means that end of the line."""
    low_m = pipeline.start_m if start_m is None else fit_measure(pipeline, start_m)
    high_m = pipeline.end_m if end_m is None else fit_measure(pipeline, end_m)
    if low_m >= high_m:
        raise InputError(
            f"The range must end after it starts, but runs from {low_m:,.1f} to {high_m:,.1f} m."
        )
    reach_m = min(_END_TOLERANCE_M, (high_m - low_m) / 100)
    return (
        pipeline.start_m if low_m - pipeline.start_m <= reach_m else low_m,
        pipeline.end_m if pipeline.end_m - high_m <= reach_m else high_m,
    )


def fit_measure(pipeline: Pipeline, measure_m: float) -> float:
    if not pipeline.start_m - _END_TOLERANCE_M <= measure_m <= pipeline.end_m + _END_TOLERANCE_M:
        raise InputError(
            f"{measure_m:,.1f} m is not on {pipeline.name}, "
            f"which runs from {pipeline.start_m:,.1f} to {pipeline.end_m:,.1f} m."
        )
    return min(max(round(measure_m, 3), pipeline.start_m), pipeline.end_m)


def load(pipeline_ids: Collection[int]) -> dict[int, list[Span[Values]]]:
    spans: dict[int, list[Span[Values]]] = defaultdict(list)
    rows = PropertyRange.objects.filter(pipeline_id__in=pipeline_ids)
    for pipeline_id, start_m, end_m, values in rows.values_list("pipeline_id", "start_m", "end_m", "values"):
        spans[pipeline_id].append(Span(start_m, end_m, values))
    return dict(spans)


def edition(pipelines: Collection[int] | QuerySet[Pipeline]) -> str:
    """Differs after any edit of these pipelines' properties, since `store` writes new rows."""
    return str(PropertyRange.objects.filter(pipeline__in=pipelines).aggregate(ids=Sum("pk"))["ids"] or 0)


def store(spans: Mapping[int, Sequence[Span[Values]]]) -> None:
    PropertyRange.objects.filter(pipeline_id__in=spans).delete()
    rows = ((pk, s.start_m, s.end_m, json_text(s.value)) for pk, line in spans.items() for s in line)
    copy_rows(PropertyRange, ("pipeline_id", "start_m", "end_m", "values"), rows)


@transaction.atomic
def apply(edits: Sequence[Edit]) -> int:
    """Applies the edits in order, and returns how many pipelines they changed."""
    before = load(Pipeline.objects.filter(pk__in={edit.pipeline_id for edit in edits}).lock())
    after = dict(before)
    for edit in edits:
        if edit.pipeline_id not in after:
            raise InputError("A pipeline was deleted while it was being edited.")
        after[edit.pipeline_id] = paint(after[edit.pipeline_id], edit.start_m, edit.end_m, edit.apply)
    changed = {pk: spans for pk, spans in after.items() if spans != before[pk]}
    store(changed)
    layout.rebuild([pk for pk, spans in changed.items() if _cuts(spans) != _cuts(before[pk])])
    Pipeline.objects.filter(pk__in=changed).mark_changed()
    return len(changed)


def _cuts(spans: Sequence[Span[Values]]) -> list[float]:
    return [span.start_m for span in spans]
