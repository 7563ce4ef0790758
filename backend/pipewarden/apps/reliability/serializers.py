from typing import Any

from drf_spectacular.utils import extend_schema_field, extend_schema_serializer
from rest_framework import serializers

from pipewarden.apps.common.serializers import FiniteFloatField, LineStringSerializer, bounds_field
from pipewarden.apps.network.fields import VALUE_SCHEMA
from pipewarden.apps.network.serializers import PhaseSerializer, ScopeSerializer
from pipewarden.apps.reliability.inputs import Origin
from pipewarden.apps.reliability.models import Run
from pipewarden.engine.prognosis import HORIZON_YEARS, Action

ACTION_CHOICES = [action.value for action in Action]


def _curve(meaning: str = "") -> serializers.ListField:
    return serializers.ListField(
        child=serializers.FloatField(), help_text=f"{meaning} By year, 0 to 30.".strip()
    )


class HealthLengthsSerializer(serializers.Serializer[Any]):
    nothing_m = _curve()
    inspect_m = _curve()
    repair_m = _curve()
    not_assessed_m = serializers.FloatField()


class SystemSerializer(serializers.Serializer[Any]):
    reliability = _curve("Probability that no assessed segment fails by corrosion between now and then.")
    reliability_low = _curve("The same if corrosion everywhere grows at its 95th percentile.")
    reliability_high = _curve("The same if corrosion everywhere grows at its 5th percentile.")
    failure_probability = _curve("One minus the reliability, without loss of precision.")
    failures_per_year = _curve("Expected number of failures.")


class OverviewSerializer(serializers.Serializer[Any]):
    pipeline_count = serializers.IntegerField()
    length_m = serializers.FloatField()
    bounds = bounds_field()
    health = HealthLengthsSerializer()
    system = SystemSerializer(allow_null=True, help_text="Null while nothing is assessed.")
    as_of = serializers.DateField(allow_null=True, help_text="The day that forecast year 0 begins.")
    computed_at = serializers.DateTimeField(allow_null=True, help_text="When a result last changed.")
    stale = serializers.BooleanField(help_text="An input changed, and the forecast has not caught up yet.")
    refresh_error = serializers.CharField(allow_null=True, help_text="Why it has not, if a job failed.")
    simulated = serializers.BooleanField(help_text="It includes simulated data.")
    map_version = serializers.CharField(help_text="Changes when the tiles do.")


class ActionQuerySerializer(ScopeSerializer):
    year = serializers.IntegerField(min_value=0, max_value=HORIZON_YEARS, default=0, help_text="From now.")


class RecommendedActionSerializer(serializers.Serializer[Any]):
    rank = serializers.IntegerField()
    action = serializers.ChoiceField(ACTION_CHOICES)
    network = serializers.IntegerField()
    pipeline = serializers.IntegerField()
    pipeline_name = serializers.CharField()
    start_m = serializers.FloatField()
    end_m = serializers.FloatField()
    failures_per_year = serializers.FloatField(help_text="Expected over the whole stretch.")
    worst_measure_m = serializers.FloatField(
        help_text="The middle of its worst segment. The rest describes that."
    )
    lon_deg = serializers.FloatField()
    lat_deg = serializers.FloatField()
    rate_per_km_year = serializers.FloatField()
    due_year = serializers.IntegerField(
        help_text="The forecast year since which it has called for this action."
    )
    side = serializers.ChoiceField(["internal", "external"], help_text="The side that contributes most.")
    mode = serializers.ChoiceField(["leak", "burst"], help_text="The likelier way to fail.")
    assumed_count = serializers.IntegerField(help_text="How many of its inputs are assumed.")
    stale = serializers.BooleanField()


class RunSerializer(serializers.ModelSerializer[Run]):
    parameters = serializers.DictField()

    class Meta:
        model = Run
        fields = read_only_fields = [
            *("id", "pipeline", "is_current", "created_at", "as_of", "model_version"),
            *("parameters", "assumptions", "inspect_per_km_year", "repair_per_km_year"),
        ]


class ForecastQuerySerializer(serializers.Serializer[Any]):
    at = FiniteFloatField(help_text="A measure, in metres.")
    run = serializers.IntegerField(required=False, help_text="An earlier run. Default: the current one.")


@extend_schema_field(VALUE_SCHEMA | {"nullable": False})
class InputValueField(serializers.ReadOnlyField):
    pass


class InputSerializer(serializers.Serializer[Any]):
    name = serializers.CharField()
    label = serializers.CharField()  # type: ignore[assignment]
    group = serializers.CharField()
    value = InputValueField()
    value_label = serializers.CharField(allow_null=True, help_text="How to show a choice.")
    dimension = serializers.CharField(allow_null=True)
    unit = serializers.CharField(allow_null=True)
    origin = serializers.ChoiceField([origin.value for origin in Origin])
    note = serializers.CharField(allow_blank=True)
    yearly_means = serializers.ListField(
        child=serializers.FloatField(),
        allow_null=True,
        help_text="Of a measured value, oldest first. The first stands for the years before the readings.",
    )


class BandSerializer(serializers.Serializer[Any]):
    low = _curve("5th percentile.")
    median = _curve()
    high = _curve("95th percentile.")


class ForecastSerializer(serializers.Serializer[Any]):
    actions = serializers.ListField(child=serializers.ChoiceField(ACTION_CHOICES), help_text="By year.")
    internal_depth_mm = BandSerializer(help_text="The deepest defect in a kilometre.")
    external_depth_mm = BandSerializer(help_text="The deepest defect in a kilometre.")
    leak_depth_mm = serializers.FloatField(help_text="80 % of the wall.")
    rate_per_km_year = _curve("Expected failures per kilometre, in the year that starts then.")
    rate_low_per_km_year = _curve("At the 5th percentile of corrosion growth.")
    rate_high_per_km_year = _curve("At the 95th percentile of corrosion growth.")
    leak_rate_per_km_year = _curve()
    burst_rate_per_km_year = _curve()
    internal_rate_per_km_year = _curve()
    external_rate_per_km_year = _curve()
    annual_probability = _curve("That this segment fails in the year that starts then.")
    cumulative_probability = _curve("That this segment fails between now and then.")
    cumulative_leak_probability = _curve()
    cumulative_burst_probability = _curve()
    flags = serializers.ListField(child=serializers.CharField(), help_text="Inputs outside a model's range.")
    run = RunSerializer()


@extend_schema_serializer(many=False)
class SegmentDetailSerializer(serializers.Serializer[Any]):
    network = serializers.IntegerField()
    pipeline = serializers.IntegerField()
    pipeline_name = serializers.CharField()
    phase = PhaseSerializer()
    start_m = serializers.FloatField()
    end_m = serializers.FloatField()
    geometry = LineStringSerializer()
    simulated = serializers.BooleanField()
    stale = serializers.BooleanField()
    inputs = InputSerializer(many=True)
    forecast = ForecastSerializer(allow_null=True)
    not_assessed_reason = serializers.CharField(allow_null=True)
