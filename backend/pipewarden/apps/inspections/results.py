"""An inspection's features and its analysis, as they are stored and read back."""

from dataclasses import dataclass, replace
from datetime import datetime
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pipewarden.apps.common.database import load_content
from pipewarden.apps.inspections import storage
from pipewarden.apps.inspections.models import Analysis, Features, Inspection
from pipewarden.engine.inspection import Assessment, GrowthEstimate, Listing, Match, RunEstimate, WeldMatch
from pipewarden.formats.listings import ListingFile

Array = NDArray[np.float64]
PIPE_COLUMNS = ("wall_mm", "diameter_mm", "smys_mpa", "maop_mpa")


@dataclass(frozen=True, kw_only=True, eq=False)
class Findings:
    """Arrays have a value for each row of the listing."""

    listing: Listing  # with the pipeline's properties where the file has none
    measure_m: Array
    smts_mpa: Array
    class_location: NDArray[np.int8]
    assessment: Assessment
    match: Match | None
    growth: GrowthEstimate | None

    def pack(self) -> bytes:
        arrays = storage.arrays_of(self, "own") | storage.arrays_of(self.assessment, "assessment")
        arrays |= {f"pipe.{name}": getattr(self.listing, name) for name in (*PIPE_COLUMNS, "depth")}
        details: dict[str, Any] = {}
        if match := self.match:
            arrays |= storage.arrays_of(match, "match") | storage.arrays_of(match.welds, "welds")
            details["match"] = {
                "is_sure": bool(match.welds.is_sure),
                "clock_shift_deg": float(match.clock_shift_deg),
            }
        if growth := self.growth:
            arrays |= storage.arrays_of(growth, "growth")
            details["growth"] = {
                name: getattr(growth, name) for name in ("runs", "median_rate", "neighbourhood_share")
            }
        return storage.pack(arrays, details)


def features(inspection: Inspection) -> ListingFile:
    return _features(inspection.pk, inspection.created_at)


@lru_cache(maxsize=3)
def _features(pk: int, created_at: datetime) -> ListingFile:
    """The time is part of the key because a restored database gives an id out again."""
    return storage.unpack_listing(load_content(Features, pk))


def findings(inspection: Inspection) -> Findings | None:
    """None until the first analysis is done."""
    fingerprint = Analysis.objects.filter(pk=inspection.pk).values_list("fingerprint", flat=True).first()
    return _findings(inspection, fingerprint) if fingerprint else None


@lru_cache(maxsize=2)
def _findings(inspection: Inspection, fingerprint: str) -> Findings:
    arrays, details = storage.unpack(load_content(Analysis, inspection.pk))
    match = growth = None
    if matched := details.get("match"):
        welds = WeldMatch(is_sure=matched["is_sure"], **storage.under(arrays, "welds"))
        match = Match(
            welds=welds, clock_shift_deg=matched["clock_shift_deg"], **storage.under(arrays, "match")
        )
    if grown := details.get("growth"):
        runs = tuple(RunEstimate(**each) for each in grown["runs"])
        growth = GrowthEstimate(**grown | {"runs": runs}, **storage.under(arrays, "growth"))
    return Findings(
        listing=replace(features(inspection).listing, **storage.under(arrays, "pipe")),
        assessment=Assessment(**storage.under(arrays, "assessment")),
        match=match,
        growth=growth,
        **storage.under(arrays, "own"),
    )
