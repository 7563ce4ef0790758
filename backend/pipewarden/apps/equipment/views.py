from typing import Any

from django.db.models import Q
from django.shortcuts import get_object_or_404
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import generics, mixins, viewsets
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import BaseSerializer

from pipewarden.apps.accounts.base import ApiView
from pipewarden.apps.common.calendar import forecast_start
from pipewarden.apps.common.serializers import validated_query
from pipewarden.apps.equipment import links, places, serializers, states
from pipewarden.apps.equipment.models import DegradationLink, EquipmentRecord
from pipewarden.apps.network.filters import IdFilter, OnPipelineFilter
from pipewarden.apps.network.models import Asset, Network, Pipeline


def _follow_change(asset: Asset) -> dict[int, states.State]:
    """Links carry a change to other lines. A loop that feeds itself is refused here, and rolled back."""
    network = asset.pipeline.network_id
    Pipeline.objects.filter(Q(pk=asset.pipeline_id) | Q(pk__in=links.worn_by_others(network))).mark_changed()
    return states.load([network], forecast_start())


class EquipmentViewSet(ApiView, viewsets.GenericViewSet[Any]):
    """Compressor stations and valves, with their wear."""

    queryset = states.units().select_related("pipeline").only("kind", "pipeline__network")
    serializer_class = serializers.EquipmentSerializer
    filterset_class = OnPipelineFilter
    search_fields = ["name"]

    def list(self, request: Request) -> Response:
        page = self.paginate_queryset(self.filter_queryset(self.get_queryset())) or []
        found = states.load({asset.pipeline.network_id for asset in page}, forecast_start())
        rows = [found[asset.pk] for asset in page if asset.pk in found]
        return self.get_paginated_response(self.get_serializer(rows, many=True).data)

    def stored(self, request: Request) -> dict[str, Any]:
        asset = self.get_object()
        return dict(serializers.EquipmentRecordSerializer(getattr(asset, "record", EquipmentRecord())).data)

    @extend_schema(request=serializers.EquipmentRecordSerializer)
    def partial_update(self, request: Request, pk: int) -> Response:
        """Changes what is on record for it."""
        asset = self.get_object()
        record, _ = EquipmentRecord.objects.select_for_update().get_or_create(asset=asset)
        serializer = serializers.EquipmentRecordSerializer(record, data=request.data, partial=True)
        serializer.is_valid(raise_exception=True)
        serializer.save()
        return Response(self.get_serializer(_follow_change(asset)[asset.pk]).data)


class LinkFilter(filters.FilterSet):  # type: ignore[misc]
    network = IdFilter("source__pipeline__network")


class DegradationLinkViewSet(
    ApiView,
    mixins.ListModelMixin,
    mixins.CreateModelMixin,
    mixins.DestroyModelMixin,
    viewsets.GenericViewSet[DegradationLink],
):
    """Directed links by which one compressor or valve wears another."""

    queryset = DegradationLink.objects.select_related("source", "target")
    serializer_class = serializers.DegradationLinkSerializer
    filterset_class = LinkFilter

    def perform_create(self, serializer: BaseSerializer[Any]) -> None:
        _follow_change(serializer.save().target)


class CentralityView(ApiView, generics.GenericAPIView[Any]):
    filter_backends = ()

    @extend_schema(
        parameters=[serializers.CentralityQuerySerializer],
        responses=serializers.CentralPlaceSerializer(many=True),
    )
    def get(self, request: Request, pk: int) -> Response:
        """Line ends, junctions, stations and valves, the most central first."""
        by = validated_query(serializers.CentralityQuerySerializer, request)["by"]
        ranked: Any = sorted(places.ranked(get_object_or_404(Network, pk=pk)), key=lambda place: -place[by])
        page = self.paginate_queryset(ranked)
        return self.get_paginated_response(serializers.CentralPlaceSerializer(page, many=True).data)
