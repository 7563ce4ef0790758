from typing import Any

from django.shortcuts import get_object_or_404
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, viewsets
from rest_framework.exceptions import NotFound, ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import BaseSerializer

from pipewarden.apps.accounts.base import ApiView
from pipewarden.apps.inspections import results, serializers
from pipewarden.apps.inspections.analysis import run_before
from pipewarden.apps.inspections.models import BuildingLayer, Dig, Inspection
from pipewarden.apps.network.filters import IdFilter, OnPipelineFilter, PipelineFilter
from pipewarden.apps.network.models import PIPELINE_GEOMETRY, Pipeline
from pipewarden.engine.inspection import ANOMALY_KINDS, METAL_LOSS_KINDS, Kind


def _follow_change(inspection: Inspection) -> None:
    Pipeline.objects.filter(pk=inspection.pipeline_id).mark_changed()


def anomaly_kind(inspection: Inspection, row: int) -> Kind:
    kinds = results.features(inspection).listing.kind
    if row >= len(kinds) or kinds[row] not in ANOMALY_KINDS:
        raise NotFound(f"{inspection.name} has no anomaly in row {row}.")
    return Kind(kinds[row])


class _Deletable(ApiView, mixins.ListModelMixin, mixins.DestroyModelMixin, viewsets.GenericViewSet[Any]):
    pass


class InspectionViewSet(mixins.RetrieveModelMixin, mixins.UpdateModelMixin, _Deletable):
    """In-line inspections. They are made by importing a listing."""

    queryset = Inspection.objects.select_related("pipeline", "analysis").defer(
        "analysis__content", *PIPELINE_GEOMETRY
    )
    serializer_class = serializers.InspectionSerializer
    filterset_class = OnPipelineFilter
    http_method_names = ["get", "patch", "delete"]

    def perform_update(self, serializer: BaseSerializer[Inspection]) -> None:
        inspection = serializer.save()
        _follow_change(inspection)
        inspection.pipeline.refresh_from_db(fields=["revision"])

    def perform_destroy(self, instance: Inspection) -> None:
        _follow_change(instance)
        instance.delete()


class DigFilter(filters.FilterSet):  # type: ignore[misc]
    inspection = IdFilter()


class DigViewSet(mixins.CreateModelMixin, _Deletable):
    """Field measurements and repairs of anomalies. They correct the tool's bias, and change the forecast."""

    queryset = Dig.objects.all()
    serializer_class = serializers.DigSerializer
    filterset_class = DigFilter

    def perform_create(self, serializer: BaseSerializer[Dig]) -> None:
        _follow_change(serializer.save().inspection)

    def perform_destroy(self, instance: Dig) -> None:
        _follow_change(instance.inspection)
        instance.delete()


class BuildingLayerViewSet(_Deletable):
    """Buildings, for the consequence of a failure. They are made by importing points."""

    queryset = BuildingLayer.objects.defer("content")
    serializer_class = serializers.BuildingLayerSerializer
    filterset_class = PipelineFilter


class MatchView(ApiView):
    @extend_schema(request=serializers.MatchChoiceSerializer, responses=serializers.MatchChoiceSerializer)
    def put(self, request: Request, pk: int, row: int) -> Response:
        """Overrules the match of an anomaly with the run before."""
        inspection = get_object_or_404(Inspection, pk=pk)
        _follow_change(inspection)  # first, so that two choices take turns
        kind = anomaly_kind(inspection, row)
        form = serializers.MatchChoiceSerializer(data=request.data)
        form.is_valid(raise_exception=True)
        other = form.validated_data["previous_row"]
        if (
            before := run_before(inspection, Inspection.objects.filter(pipeline=inspection.pipeline_id))
        ) is None:
            raise ValidationError("There is no earlier run to match it with.")
        choices = inspection.match_choices.filter(previous=before)
        if other is not None:
            kinds = {kind, anomaly_kind(before, other)}
            if len(kinds) > 1 and not kinds <= set(METAL_LOSS_KINDS):
                raise ValidationError({"previous_row": "That is another kind of anomaly."})
            if rival := choices.filter(previous_row=other).exclude(row=row).first():
                raise ValidationError(
                    {"previous_row": f"That one was chosen for row {rival.row}. Undo that first."}
                )
        choices.update_or_create(
            inspection=inspection, previous=before, row=row, defaults={"previous_row": other}
        )
        return Response(form.data)

    def stored(self, request: Request) -> dict[str, Any]:
        inspection = get_object_or_404(Inspection, pk=self.kwargs["pk"])
        before = run_before(inspection, Inspection.objects.filter(pipeline=inspection.pipeline_id))
        choice = inspection.match_choices.filter(previous=before, row=self.kwargs["row"]).first()
        return {"match_is_chosen": bool(choice), "chosen_row": choice and choice.previous_row}

    @extend_schema(responses={204: None})
    def delete(self, request: Request, pk: int, row: int) -> Response:
        """Leaves the match to the model again."""
        inspection = get_object_or_404(Inspection, pk=pk)
        anomaly_kind(inspection, row)
        _follow_change(inspection)
        inspection.match_choices.filter(row=row).delete()
        return Response(status=204)
