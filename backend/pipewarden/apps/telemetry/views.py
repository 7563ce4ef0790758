import json
from typing import Any

from django.db.models import QuerySet
from django.utils import timezone
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import generics, mixins, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import BaseSerializer

from pipewarden.apps.accounts.base import ApiView
from pipewarden.apps.accounts.models import Role
from pipewarden.apps.accounts.permissions import OPERATORS
from pipewarden.apps.common.parsers import FeedParser
from pipewarden.apps.common.serializers import validated_query
from pipewarden.apps.network.filters import IdFilter
from pipewarden.apps.network.models import Pipeline
from pipewarden.apps.telemetry import ingest, serializers, summaries
from pipewarden.apps.telemetry.models import Reading, RejectedReading, Source, Tag
from pipewarden.apps.telemetry.quantities import QUANTITIES
from pipewarden.apps.telemetry.trends import trend
from pipewarden.formats.readings import QualityScheme, read_readings

_LISTED_IN_ANSWER = 1_000


class ReadingFilter(filters.FilterSet):  # type: ignore[misc]
    tag = filters.CharFilter("tag__name", label="The tag's name")
    start = filters.IsoDateTimeFilter("time", "gte")
    end = filters.IsoDateTimeFilter("time", "lt")


class ReadingsView(ApiView, generics.ListAPIView[Reading]):
    """Readings as they were sent, newest first."""

    queryset = Reading.objects.select_related("tag").order_by("-time", "tag_id")
    serializer_class = serializers.ReadingSerializer
    filterset_class = ReadingFilter
    parser_classes = (FeedParser,)
    writers = OPERATORS | {Role.INGEST}
    audited = False  # the source's counters and rejects are the record

    @extend_schema(request=serializers.BatchSerializer, responses={200: serializers.BatchResultSerializer})
    def post(self, request: Request) -> Response:
        """Stores this object, a bare list of readings, or one reading. A bad row costs only itself."""
        body: Any = request.data
        if isinstance(body, dict) and "tag" in body and "readings" not in body:
            body = [body]
        form = serializers.BatchSerializer(data={"readings": body} if isinstance(body, list) else body)
        form.is_valid(raise_exception=True)
        sent, rows = form.validated_data, form.validated_data["readings"]
        source, _ = Source.objects.get_or_create(name=sent.get("source", self.actor.removeprefix("token:")))
        scheme = sent.get("quality_scheme", source.quality_scheme)
        batch = read_readings(
            rows,
            now=timezone.now(),
            scheme=QualityScheme(scheme) if scheme else None,
            zone=sent.get("timezone"),
        )
        unread = sorted(body.keys() - form.fields.keys()) if isinstance(body, dict) else []
        rejects = [(_as_text(rows[reject.row - 1]), reject.reason) for reject in batch.rejected]
        stored = ingest.store(source, batch.readings, rejects)
        unmapped = Tag.objects.filter(name__in={reading.tag for reading in batch.readings}, asset=None)
        result = {
            "stored": stored,
            "duplicates": len(batch.readings) - stored,
            "rejected_count": len(batch.rejected),
            "rejected": batch.rejected[:_LISTED_IN_ANSWER],
            "unmapped_tags": unmapped.values_list("name", flat=True)[:_LISTED_IN_ANSWER],
            "warnings": [*batch.warnings, *(f"The batch's key {key!r} is not read." for key in unread[:10])],
        }
        return Response(serializers.BatchResultSerializer(result).data)


def _as_text(row: object) -> str:
    try:
        return json.dumps(row, ensure_ascii=False)[:1_000].encode(errors="backslashreplace").decode()
    except RecursionError:
        return "(nested too deeply to show)"


class TagFilter(filters.FilterSet):  # type: ignore[misc]
    network = IdFilter("asset__pipeline__network")
    pipeline = IdFilter("asset__pipeline")
    asset = IdFilter()
    name = filters.CharFilter()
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

    @extend_schema(parameters=[serializers.TrendQuerySerializer], responses=serializers.TrendSerializer)
    @action(detail=True, filter_backends=[])
    def trend(self, request: Request, pk: str) -> Response:
        """The readings between two times, thinned for a chart."""
        tag = self.get_object()
        points = trend(tag, **validated_query(serializers.TrendQuerySerializer, request))
        unit = tag.measures.unit if tag.measures else None
        return Response(serializers.TrendSerializer({"unit": unit, "points": points}).data)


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
        sources = super().get_queryset()
        return sources.select_for_update(no_key=True) if self.action == "partial_update" else sources


class RejectedReadingViewSet(ApiView, mixins.ListModelMixin, viewsets.GenericViewSet[RejectedReading]):
    """Rows that could not be stored, and why. Newest first."""

    queryset = RejectedReading.objects.select_related("source")
    serializer_class = serializers.RejectedReadingSerializer
    filterset_fields = ["source"]
