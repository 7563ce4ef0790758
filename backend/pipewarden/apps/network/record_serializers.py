"""Work that was done on a pipeline, and measurements that were taken by hand."""

from typing import Any

from rest_framework import serializers

from pipewarden.apps.common.serializers import FiniteFloatField, StrictSerializer
from pipewarden.apps.network import properties
from pipewarden.apps.network.fields import past_date_field, pipeline_field
from pipewarden.apps.network.models import Measurement, MeasurementKind, Target, Work
from pipewarden.engine.prognosis import WorkKind
from pipewarden.engine.segmentation import span_at

_THICKEST_OVER_NOMINAL = 1.5
_FASTEST_MM_PER_YEAR = 100


class _RecordSerializer(StrictSerializer):
    pipeline = pipeline_field()
    pipeline_name = serializers.CharField(source="pipeline.name", read_only=True)
    date = past_date_field()

    def after_change(self, attrs: dict[str, Any]) -> dict[str, Any]:
        """Every field as it would be once saved."""
        if self.instance is None:
            return attrs
        if attrs.get("pipeline", self.instance.pipeline) != self.instance.pipeline:
            raise serializers.ValidationError({"pipeline": "A record stays on its pipeline."})
        return {
            name: getattr(self.instance, name) for name, f in self.fields.items() if not f.read_only
        } | attrs


def check_repeats(kind: str, every_days: float | None) -> None:
    if every_days is not None and WorkKind(kind).renews:
        raise serializers.ValidationError({"every_days": "A repair or replacement cannot repeat."})


class WorkSerializer(_RecordSerializer, serializers.ModelSerializer[Work]):
    start_m = FiniteFloatField(required=False, help_text="Default: the pipeline's start.")
    end_m = FiniteFloatField(required=False, help_text="Default: its end.")
    every_days = FiniteFloatField(
        min_value=1, max_value=36_500, required=False, allow_null=True, help_text="If it is repeated."
    )

    class Meta:
        model = Work
        fields = [
            "id",
            "pipeline",
            "pipeline_name",
            "start_m",
            "end_m",
            "kind",
            "date",
            "every_days",
            "until",
            "note",
        ]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        work = self.after_change(attrs)
        check_repeats(work["kind"], work.get("every_days"))
        if work.get("until") and (work.get("every_days") is None or work["until"] < work["date"]):
            raise serializers.ValidationError(
                {"until": "This ends repeated work, and cannot precede its date."}
            )
        if WorkKind(work["kind"]).renews and None in (work.get("start_m"), work.get("end_m")):
            raise serializers.ValidationError(
                "Give both ends of a repair or replacement: it clears their defects."
            )
        start_m, end_m = properties.fit_range(work["pipeline"], work.get("start_m"), work.get("end_m"))
        return attrs | {"start_m": start_m, "end_m": end_m}


class MeasurementSerializer(_RecordSerializer, serializers.ModelSerializer[Measurement]):
    measure_m = FiniteFloatField(help_text="Readings at one measure and of one target are one series.")
    value = FiniteFloatField(min_value=0, help_text="In mm, or in mm/y for a rate.")
    error = FiniteFloatField(min_value=1e-4, max_value=100, help_text="One standard deviation, in that unit.")
    length_mm = FiniteFloatField(
        min_value=0.1, max_value=100_000, required=False, allow_null=True, help_text="Along the pipe."
    )

    class Meta:
        model = Measurement
        fields = [
            *("id", "pipeline", "pipeline_name", "measure_m", "date", "kind", "target"),
            *("value", "error", "length_mm", "note"),
        ]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        reading = self.after_change(attrs)
        pipeline, kind, value = reading["pipeline"], reading["kind"], reading["value"]
        measure_m = properties.fit_measure(pipeline, reading["measure_m"])
        is_general = reading["target"] == Target.GENERAL_WALL
        if kind == MeasurementKind.DEFECT_DEPTH and is_general:
            raise serializers.ValidationError({"target": "Say which side of the wall the defect is on."})
        known = span_at(properties.load([pipeline.pk])[pipeline.pk], measure_m).value
        if reading["date"].year < float(known.get("install_year", 0)):
            raise serializers.ValidationError(
                {"date": f"The pipe here was installed in {known['install_year']}."}
            )
        if kind == MeasurementKind.CORROSION_RATE:
            if not is_general:
                raise serializers.ValidationError(
                    {"target": "A probe or coupon stands for the general wall."}
                )
            if value > _FASTEST_MM_PER_YEAR:
                raise serializers.ValidationError(
                    {"value": f"{value:g} mm/y is not plausible. Check the unit."}
                )
        else:
            wall_mm = float(known.get("wall_thickness_mm", 100))
            if value > wall_mm * (_THICKEST_OVER_NOMINAL if kind == MeasurementKind.WALL_THICKNESS else 1):
                raise serializers.ValidationError(
                    {"value": f"{value:g} mm does not fit a wall of {wall_mm:g} mm. Check the unit."}
                )
        return attrs | {"measure_m": measure_m}
