"""Brings the analyses of a pipeline's inspections up to date, redoing only the steps whose inputs changed."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import date
from functools import partial

import numpy as np
from django.db import transaction

from pipewarden.apps.common.database import save_with_content
from pipewarden.apps.common.hashing import fingerprint
from pipewarden.apps.inspections import results
from pipewarden.apps.inspections.models import Analysis, Dig, Inspection
from pipewarden.apps.inspections.pipe import PipeAlong, pipe_along
from pipewarden.apps.inspections.results import Array, Findings
from pipewarden.apps.inspections.summary import summarise
from pipewarden.apps.network import properties
from pipewarden.apps.network.models import Work
from pipewarden.engine import inspection as engine
from pipewarden.engine.errors import InputError
from pipewarden.engine.prognosis import DAYS_PER_YEAR, MODEL_VERSION, WorkKind

_RENEWALS = [kind for kind in WorkKind if kind.renews]


def _hash(*inputs: object) -> str:
    return fingerprint([MODEL_VERSION, inputs])


def run_before(inspection: Inspection, others: Iterable[Inspection]) -> Inspection | None:
    """The last earlier run with a like tool that shares half of the shorter one's length."""
    earlier = [
        other
        for other in others
        if other.date < inspection.date
        and other.finds_metal_loss == inspection.finds_metal_loss
        and 2 * inspection.overlap_m(other) >= min(each.end_m - each.start_m for each in (inspection, other))
    ]
    return max(earlier, key=lambda other: (other.date, other.pk), default=None)


def field_depths(inspection: Inspection, digs: Iterable[Dig]) -> list[engine.FieldDepth]:
    return [
        engine.FieldDepth(
            row=dig.row,
            depth=dig.depth,
            error=dig.error,
            years_after_run=(dig.date - inspection.date).days / DAYS_PER_YEAR,
        )
        for dig in digs
        if dig.depth is not None
    ]


def update(pipeline_id: int, report: Callable[[str], None]) -> None:
    """Safe to repeat. An edit meanwhile leaves the pipeline stale, and so brings another call."""
    found = Inspection.objects.filter(pipeline=pipeline_id).order_by("date", "pk")
    pipeline = _Pipeline(pipeline_id, list(found.prefetch_related("digs", "match_choices")))
    for inspection in pipeline.inspections:
        report(f"Analysing {inspection.name}")
        pipeline.analyse(inspection)


class _Pipeline:
    def __init__(self, pk: int, inspections: list[Inspection]) -> None:
        self.inspections = inspections
        self._spans = properties.load([pk]).get(pk, [])
        renewals = Work.objects.filter(pipeline=pk, kind__in=_RENEWALS)
        self._renewals = list(renewals.values_list("start_m", "end_m", "date"))
        self._stored = {
            each.pk: each for each in Analysis.objects.filter(inspection__pipeline=pk).defer("content")
        }
        self._growth_keys: dict[int, str] = {}

    def analyse(self, inspection: Inspection) -> None:
        before, digs = run_before(inspection, self.inspections), list(inspection.digs.all())
        chosen = {
            c.row: c.previous_row
            for c in inspection.match_choices.all()
            if before and c.previous_id == before.pk
        }
        match_key = _hash(inspection.created_at, before and before.created_at, list(chosen.items()))
        # A depth in millimetres becomes a share only with the pipeline's wall.
        walls = (
            [(s.start_m, s.value.get("wall_thickness_mm")) for s in self._spans]
            if inspection.counts["needs_wall"]
            else []
        )
        growth_key = self._growth_keys[inspection.pk] = _hash(
            match_key,
            [inspection.date, inspection.tool, inspection.finds_metal_loss, field_depths(inspection, digs)],
            [walls, walls and inspection.ties_m, before and self._growth_keys[before.pk]],
        )
        repaired = [dig.row for dig in digs if dig.repaired]
        key = _hash(
            growth_key,
            inspection.criteria,
            inspection.ties_m,
            [list(each) for each in self._renewals],
            repaired,
            self._spans,
        )
        stored = self._stored.get(inspection.pk)
        if not self._spans or (stored and stored.fingerprint == key):
            return

        kept, listing = results.findings(inspection), results.features(inspection).listing
        measure_m = np.clip(
            inspection.placement.measures_m(listing.distance_m), inspection.start_m, inspection.end_m
        )
        pipe = pipe_along(listing, measure_m, self._spans)
        match = kept.match if kept and stored and stored.match_fingerprint == match_key else None
        if before and not match:
            try:
                match = engine.match_runs(results.features(before).listing, listing, chosen=chosen)
            except InputError as error:
                pipe.warnings.append(f"It is not matched with {before.name}. {error}")
        growth = kept.growth if kept and stored and stored.growth_fingerprint == growth_key else None
        if inspection.finds_metal_loss and not growth:
            growth = engine.estimate_growth(self._runs(inspection, pipe.listing, match))
        found = Findings(
            listing=pipe.listing,
            measure_m=measure_m,
            smts_mpa=pipe.smts_mpa,
            class_location=pipe.class_location,
            assessment=self._assessed(inspection, pipe, measure_m, repaired),
            match=match,
            growth=growth,
        )
        values = {"fingerprint": key, "match_fingerprint": match_key, "growth_fingerprint": growth_key}
        summary, content = summarise(inspection, before, found, pipe.warnings), found.pack()
        with transaction.atomic():
            if Inspection.objects.filter(pk=inspection.pk).select_for_update(no_key=True).values_list("pk"):
                save_with_content(Analysis(inspection=inspection, summary=summary, **values), content)

    def _runs(
        self, inspection: Inspection, listing: engine.Listing, match: engine.Match | None
    ) -> list[engine.Run]:
        """Oldest first, as far back as they are matched."""
        runs: list[engine.Run] = []
        while True:
            depths = field_depths(inspection, inspection.digs.all())
            runs.insert(
                0,
                engine.Run(
                    listing=listing,
                    year=_year(inspection.date),
                    tool=inspection.tool,
                    match=match,
                    field_depths=depths,
                ),
            )
            before = (
                run_before(inspection, self.inspections) if match and len(runs) < engine.MOST_RUNS else None
            )
            if not before or not (earlier := results.findings(before)):
                return [replace(runs[0], match=None), *runs[1:]]
            inspection, listing, match = before, earlier.listing, earlier.match

    def _assessed(
        self, inspection: Inspection, pipe: PipeAlong, measure_m: Array, dug: list[int]
    ) -> engine.Assessment:
        assess = partial(
            engine.assess,
            pipe.listing,
            inspection.criteria,
            class_location=pipe.class_location,
            high_consequence=pipe.high_consequence,
            smts_mpa=pipe.smts_mpa,
        )
        renewed = np.zeros(len(measure_m), dtype=bool)
        far_end_m = np.clip(
            inspection.placement.measures_m(pipe.listing.end_m), inspection.start_m, inspection.end_m
        )
        for start_m, end_m, day in self._renewals:
            if day > inspection.date:
                renewed |= (np.minimum(measure_m, far_end_m) >= start_m) & (
                    np.maximum(measure_m, far_end_m) <= end_m
                )
        first = assess(repaired_since=renewed)
        return assess(repaired_since=renewed | np.isin(first.head, first.head[dug])) if dug else first


def _year(day: date) -> float:
    return day.toordinal() / DAYS_PER_YEAR
