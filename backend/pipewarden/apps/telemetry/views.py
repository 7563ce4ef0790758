from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django_filters import rest_framework as filters
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import BaseSerializer

from pipewarden.apps.accounts.base import ApiView, FileView
from pipewarden.apps.accounts.permissions import ADMINS
from pipewarden.apps.common import push
from pipewarden.apps.common.serializers import validated_query
from pipewarden.apps.network.filters import IdFilter
from pipewarden.apps.network.models import Pipeline
from pipewarden.apps.telemetry import export, retention, serializers, sources, summaries
from pipewarden.apps.telemetry.models import RejectedReading, Retention, Source, Tag
from pipewarden.apps.telemetry.quantities import QUANTITIES
from pipewarden.apps.telemetry.trends import pressure_drop, trend


class TagFilter(filters.FilterSet):  # type: ignore[misc]
    network = IdFilter("asset__pipeline__network")
    pipeline = IdFilter("asset__pipeline")
    asset = IdFilter()
    source = IdFilter()
    name = filters.CharFilter()
    quantity = filters.CharFilter()
    mapped = filters.BooleanFilter("asset", "isnull", exclude=True)


class TagViewSet(ApiView, viewsets.ModelViewSet[Tag]):
    """Streams of readings, their latest values, and where and what they measure."""

    queryset = Tag.objects.select_related("asset", "source")
    serializer_class = serializers.TagSerializer
    filterset_class = TagFilter
    search_fields = ["name", "asset__name"]
    http_method_names = ["get", "post", "patch"]

    def get_queryset(self) -> QuerySet[Tag]:
        tags = super().get_queryset()
        # Without the lock, saving the mapping could write back a latest value that a feed has just replaced.
        return tags.select_for_update(no_key=True, of=["self"]) if self.action == "partial_update" else tags

    def perform_update(self, serializer: BaseSerializer[Tag]) -> None:
        before = self.get_object()
        after = serializer.save()
        if (before.quantity, before.unit) != (after.quantity, after.unit):
            summaries.redo(after)
        assets = [tag.asset_id for tag in (before, after) if tag.asset_id]
        Pipeline.objects.filter(assets__in=assets).mark_changed()
        push.announce_tags([after.pk])

    @extend_schema(parameters=[serializers.TrendQuerySerializer], responses=serializers.TrendSerializer)
    @action(detail=True, filter_backends=[])
    def trend(self, request: Request, pk: str) -> Response:
        """The readings between two times, thinned for a chart."""
        tag = self.get_object()
        points = trend(tag, **validated_query(serializers.TrendQuerySerializer, request))
        unit = tag.measures.unit if tag.measures else None
        return Response(serializers.TrendSerializer({"unit": unit, "points": points}).data)


class PressureDropView(ApiView):
    @extend_schema(parameters=[serializers.DropQuerySerializer], responses=serializers.DropSerializer)
    def get(self, request: Request) -> Response:
        """The difference between two pressure tags over time. It is not corrected for elevation."""
        query = validated_query(serializers.DropQuerySerializer, request)
        first, second = query["upstream"].asset, query["downstream"].asset
        on_one_line = first and second and first.pipeline_id == second.pipeline_id
        distance_m = abs(first.measure_m - second.measure_m) if on_one_line else None
        drop = {"distance_m": distance_m, "points": pressure_drop(**query)}
        return Response(serializers.DropSerializer(drop).data)


class ExportView(FileView):
    @extend_schema(
        parameters=[serializers.ExportQuerySerializer], responses={(200, "text/csv"): OpenApiTypes.BINARY}
    )
    def get(self, request: Request) -> HttpResponse:
        """Every reading of some tags between two times, as it was sent."""
        query = validated_query(serializers.ExportQuerySerializer, request)
        content = export.readings_csv(query["tag"], query["start"], query["end"])
        headers = {"Content-Disposition": 'attachment; filename="readings.csv"'}
        return HttpResponse(content, "text/csv; charset=utf-8", headers=headers)


class RetentionView(ApiView):
    writers = ADMINS

    @extend_schema(responses=serializers.RetentionSerializer)
    def get(self, request: Request) -> Response:
        """How long readings are kept."""
        return Response(serializers.RetentionSerializer(retention.setting()).data)

    @extend_schema(request=serializers.RetentionSerializer, responses=serializers.RetentionSerializer)
    def put(self, request: Request) -> Response:
        """Within the hour, months that ended longer ago than this are dropped for good."""
        form = serializers.RetentionSerializer(data=request.data)
        form.is_valid(raise_exception=True)
        Retention.objects.update_or_create(pk=1, defaults=form.validated_data)
        return self.get(request)


class QuantityCatalogueView(ApiView):
    @extend_schema(responses=serializers.QuantitySerializer(many=True))
    def get(self, request: Request) -> Response:
        """What a tag can measure."""
        quantities: Any = QUANTITIES.values()
        return Response(serializers.QuantitySerializer(quantities, many=True).data)


class SourceViewSet(ApiView, mixins.ListModelMixin, mixins.UpdateModelMixin, viewsets.GenericViewSet[Source]):
    """The systems that have sent readings."""

    queryset = Source.objects.all()
    serializer_class = serializers.SourceSerializer
    http_method_names = ["get", "patch"]

    def get_queryset(self) -> QuerySet[Source]:
        found = sources.with_statistics(super().get_queryset())
        return found.select_for_update(no_key=True) if self.action == "partial_update" else found


class RejectedReadingViewSet(ApiView, mixins.ListModelMixin, viewsets.GenericViewSet[RejectedReading]):
    """Rows that could not be stored, and why. Newest first."""

    queryset = RejectedReading.objects.select_related("source")
    serializer_class = serializers.RejectedReadingSerializer
    filterset_fields = ["source"]
