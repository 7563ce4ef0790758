"""Ties a listing's odometer to a pipeline's measure."""

import re
from collections import Counter
from collections.abc import Sequence

import numpy as np
from django.db import models

from pipewarden.apps.inspections import results
from pipewarden.apps.inspections.models import Inspection
from pipewarden.apps.network.models import Pipeline
from pipewarden.engine.errors import InputError
from pipewarden.engine.inspection import ANOMALY_KINDS, Kind, Listing, Placement, match_welds
from pipewarden.formats.listings import ListingFile

Ties = list[list[float]]

_MOST_TIES = 200
_LEAST_APART_M = 100.0
_FARTHEST_FROM_ROUTE_M = 200.0
# A route on a map is shorter than the pipe, which also rises and falls.
_OVERHANG_M, _OVERHANG_SHARE = 50.0, 0.005


class PlacedBy(models.TextChoices):
    COORDINATES = "coordinates"
    PREVIOUS_RUN = "previous_run"
    MARKERS = "markers"
    MEASURE = "measure"


def by_measure(zero_m: float, *, against_measure: bool) -> Ties:
    return [[0.0, zero_m], *([[1.0, zero_m - 1]] if against_measure else [])]


def _spread_out(odometer_m: np.ndarray) -> np.ndarray:
    """Indices of a few of these rising readings, from the first to about the last."""
    step_m = max(_LEAST_APART_M, float(odometer_m[-1] - odometer_m[0]) / _MOST_TIES)
    chosen = [0]
    while (following := int(np.searchsorted(odometer_m, odometer_m[chosen[-1]] + step_m))) < len(odometer_m):
        chosen.append(following)
    return np.array(chosen)


def by_coordinates(found: ListingFile, pipeline: Pipeline) -> Ties:
    rows = np.flatnonzero(~np.isnan(found.lon_lat_deg).any(axis=1) & found.lon_lat_deg.any(axis=1))
    if not len(rows):
        return []
    route, ties = pipeline.route, []
    rows = rows[_spread_out(found.listing.distance_m[rows])]
    for row in rows:
        snap = route.snap(*found.lon_lat_deg[row])
        # A point beyond an end snaps to it, at a measure that is not its own.
        is_beside = route.start_m < snap.measure_m < route.end_m
        if snap.offset_m <= (_FARTHEST_FROM_ROUTE_M if is_beside else 5):
            ties.append([float(found.listing.distance_m[row]), snap.measure_m])
    if 2 * len(ties) < len(rows):
        raise InputError(
            f"Most of the listing's coordinates are over {_FARTHEST_FROM_ROUTE_M:g} m from {pipeline.name}."
        )
    return ties


def by_previous_run(listing: Listing, others: Sequence[Inspection]) -> Ties:
    for other in others:
        try:
            welds = match_welds(results.features(other).listing.welds_m, listing.welds_m)
        except InputError:
            continue
        if welds.is_sure and len(welds.new) >= max(10, len(listing.welds_m) / 4):
            chosen = _spread_out(welds.new_m)
            return list(
                np.column_stack(
                    [welds.new_m[chosen], other.placement.measures_m(welds.old_m[chosen])]
                ).tolist()
            )
    return []


def by_markers(found: ListingFile, pipeline: Pipeline) -> Ties:
    """A marker or valve whose comment holds the name of one asset, which no other names."""

    def words(text: str) -> str:
        return " " + " ".join(re.findall(r"[^\W\d_]+|\d+", text.casefold())) + " "

    assets = [
        (words(name), at_m)
        for name, at_m in pipeline.assets.values_list("name", "measure_m")
        if words(name).strip()
    ]
    ties = []
    for row in found.listing.rows(Kind.MARKER, Kind.VALVE).tolist():
        text = words(f"{found.names[row]} {found.comments[row]}")
        if len(named := [at_m for name, at_m in assets if name in text]) == 1:
            ties.append([float(found.listing.distance_m[row]), named[0]])
    times = Counter(measure_m for _, measure_m in ties)
    return [tie for tie in ties if times[tie[1]] == 1]


def extent_m(listing: Listing, ties_m: Ties, pipeline: Pipeline) -> tuple[float, float]:
    """Refuses a placement that leaves anomalies off the route, where no forecast would count them."""
    measures_m = Placement(ties_m).measures_m(listing.distance_m)
    start_m, end_m = (
        np.clip([measures_m.min(), measures_m.max()], pipeline.start_m, pipeline.end_m).round(3).tolist()
    )
    anomalies_m = measures_m[listing.rows(*ANOMALY_KINDS)]
    slack_m = _OVERHANG_M + _OVERHANG_SHARE * (end_m - start_m)
    if start_m >= end_m or (np.abs(anomalies_m - np.clip(anomalies_m, start_m, end_m)) > slack_m).any():
        raise InputError(
            f"Placed so, the listing runs from {measures_m.min():,.0f} to {measures_m.max():,.0f} m, but "
            f"{pipeline.name} from {pipeline.start_m:,.0f} to {pipeline.end_m:,.0f} m. Check where it starts."
        )
    return start_m, end_m
