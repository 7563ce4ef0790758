import math
from datetime import timedelta
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from django.utils import timezone
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from pipewarden.apps.common.serializers import FiniteFloatField, RejectedRowSerializer, StrictSerializer
from pipewarden.apps.network.models import MeasurementKind, Target
from pipewarden.apps.telemetry.models import Reading, RejectedReading, Source, Tag
from pipewarden.apps.telemetry.quantities import QUANTITIES, Quantity
from pipewarden.formats.errors import FormatError
from pipewarden.formats.readings import Quality, QualityScheme
from pipewarden.formats.units import UNITS, parse_unit

MAX_BATCH_ROWS = 100_000


class QualityField(serializers.ChoiceField):
    def __init__(self) -> None:
        super().__init__([quality.name.lower() for quality in Quality])

    def to_representation(self, value: Any) -> str:
        return Quality(value).name.lower()


_ROW_SCHEMA = {
    "type": "object",
    "required": ["tag", "time", "value"],
    "properties": {
        "tag": {"type": "string"},
        "time": {"oneOf": [{"type": "string"}, {"type": "number"}], "description": "ISO 8601, or Unix time."},
        "value": {"type": "number", "nullable": True},
        "quality": {
            "oneOf": [{"type": "string"}, {"type": "integer"}],
            "description": "good (the default), uncertain, bad, or a code of the source's scheme.",
        },
    },
}


@extend_schema_field({"type": "array", "items": _ROW_SCHEMA, "maxItems": MAX_BATCH_ROWS})
class RowsField(serializers.Field[Any, Any, Any, Any]):
    """Left unchecked here: each row is judged alone, so that a bad one does not cost the batch."""

    def to_internal_value(self, data: Any) -> list[Any]:
        if not isinstance(data, list) or len(data) > MAX_BATCH_ROWS:
            raise serializers.ValidationError(f"Give a list of at most {MAX_BATCH_ROWS:,} readings.")
        return data


class BatchSerializer(serializers.Serializer[Any]):
    readings = RowsField()
    source = serializers.CharField(  # type: ignore[assignment]
        max_length=200, required=False, help_text="Default: the name of the token."
    )
    quality_scheme = serializers.ChoiceField(
        [scheme.value for scheme in QualityScheme], required=False, help_text="Default: the source's."
    )
    timezone = serializers.CharField(required=False, help_text="IANA name, for times with no UTC offset.")

    def validate_timezone(self, name: str) -> ZoneInfo:
        try:
            return ZoneInfo(name)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise serializers.ValidationError("Give an IANA time zone, such as America/Denver.") from None


class BatchResultSerializer(serializers.Serializer[Any]):
    stored = serializers.IntegerField(help_text="New or corrected readings.")
    duplicates = serializers.IntegerField(help_text="Readings that were already stored.")
    rejected_count = serializers.IntegerField()
    rejected = RejectedRowSerializer(many=True, help_text="The first 1,000.")
    unmapped_tags = serializers.ListField(child=serializers.CharField(), help_text="Their readings are kept.")
    warnings = serializers.ListField(child=serializers.CharField())


class ReadingSerializer(serializers.ModelSerializer[Reading]):
    tag = serializers.CharField(source="tag.name")
    quality = QualityField()

    class Meta:
        model = Reading
        fields = ["tag", "time", "value", "quality"]


class LatestSerializer(serializers.Serializer[Any]):
    time = serializers.DateTimeField()
    raw_value = serializers.FloatField(allow_null=True, help_text="As sent, in the tag's unit.")
    value = serializers.FloatField(allow_null=True, help_text="In the quantity's unit; null until mapped.")
    unit = serializers.CharField(allow_null=True, help_text="The quantity's unit.")
    quality = QualityField()
    stale = serializers.BooleanField()
    implausible = serializers.BooleanField(help_text="Outside the quantity's bounds, so not used.")


class TagSerializer(StrictSerializer, serializers.ModelSerializer[Tag]):
    quantity = serializers.ChoiceField(list(QUANTITIES), allow_blank=True, required=False)
    error = FiniteFloatField(
        min_value=1e-4,
        max_value=100,
        required=False,
        allow_null=True,
        help_text="Of a wall thickness in mm, or a corrosion rate in mm/y: one standard deviation. "
        "Default: 0.1 mm, or 0.005 mm/y and a fifth of the mean.",
    )
    asset_name = serializers.CharField(source="asset.name", read_only=True, allow_null=True)
    pipeline = serializers.IntegerField(source="asset.pipeline_id", read_only=True, allow_null=True)
    measure_m = serializers.FloatField(source="asset.measure_m", read_only=True, allow_null=True)
    source_name = serializers.CharField(source="source.name", read_only=True, allow_null=True)
    simulated = serializers.SerializerMethodField()
    latest = serializers.SerializerMethodField()

    class Meta:
        model = Tag
        fields = [
            *("id", "name", "asset", "asset_name", "pipeline", "measure_m", "quantity", "unit"),
            *("target", "error", "stale_after_s", "source_name", "simulated", "latest"),
        ]

    def get_simulated(self, tag: Tag) -> bool:
        return bool(tag.source and tag.source.simulated)

    @extend_schema_field(LatestSerializer(allow_null=True))
    def get_latest(self, tag: Tag) -> dict[str, Any] | None:
        if tag.latest_time is None:
            return None
        quantity, value = tag.measures, tag.converted(tag.latest_value)
        latest = {
            "time": tag.latest_time,
            "raw_value": tag.latest_value,
            "value": value if value is not None and math.isfinite(value) else None,
            "unit": quantity.unit if quantity else None,
            "quality": tag.latest_quality,
            "stale": timezone.now() - tag.latest_time > timedelta(seconds=tag.stale_after_s),
            "implausible": bool(quantity and value is not None and not quantity.admits(value)),
        }
        return LatestSerializer(latest).data

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        tag = self.instance or Tag()
        if tag.pk and attrs.get("name", tag.name) != tag.name:
            raise serializers.ValidationError({"name": "A tag keeps the name that its source sends."})
        quantity = QUANTITIES.get(attrs.get("quantity", tag.quantity))
        if quantity is None:
            if attrs.get("asset", tag.asset):
                raise serializers.ValidationError({"quantity": "Say what the tag measures."})
            return attrs | {"unit": ""}
        if quantity.name != MeasurementKind.WALL_THICKNESS:
            attrs["target"] = Target.GENERAL_WALL
        if not (unit := attrs.get("unit", tag.unit)):
            raise serializers.ValidationError({"unit": "Say which unit the source sends."})
        try:
            return attrs | {"unit": parse_unit(unit, quantity.dimension)}
        except FormatError as error:
            raise serializers.ValidationError({"unit": str(error)}) from error


class ConversionSerializer(serializers.Serializer[Any]):
    unit = serializers.CharField()
    scale = serializers.FloatField()
    offset = serializers.FloatField()


class QuantitySerializer(serializers.Serializer[Quantity]):
    name = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    dimension = serializers.CharField()
    unit = serializers.CharField(help_text="The unit of converted values.")
    units = serializers.SerializerMethodField(help_text="The units that a source may send.")
    minimum = serializers.FloatField()
    maximum = serializers.FloatField()
    feeds_forecast = serializers.BooleanField()
    conversions = serializers.SerializerMethodField(help_text="Converted value = sent x scale + offset.")

    @extend_schema_field(ConversionSerializer(many=True))
    def get_conversions(self, quantity: Quantity) -> list[dict[str, Any]]:
        maps = {unit: quantity.scale_and_offset(unit) for unit in UNITS[quantity.dimension]}
        return [{"unit": unit, "scale": scale, "offset": offset} for unit, (scale, offset) in maps.items()]

    def get_units(self, quantity: Quantity) -> list[str]:
        return list(UNITS[quantity.dimension])


class TrendQuerySerializer(serializers.Serializer[Any]):
    start = serializers.DateTimeField()
    end = serializers.DateTimeField(default=timezone.now, help_text="Default: now.")
    buckets = serializers.IntegerField(min_value=1, max_value=5_000, default=500)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["start"] >= attrs["end"]:
            raise serializers.ValidationError("The start must lie before the end.")
        return attrs


class TrendPointSerializer(serializers.Serializer[Any]):
    time = serializers.DateTimeField()
    minimum = serializers.FloatField(allow_null=True)
    mean = serializers.FloatField(allow_null=True)
    maximum = serializers.FloatField(allow_null=True)
    unusable_count = serializers.IntegerField(help_text="Readings left out as not good or not plausible.")


class TrendSerializer(serializers.Serializer[Any]):
    unit = serializers.CharField(allow_null=True, help_text="Null until mapped: values are then as sent.")
    points = TrendPointSerializer(many=True)


class SourceSerializer(StrictSerializer, serializers.ModelSerializer[Source]):
    class Meta:
        model = Source
        read_only_fields = ["name", "last_batch_at", "stored_count", "rejected_count"]
        fields = ["id", *read_only_fields, "quality_scheme", "simulated"]


class RejectedReadingSerializer(serializers.ModelSerializer[RejectedReading]):
    source_name = serializers.CharField(source="source.name")

    class Meta:
        model = RejectedReading
        fields = ["id", "source_name", "received_at", "row", "reason"]
