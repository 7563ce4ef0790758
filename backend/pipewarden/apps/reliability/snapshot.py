"""Reads everything that the forecasts of some pipelines depend on, and groups it into zones."""

import hashlib
import math
from collections import defaultdict
from collections.abc import Collection
from dataclasses import asdict, dataclass
from datetime import UTC, date, datetime, time
from typing import Any

import orjson
from django.utils import timezone

from pipewarden.apps.network import properties
from pipewarden.apps.network.models import Phase, Pipeline
from pipewarden.apps.reliability.inputs import Prepared, prepare
from pipewarden.apps.reliability.measured import Measured, Sensor, load_sensors, measured_at
from pipewarden.engine.errors import InputError
from pipewarden.engine.prognosis import MODEL_VERSION, ZONE_LENGTH_M, ModelParameters, Thresholds
from pipewarden.engine.segmentation import MAX_SEGMENT_LENGTH_M, Span, cut_segments, span_at

PARAMETERS = ModelParameters()


def forecast_start() -> date:
    """Forecasts start on the first of the month, so that time alone redoes them only monthly."""
    return timezone.now().date().replace(day=1)


@dataclass(frozen=True)
class Zone:
    segments: list[Prepared]
    fingerprint: str


@dataclass(frozen=True)
class Snapshot:
    pipeline: Pipeline  # its revision was read before any input, so a later edit leaves it stale
    as_of: date
    thresholds: Thresholds
    properties: list[Span[properties.Values]]
    phases_m: list[tuple[float, float]]
    sensors: list[Sensor]

    def prepare_at(self, measure_m: float) -> Prepared:
        """Raises InputError, with the reason, where the line cannot be assessed."""
        phase_m = span_at([Span(*phase_m, phase_m) for phase_m in self.phases_m], measure_m).value
        segment = span_at([Span(*cut, None) for cut in self._segments_m(phase_m)], measure_m)
        return self._prepare(segment.start_m, segment.end_m, phase_m)

    def zones(self) -> list[Zone]:
        by_zone: dict[int, list[Prepared]] = defaultdict(list)
        for phase_m in self.phases_m:
            for start_m, end_m in self._segments_m(phase_m):
                try:
                    prepared = self._prepare(start_m, end_m, phase_m)
                except InputError:
                    continue  # shown as not assessed; `prepare_at` tells why
                by_zone[math.floor(start_m / ZONE_LENGTH_M)].append(prepared)
        return [Zone(segments, self._fingerprint(segments)) for segments in by_zone.values()]

    def _segments_m(self, phase_m: tuple[float, float]) -> list[tuple[float, float]]:
        # Cut from the ranges as read, not taken from the segment table, which an edit may since have rebuilt.
        return cut_segments(*phase_m, (span.start_m for span in self.properties))

    def _prepare(self, start_m: float, end_m: float, phase_m: tuple[float, float]) -> Prepared:
        known = span_at(self.properties, start_m).value
        return prepare(start_m, end_m, known, self._measured(start_m, phase_m), self.as_of)

    def _measured(self, start_m: float, phase_m: tuple[float, float]) -> dict[str, Measured]:
        if not self.sensors:
            return {}
        # Taken at the middle of the grid cell and not of the segment, so that splitting one changes nothing.
        cell_m = math.floor(start_m / MAX_SEGMENT_LENGTH_M) * MAX_SEGMENT_LENGTH_M
        middle_m = (max(cell_m, phase_m[0]) + min(cell_m + MAX_SEGMENT_LENGTH_M, phase_m[1])) / 2
        # A point at a station reads the phase that starts there; one at the very end reads the last phase.
        reach_m = math.inf if phase_m == self.phases_m[-1] else phase_m[1]
        return measured_at(self.sensors, middle_m, (phase_m[0], reach_m))

    def _fingerprint(self, segments: list[Prepared]) -> str:
        described: list[Any] = [MODEL_VERSION, repr(PARAMETERS), asdict(self.thresholds), self.as_of]
        described += [(s.start_m, s.end_m, s.inputs, s.history) for s in segments]
        return hashlib.sha256(orjson.dumps(described, default=list, option=orjson.OPT_SORT_KEYS)).hexdigest()


def take(pipeline_ids: Collection[int]) -> list[Snapshot]:
    as_of = forecast_start()
    pipelines = list(
        Pipeline.objects.filter(pk__in=pipeline_ids).without_geometry().select_related("network")
    )
    spans = properties.load(pipeline_ids)
    phases_m: dict[int, list[tuple[float, float]]] = defaultdict(list)
    rows = Phase.objects.filter(pipeline_id__in=pipeline_ids).values_list("pipeline_id", "start_m", "end_m")
    for pipeline_id, start_m, end_m in rows:
        phases_m[pipeline_id].append((start_m, end_m))
    sensors = load_sensors(pipeline_ids, datetime.combine(as_of, time(), UTC))
    return [
        Snapshot(
            pipeline,
            as_of,
            Thresholds(
                inspect_per_km_year=pipeline.network.inspect_per_km_year,
                repair_per_km_year=pipeline.network.repair_per_km_year,
            ),
            spans[pipeline.pk],
            phases_m[pipeline.pk],
            sensors[pipeline.pk],
        )
        for pipeline in pipelines
        if pipeline.pk in spans and pipeline.pk in phases_m  # or it was deleted meanwhile
    ]
