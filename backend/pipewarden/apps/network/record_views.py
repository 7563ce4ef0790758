from typing import Any

from rest_framework import viewsets
from rest_framework.serializers import BaseSerializer

from pipewarden.apps.accounts.base import ApiView
from pipewarden.apps.network import filters, layout, record_serializers
from pipewarden.apps.network.models import PIPELINE_GEOMETRY, Measurement, Pipeline, Work


class _RecordViewSet(ApiView, viewsets.ModelViewSet[Any]):
    filterset_class = filters.OnPipelineFilter
    http_method_names = ["get", "post", "patch", "delete"]

    def perform_create(self, serializer: BaseSerializer[Any]) -> None:
        self.follow_change(serializer.save().pipeline_id)

    perform_update = perform_create

    def perform_destroy(self, instance: Any) -> None:
        instance.delete()
        self.follow_change(instance.pipeline_id)

    def follow_change(self, pipeline_id: int) -> None:
        Pipeline.objects.filter(pk=pipeline_id).mark_changed()


class WorkViewSet(_RecordViewSet):
    """Pigging, inhibitor, coating, repair and replacement that was done. It changes the forecast."""

    queryset = Work.objects.select_related("pipeline").defer(*PIPELINE_GEOMETRY)
    serializer_class = record_serializers.WorkSerializer

    def follow_change(self, pipeline_id: int) -> None:
        super().follow_change(pipeline_id)
        layout.rebuild([pipeline_id])


class MeasurementViewSet(_RecordViewSet):
    """Wall thickness, defect depth and corrosion rate, taken by hand. Sensors post to readings/."""

    queryset = Measurement.objects.select_related("pipeline").defer(*PIPELINE_GEOMETRY)
    serializer_class = record_serializers.MeasurementSerializer
