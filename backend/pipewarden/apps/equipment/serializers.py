from typing import Any

import numpy as np
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from pipewarden.apps.common.origins import Origin
from pipewarden.apps.common.serializers import FiniteFloatField, StrictSerializer
from pipewarden.apps.equipment import states
from pipewarden.apps.equipment.models import DegradationLink, EquipmentRecord
from pipewarden.apps.network.fields import past_date_field
from pipewarden.apps.network.models import AssetKind
from pipewarden.apps.telemetry.models import Tag
from pipewarden.engine.equipment import INSPECT_LOSS, REPAIR_LOSS
from pipewarden.engine.prognosis import HORIZON_YEARS

CENTRALITIES = ["betweenness", "closeness", "degree"]
ORIGINS = [origin.value for origin in Origin]
_MOST_LINKS = 500


class RatedPointSerializer(StrictSerializer):
    duty = FiniteFloatField(help_text="A compressor's ratio of absolute pressures, or a valve's drop in MPa.")
    flow_sm3_s = FiniteFloatField()


def _tag_field() -> "serializers.PrimaryKeyRelatedField[Tag]":
    return serializers.PrimaryKeyRelatedField(queryset=Tag.objects.all(), required=False, allow_null=True)


class EquipmentRecordSerializer(StrictSerializer, serializers.ModelSerializer[EquipmentRecord]):
    overhauled_on = past_date_field(required=False, allow_null=True, help_text="Or when it was new.")
    loss_percent_per_year = FiniteFloatField(
        min_value=0.001,
        max_value=100,
        required=False,
        allow_null=True,
        help_text="Of its rated flow, by itself.",
    )
    rated_curve = serializers.ListField(child=RatedPointSerializer(), required=False, max_length=100)
    rated_inlet_mpa = FiniteFloatField(
        min_value=0, max_value=30, required=False, allow_null=True, help_text="At which the curve holds."
    )
    flow_tag, inlet_tag, outlet_tag = _tag_field(), _tag_field(), _tag_field()

    class Meta:
        model = EquipmentRecord
        fields = [
            "overhauled_on",
            "loss_percent_per_year",
            "rated_curve",
            "rated_inlet_mpa",
            *states.TAG_QUANTITIES,
        ]

    def validate_rated_curve(self, points: list[dict[str, float]]) -> list[dict[str, float]]:
        if any(len(point) < 2 for point in points):  # a partial update requires no field, at any depth
            raise serializers.ValidationError("Each point needs a duty and a flow_sm3_s.")
        return sorted(points, key=lambda point: point["duty"])

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        record = self.instance
        assert isinstance(record, EquipmentRecord)
        for name, quantities in states.TAG_QUANTITIES.items():
            # A tag's readings refresh the forecast of its own pipeline alone.
            if (tag := attrs.get(name)) and not (
                tag.quantity in quantities and tag.asset and tag.asset.pipeline_id == record.asset.pipeline_id
            ):
                raise serializers.ValidationError({name: f"Choose a {quantities[0]} tag of this pipeline."})
        for name, value in attrs.items():
            setattr(record, name, value)
        if record.inlet_tag_id and record.inlet_tag_id == record.outlet_tag_id:
            raise serializers.ValidationError({"outlet_tag": "The inlet and the outlet need different tags."})
        states.curve_of(record, states.UNIT_KINDS[record.asset.kind])
        return attrs


class EquipmentSerializer(serializers.Serializer[states.State]):
    id = serializers.IntegerField(source="asset.pk", help_text="Of its asset.")
    name = serializers.CharField(source="asset.name")
    kind = serializers.ChoiceField(AssetKind.choices, source="asset.kind")
    pipeline = serializers.IntegerField(source="asset.pipeline_id")
    measure_m = serializers.FloatField(source="asset.measure_m")
    record = EquipmentRecordSerializer()
    basis = serializers.ChoiceField(ORIGINS)
    notes = serializers.ListField(child=serializers.CharField())
    loss = serializers.SerializerMethodField(
        help_text="Share of its rated flow, by year, if nothing is done."
    )
    loss_per_year = serializers.FloatField(source="wear.loss_per_year")
    linked_per_year = serializers.FloatField(source="wear.linked_per_year", help_text="The part from links.")
    years_to_inspect = serializers.SerializerMethodField(
        help_text="Until 20 % is lost: inspect, and order spares."
    )
    years_to_repair = serializers.SerializerMethodField(help_text="Until 30 % is lost: stop, and repair.")
    changes_flow = serializers.BooleanField(help_text="The corrosion forecast downstream follows its wear.")

    @extend_schema_field(serializers.ListField(child=serializers.FloatField()))
    def get_loss(self, state: states.State) -> list[float]:
        return list(state.wear.loss_at(np.arange(HORIZON_YEARS + 1)).tolist())

    def get_years_to_inspect(self, state: states.State) -> float:
        return state.wear.years_until(INSPECT_LOSS)

    def get_years_to_repair(self, state: states.State) -> float:
        return state.wear.years_until(REPAIR_LOSS)


class DegradationLinkSerializer(StrictSerializer, serializers.ModelSerializer[DegradationLink]):
    source = serializers.PrimaryKeyRelatedField(queryset=states.units())  # type: ignore[assignment]
    target = serializers.PrimaryKeyRelatedField(queryset=states.units())
    source_name = serializers.CharField(source="source.name", read_only=True)
    target_name = serializers.CharField(source="target.name", read_only=True)
    strength = FiniteFloatField(
        min_value=0, max_value=100, help_text="The target's rate of loss rises by this times the source's."
    )

    class Meta:
        model = DegradationLink
        fields = ["id", "source", "source_name", "target", "target_name", "strength", "mechanism"]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        source, target = attrs["source"], attrs["target"]
        if source == target or (network := source.pipeline.network_id) != target.pipeline.network_id:
            raise serializers.ValidationError({"target": "Choose another unit of the same network."})
        if DegradationLink.objects.filter(source__pipeline__network=network).count() >= _MOST_LINKS:
            raise serializers.ValidationError(f"A network may have at most {_MOST_LINKS} links.")
        return attrs


class CentralityQuerySerializer(serializers.Serializer[Any]):
    by = serializers.ChoiceField(CENTRALITIES, default="betweenness")


class CentralPlaceSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    pipeline = serializers.IntegerField()
    measure_m = serializers.FloatField()
    lon_deg = serializers.FloatField()
    lat_deg = serializers.FloatField()
    degree = serializers.FloatField(help_text="The share of other places that it is joined to.")
    closeness = serializers.FloatField(help_text="One over its mean number of steps to the others.")
    betweenness = serializers.FloatField(help_text="The share of shortest paths that pass through it.")
