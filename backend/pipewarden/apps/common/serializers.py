"""Serializer pieces that several apps use."""

import math
from collections.abc import Mapping
from typing import Any

from rest_framework import serializers
from rest_framework.request import Request


class FiniteFloatField(serializers.FloatField):
    """FloatField takes the text "nan", which then passes every bound."""

    def to_internal_value(self, data: Any) -> float:
        value = super().to_internal_value(data)
        if isinstance(data, bool) or not math.isfinite(value):
            self.fail("invalid")
        return value


def refuse_unknown_keys(serializer: serializers.Serializer[Any], data: object) -> None:
    if isinstance(data, Mapping) and (unknown := set(data) - set(serializer.fields)):
        raise serializers.ValidationError({key: ["This field is not known."] for key in sorted(unknown)})


# Refuses unknown keys: a misspelt `end_m` must not quietly widen an edit to the whole line.
# A docstring would become the API's description of every subclass.
class StrictSerializer(serializers.Serializer[Any]):
    def to_internal_value(self, data: Any) -> Any:
        refuse_unknown_keys(self, data)
        return super().to_internal_value(data)


def numbers(meaning: str | None = None) -> serializers.ListField:
    return serializers.ListField(child=serializers.FloatField(), help_text=meaning)


def bounds_field(**options: Any) -> serializers.ListField:
    return serializers.ListField(
        child=serializers.FloatField(),
        read_only=True,
        allow_null=True,
        help_text="West, south, east and north, in degrees.",
        **options,
    )


class LineStringSerializer(serializers.Serializer[Any]):
    type = serializers.ChoiceField(["LineString"])
    coordinates = serializers.ListField(child=serializers.ListField(child=serializers.FloatField()))


def validated_query(serializer_class: type[serializers.Serializer[Any]], request: Request) -> dict[str, Any]:
    return _validated(serializer_class(data=request.query_params))


def validated_body(serializer_class: type[serializers.Serializer[Any]], request: Request) -> dict[str, Any]:
    return _validated(serializer_class(data=request.data))


def _validated(serializer: serializers.Serializer[Any]) -> dict[str, Any]:
    serializer.is_valid(raise_exception=True)
    return dict(serializer.validated_data)


class RejectedRowSerializer(serializers.Serializer[Any]):
    row = serializers.IntegerField(help_text="Counted from 1.")
    reason = serializers.CharField()
