from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from pipewarden.apps.common.serializers import FiniteFloatField, StrictSerializer
from pipewarden.apps.network.models import MeasurementKind, Target
from pipewarden.apps.telemetry.latest import latest_of
from pipewarden.apps.telemetry.models import Reading, RejectedReading, Retention, Source, Tag
from pipewarden.apps.telemetry.quantities import QUANTITIES, Quantity
from pipewarden.formats.errors import FormatError
from pipewarden.formats.readings import Quality
from pipewarden.formats.units import UNITS, parse_unit

_MOST_EXPORTED_TAGS = 50


class QualityField(serializers.ChoiceField):
    def __init__(self) -> None:
        super().__init__([quality.name.lower() for quality in Quality])

    def to_representation(self, value: Any) -> str:
        return Quality(value).name.lower()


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
    flat = serializers.BooleanField(help_text="Unchanged for longer than the tag's `flat_after_s`.")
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
            *("target", "error", "stale_after_s", "flat_after_s", "stated_unit"),
            *("source_name", "simulated", "latest"),
        ]
        read_only_fields = ["stated_unit"]

    def get_simulated(self, tag: Tag) -> bool:
        return bool(tag.source and tag.source.simulated)

    @extend_schema_field(LatestSerializer(allow_null=True))
    def get_latest(self, tag: Tag) -> dict[str, Any] | None:
        return latest_of(tag, timezone.now())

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


class TimeSpanSerializer(serializers.Serializer[Any]):
    start = serializers.DateTimeField()
    end = serializers.DateTimeField(default=timezone.now, help_text="Default: now.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if attrs["start"] >= attrs["end"]:
            raise serializers.ValidationError("The start must lie before the end.")
        if attrs["start"].year < 1900 or attrs["end"].year > 9000:
            raise serializers.ValidationError("Give times between the years 1900 and 9000.")
        return attrs


class TrendQuerySerializer(TimeSpanSerializer):
    buckets = serializers.IntegerField(min_value=1, max_value=5_000, default=500)


def _tag_field() -> Any:
    return serializers.PrimaryKeyRelatedField(
        queryset=Tag.objects.select_related("asset"),
        pk_field=serializers.IntegerField(max_value=2**62),
    )


class ExportQuerySerializer(TimeSpanSerializer):
    tag = serializers.ListField(child=_tag_field(), min_length=1, max_length=_MOST_EXPORTED_TAGS)


class DropQuerySerializer(TrendQuerySerializer):
    upstream, downstream = _tag_field(), _tag_field()

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        for tag in (attrs["upstream"], attrs["downstream"]):
            if not tag.measures or tag.measures.dimension != "pressure":
                raise serializers.ValidationError(f"{tag.name} is not mapped as a pressure.")
        return super().validate(attrs)


class DropPointSerializer(serializers.Serializer[Any]):
    time = serializers.DateTimeField()
    drop_mpa = serializers.FloatField(help_text="Upstream less downstream.")


class DropSerializer(serializers.Serializer[Any]):
    distance_m = serializers.FloatField(allow_null=True, help_text="Null unless both are on one pipeline.")
    points = DropPointSerializer(many=True)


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
    readings_per_minute = serializers.FloatField(read_only=True, help_text="Over the last five minutes.")
    rejected_last_day = serializers.IntegerField(read_only=True)
    tag_count = serializers.IntegerField(read_only=True)
    unmapped_count = serializers.IntegerField(read_only=True)

    class Meta:
        model = Source
        read_only_fields = [
            "name",
            "last_batch_at",
            "last_live_at",
            "lag_s",
            "stored_count",
            "rejected_count",
        ]
        read_only_fields += ["last_warning", "last_warning_at"]
        fields = ["id", *read_only_fields, "quality_scheme", "simulated"]
        fields += ["readings_per_minute", "rejected_last_day", "tag_count", "unmapped_count"]


class RetentionSerializer(StrictSerializer, serializers.ModelSerializer[Retention]):
    keep_days = serializers.IntegerField(
        min_value=31, max_value=36_500, allow_null=True, help_text="Null keeps every reading."
    )

    class Meta:
        model = Retention
        read_only_fields = ["dropped_before"]
        fields = ["keep_days", "dropped_before"]


class RejectedReadingSerializer(serializers.ModelSerializer[RejectedReading]):
    source_name = serializers.CharField(source="source.name")

    class Meta:
        model = RejectedReading
        fields = ["id", "source_name", "received_at", "row", "reason"]
