"""Serializer fields for things on a network."""

from datetime import date, timedelta
from typing import Any

from django.utils import timezone
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers

from pipewarden.apps.common.serializers import FiniteFloatField
from pipewarden.apps.network.models import Network, Pipeline
from pipewarden.formats.errors import FormatError
from pipewarden.formats.properties import PROPERTIES, PropertyValue

VALUE_SCHEMA = {"oneOf": [{"type": "number"}, {"type": "string"}], "nullable": True}


@extend_schema_field({"type": "object", "additionalProperties": VALUE_SCHEMA})
class PropertyValuesField(serializers.Field[Any, Any, Any, Any]):
    """Properties by name. Each is a number in the property's unit, text such as "24 in", or null."""

    def to_representation(self, value: dict[str, PropertyValue]) -> dict[str, PropertyValue]:
        return value

    def to_internal_value(self, data: Any) -> dict[str, PropertyValue | None]:
        if not isinstance(data, dict):
            raise serializers.ValidationError("Give an object of property names and values.")
        values: dict[str, PropertyValue | None] = {}
        errors = {}
        for name, value in data.items():
            if name not in PROPERTIES:
                errors[name] = ["This property is not known. /api/v1/properties/ lists them."]
            elif isinstance(value, bool | list | dict):
                errors[name] = ["Give a number or text."]
            else:
                try:
                    values[name] = None if value is None else PROPERTIES[name].parse(value)
                except FormatError as error:
                    errors[name] = [str(error)]
        if errors:
            raise serializers.ValidationError(errors)
        return values


def network_field(**options: Any) -> "serializers.PrimaryKeyRelatedField[Network]":
    return serializers.PrimaryKeyRelatedField(
        queryset=Network.objects.all(), pk_field=serializers.IntegerField(), **options
    )


def pipeline_field(**options: Any) -> "serializers.PrimaryKeyRelatedField[Pipeline]":
    return serializers.PrimaryKeyRelatedField(
        queryset=Pipeline.objects.without_geometry(), pk_field=serializers.IntegerField(), **options
    )


def degrees_field(limit_deg: float, **options: Any) -> FiniteFloatField:
    return FiniteFloatField(min_value=-limit_deg, max_value=limit_deg, **options)


def _check_past(day: date) -> None:
    if day.year < 1880:
        raise serializers.ValidationError("Give a day in 1880 or later.")
    # It may already be tomorrow where the user is.
    if day > timezone.now().date() + timedelta(days=1):
        raise serializers.ValidationError("Give a day in the past. To try a plan, make a what-if.")


def past_date_field(**options: Any) -> serializers.DateField:
    return serializers.DateField(validators=[_check_past], **options)
