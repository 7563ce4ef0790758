from datetime import timedelta
from typing import Any

from django.db.models import Case, Count, Max, Q, QuerySet, When
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import BaseSerializer

from pipewarden.apps.accounts.base import ApiView
from pipewarden.apps.accounts.permissions import ADMINS, OPERATORS
from pipewarden.apps.alarms import lifecycle, notices, sending, serializers, watching
from pipewarden.apps.alarms.models import (
    LIVE_STATES,
    Alarm,
    AlarmEvent,
    Channel,
    Destination,
    EventKind,
    Notice,
    State,
)
from pipewarden.apps.common.errors import Conflict
from pipewarden.apps.common.serializers import validated_body
from pipewarden.apps.network.filters import IdFilter
from pipewarden.apps.network.models import PIPELINE_GEOMETRY
from pipewarden.apps.telemetry.filters import time_filter

_LINES = ("tag__asset__", "asset__", "")


class AlarmFilter(filters.FilterSet):  # type: ignore[misc]
    state = filters.MultipleChoiceFilter(choices=State.choices, distinct=False)
    tag = IdFilter()


class AlarmViewSet(ApiView, viewsets.ModelViewSet[Alarm]):
    """Every alarm with its settings and its state: unacknowledged ones first, and then by priority."""

    queryset = (
        Alarm.objects.select_related(
            "source", "network", "tag__source", *(f"{to}pipeline__network" for to in _LINES)
        )
        .defer(*(to + column for to in _LINES for column in PIPELINE_GEOMETRY))
        .order_by(
            "is_acknowledged", Case(When(is_active=True, then=0), default=1), "-priority", "title", "id"
        )
    )
    serializer_class = serializers.AlarmSerializer
    filterset_class = AlarmFilter
    search_fields = ["title", "tag__name"]
    http_method_names = ["get", "post", "patch", "delete"]

    def get_queryset(self) -> QuerySet[Alarm]:
        found = super().get_queryset()
        return found if self.request.method == "GET" else found.select_for_update(no_key=True, of=["self"])

    def perform_create(self, serializer: BaseSerializer[Alarm]) -> None:
        lifecycle.record(serializer.save(), EventKind.CHANGED, actor=self.actor, note="Added.")

    def perform_update(self, serializer: BaseSerializer[Alarm]) -> None:
        before = self.get_object()
        alarm = serializer.save()
        changed = [
            name for name in serializer.validated_data if getattr(before, name) != getattr(alarm, name)
        ]
        if "in_service" in changed:
            changed.remove("in_service")
            lifecycle.follow_service(alarm, self.actor)
        if changed:
            note = "; ".join(f"{name} was {getattr(before, name)!r}" for name in changed)
            lifecycle.record(alarm, EventKind.CHANGED, actor=self.actor, note=note)
            watching.recheck(alarm)
            alarm.refresh_from_db()

    def perform_destroy(self, instance: Alarm) -> None:
        if instance.key:
            raise Conflict("Pipewarden keeps this alarm itself. Take it out of service instead.")
        lifecycle.remove(instance, self.actor)

    @extend_schema(request=serializers.AcknowledgementSerializer)
    @action(detail=True, methods=["post"], writers=OPERATORS)
    def acknowledge(self, request: Request, pk: str) -> Response:
        """Says that someone has seen it."""
        note = validated_body(serializers.AcknowledgementSerializer, request).get("note", "")
        lifecycle.acknowledge(alarm := self.get_object(), self.actor, note)
        return Response(self.get_serializer(alarm).data)

    @extend_schema(request=serializers.ShelvingSerializer)
    @action(detail=True, methods=["post"], writers=OPERATORS)
    def shelve(self, request: Request, pk: str) -> Response:
        """Silences it for a time. If its condition still holds then, it comes back unacknowledged."""
        body = validated_body(serializers.ShelvingSerializer, request)
        lifecycle.shelve(
            alarm := self.get_object(), self.actor, body["reason"], timedelta(minutes=body["minutes"])
        )
        return Response(self.get_serializer(alarm).data)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], writers=OPERATORS)
    def unshelve(self, request: Request, pk: str) -> Response:
        """Ends its shelving early."""
        lifecycle.unshelve(alarm := self.get_object(), self.actor)
        return Response(self.get_serializer(alarm).data)

    @extend_schema(responses=serializers.AlarmSummarySerializer)
    @action(detail=False, filter_backends=[], pagination_class=None)
    def summary(self, request: Request) -> Response:
        """The counts that the top bar shows."""
        live = Q(state__in=LIVE_STATES)
        counts = Alarm.objects.exclude(state=State.NORMAL).aggregate(
            live=Count("pk", filter=live),
            unacknowledged=Count("pk", filter=Q(is_acknowledged=False)),
            silenced=Count("pk", filter=~live),
            highest_priority=Max("priority", filter=live),
        )
        failing = Notice.objects.filter(
            next_attempt_at__isnull=False, destination__enabled=True, attempts__gt=0
        )
        return Response(
            serializers.AlarmSummarySerializer(counts | {"undelivered_notices": failing.count()}).data
        )


class EventFilter(filters.FilterSet):  # type: ignore[misc]
    alarm = IdFilter()
    start = time_filter("gte")
    end = time_filter("lt")


class AlarmEventViewSet(ApiView, mixins.ListModelMixin, viewsets.GenericViewSet[AlarmEvent]):
    """The history of the alarms, newest first."""

    queryset = AlarmEvent.objects.all()
    serializer_class = serializers.AlarmEventSerializer
    filterset_class = EventFilter
    search_fields = ["title", "actor", "note"]


class DestinationViewSet(
    ApiView,
    mixins.ListModelMixin,
    mixins.CreateModelMixin,
    mixins.UpdateModelMixin,
    mixins.DestroyModelMixin,
    viewsets.GenericViewSet[Destination],
):
    """Where notices of alarms go. A webhook's secret is shown once, when it is added."""

    queryset = Destination.objects.all()
    readers = writers = ADMINS
    http_method_names = ["get", "post", "patch", "delete"]

    def get_serializer_class(self) -> Any:
        return (
            serializers.NewDestinationSerializer
            if self.action == "create"
            else serializers.DestinationSerializer
        )

    def perform_create(self, serializer: BaseSerializer[Destination]) -> None:
        is_signed = serializer.validated_data["channel"] == Channel.WEBHOOK
        serializer.save(secret=sending.new_secret() if is_signed else "")

    @extend_schema(request=None, responses={202: serializers.NoticeSerializer})
    @action(detail=True, methods=["post"])
    def test(self, request: Request, pk: str) -> Response:
        """Queues a test notice."""
        return Response(serializers.NoticeSerializer(notices.queue_test(self.get_object())).data, status=202)


class NoticeViewSet(ApiView, mixins.ListModelMixin, viewsets.GenericViewSet[Notice]):
    """Notices and their fate, newest first."""

    queryset = Notice.objects.select_related("destination")
    serializer_class = serializers.NoticeSerializer
    readers = ADMINS
