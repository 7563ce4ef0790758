"""List filters for anything that lies on a pipeline."""

from django import forms
from django.db.models import Q, QuerySet
from django_filters import rest_framework as filters

from pipewarden.apps.network.models import PropertyRange
from pipewarden.formats.properties import PROPERTIES


class IdFilter(filters.NumberFilter):  # type: ignore[misc]
    field_class = forms.IntegerField


class PipelineFilter(filters.FilterSet):  # type: ignore[misc]
    network = IdFilter()


class OnPipelineFilter(filters.FilterSet):  # type: ignore[misc]
    network = IdFilter("pipeline__network")
    pipeline = IdFilter()


class AssetFilter(OnPipelineFilter):
    kind = filters.CharFilter()


class RangeFilter(OnPipelineFilter):
    ends_before = filters.NumberFilter("end_m", "lte", label="Only those that end at or before this measure")


class PropertyRangeFilter(RangeFilter):
    incomplete = filters.BooleanFilter(method="filter_incomplete", label="Lacks what a forecast needs")

    def filter_incomplete(
        self, ranges: QuerySet[PropertyRange], name: str, wanted: bool
    ) -> QuerySet[PropertyRange]:
        complete = Q(values__has_keys=[name for name, entry in PROPERTIES.items() if entry.required])
        return ranges.filter(~complete if wanted else complete)
