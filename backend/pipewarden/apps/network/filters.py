"""List filters for anything that lies on a pipeline."""

from django import forms
from django_filters import rest_framework as filters


class IdFilter(filters.NumberFilter):  # type: ignore[misc]
    field_class = forms.IntegerField


class PipelineFilter(filters.FilterSet):  # type: ignore[misc]
    network = IdFilter()


class OnPipelineFilter(filters.FilterSet):  # type: ignore[misc]
    network = IdFilter("pipeline__network")
    pipeline = IdFilter()


class AssetFilter(OnPipelineFilter):
    kind = filters.CharFilter()
