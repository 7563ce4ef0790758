"""The routes that gateways post to: JSON, and InfluxDB's write API."""

import json
from collections.abc import Callable
from typing import Any

from django.utils import timezone
from django_filters import rest_framework as filters
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import generics
from rest_framework.request import Request
from rest_framework.response import Response

from pipewarden.apps.accounts.base import ApiView, FileView
from pipewarden.apps.accounts.models import Role
from pipewarden.apps.accounts.permissions import OPERATORS
from pipewarden.apps.common.parsers import FeedParser, FeedTextParser
from pipewarden.apps.common.serializers import validated_query
from pipewarden.apps.telemetry import feed_serializers, ingest
from pipewarden.apps.telemetry.filters import time_filter
from pipewarden.apps.telemetry.models import Reading, Source, Tag
from pipewarden.apps.telemetry.serializers import ReadingSerializer
from pipewarden.formats.readings import Batch, QualityScheme, read_line_protocol, read_metrics, read_readings

_LISTED_IN_ANSWER = 1_000


class _FeedView(ApiView):
    writers = OPERATORS | {Role.INGEST}
    audited = False  # the source's counters and rejects are the record

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        # Gateways stream their bodies in chunks, and REST framework takes a body with no length for empty.
        if request.method == "POST" and not request.META.get("CONTENT_LENGTH"):
            request.META["CONTENT_LENGTH"] = str(len(request.body))

    def source(self, name: str | None, scheme: str | None) -> tuple[Source, QualityScheme | None]:
        source, _ = Source.objects.get_or_create(name=name or self.actor.removeprefix("token:"))
        scheme = scheme or source.quality_scheme
        return source, QualityScheme(scheme) if scheme else None


def _store(source: Source, batch: Batch, text_of_row: Callable[[int], str]) -> ingest.Stored:
    def storable(text: str) -> str:
        return text[:1_000].encode(errors="backslashreplace").decode().replace("\0", "\\0")

    rejects = [(storable(text_of_row(each.row - 1)), storable(each.reason)) for each in batch.rejected]
    if (warning := storable(" ".join(batch.warnings))) and warning != source.last_warning:
        Source.objects.filter(pk=source.pk).update(last_warning=warning, last_warning_at=timezone.now())
    return ingest.store(source, batch.readings, rejects)


class ReadingFilter(filters.FilterSet):  # type: ignore[misc]
    tag = filters.CharFilter("tag__name", label="The tag's name")
    start = time_filter("gte")
    end = time_filter("lt")


class ReadingsView(_FeedView, generics.ListAPIView[Reading]):
    """Readings as they were sent, newest first."""

    queryset = Reading.objects.select_related("tag").order_by("-time", "tag_id")
    serializer_class = ReadingSerializer
    filterset_class = ReadingFilter
    parser_classes = (FeedParser,)

    @extend_schema(
        request={"application/json": feed_serializers.BatchSerializer},
        responses={200: feed_serializers.BatchResultSerializer},
    )
    def post(self, request: Request) -> Response:
        """Stores this object, a list of readings, one reading, or Telegraf's JSON. A bad row costs itself."""
        body = _as_batch(request.data)
        form = feed_serializers.BatchSerializer(data=body)
        form.is_valid(raise_exception=True)
        sent, rows = form.validated_data, form.validated_data["readings"]
        source, scheme = self.source(sent.get("source"), sent.get("quality_scheme"))
        if any(isinstance(row, dict) and "fields" in row and "tag" not in row for row in rows[:10]):
            batch = read_metrics(rows, now=timezone.now(), scheme=scheme)
        else:
            batch = read_readings(rows, now=timezone.now(), scheme=scheme, zone=sent.get("timezone"))
        stored = _store(source, batch, lambda index: _as_text(rows[index]))
        refused = sum(stored.refused.values())
        unmapped = Tag.objects.filter(name__in=batch.readings.tags, asset=None)
        result = {
            "stored": stored.new,
            "duplicates": len(batch.readings) - stored.new - refused,
            "rejected_count": len(batch.rejected) + refused,
            "rejected": batch.rejected[:_LISTED_IN_ANSWER],
            "unmapped_tags": unmapped.values_list("name", flat=True)[:_LISTED_IN_ANSWER],
            "warnings": [
                *batch.warnings,
                *(f"{count:,} readings were rejected. {reason}" for reason, count in stored.refused.items()),
                *(f"The batch's key {key!r} is not read." for key in sorted(body.keys() - form.fields)[:10]),
            ],
        }
        return Response(feed_serializers.BatchResultSerializer(result).data)


def _as_batch(body: Any) -> Any:
    if isinstance(body, dict) and "readings" not in body:
        if "metrics" in body:
            return {"readings" if key == "metrics" else key: value for key, value in body.items()}
        body = [body] if "tag" in body or "fields" in body else body
    return {"readings": body} if isinstance(body, list) else body


def _as_text(row: object) -> str:
    try:
        return json.dumps(row, ensure_ascii=False)
    except RecursionError:
        return "(nested too deeply to show)"


class InfluxWriteView(_FeedView, FileView):
    parser_classes = (FeedTextParser,)

    @extend_schema(
        operation_id="influx_write",
        parameters=[feed_serializers.WriteQuerySerializer],
        request={"text/plain": OpenApiTypes.STR},
        responses={204: None},
    )
    def post(self, request: Request) -> Response:
        """Stores InfluxDB's line protocol. Rejected lines are listed under `rejected-readings/`."""
        query = validated_query(feed_serializers.WriteQuerySerializer, request)
        text: Any = request.data or ""
        source, scheme = self.source(query.get("bucket"), None)
        batch = read_line_protocol(text, now=timezone.now(), precision=query["precision"], scheme=scheme)
        stored = _store(source, batch, (text.split("\n") if batch.rejected else []).__getitem__)
        rejected = len(batch.rejected) + sum(stored.refused.values())
        return Response(status=204, headers={"X-Pipewarden-Rejected": str(rejected)})

    def handle_exception(self, exc: Exception) -> Response:
        """InfluxDB's clients look for the code and the message at the top."""
        response = super().handle_exception(exc)
        response.data |= response.data["error"]
        return response
