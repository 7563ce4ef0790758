from collections.abc import Mapping
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins, viewsets
from rest_framework.exceptions import ValidationError
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import BaseSerializer

from pipewarden.apps.accounts.base import ApiView, FileView
from pipewarden.apps.common.serializers import validated_query
from pipewarden.apps.network.filters import OnPipelineFilter
from pipewarden.apps.network.models import Network, Pipeline
from pipewarden.apps.network.properties import fit_measure
from pipewarden.apps.reliability import model_serializers as serializers
from pipewarden.apps.reliability.explanation import Subject
from pipewarden.apps.reliability.models import WhatIf
from pipewarden.apps.reliability.serializers import PlaceQuerySerializer
from pipewarden.apps.reliability.snapshot import model_parameters
from pipewarden.engine.parameters import list_parameters
from pipewarden.engine.prognosis import ModelParameters, Side
from pipewarden.formats.xmlbif import write_xmlbif

_DEFAULTS = {each.name: each.value for each in list_parameters(ModelParameters())}


class ParametersView(ApiView):
    @extend_schema(responses=serializers.ParameterSerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """Every coefficient of the network's corrosion model, and how far its default can be trusted."""
        return self._listed(get_object_or_404(Network, pk=pk).parameters)

    @extend_schema(
        request=serializers.ParameterChangeSerializer, responses=serializers.ParameterSerializer(many=True)
    )
    def patch(self, request: Request, pk: int) -> Response:
        """Changes some, and redoes the network's forecasts."""
        form = serializers.ParameterChangeSerializer(data=request.data)
        form.is_valid(raise_exception=True)
        values = form.validated_data.get("values", {})
        if unknown := values.keys() - _DEFAULTS.keys():
            raise ValidationError(f"There is no parameter {min(unknown)!r}.")
        Pipeline.objects.filter(network=pk).mark_changed()
        network = get_object_or_404(Network.objects.select_for_update(no_key=True), pk=pk)
        changes = {
            n: value
            for n, value in (network.parameters | values).items()
            if value not in (None, _DEFAULTS[n])
        }
        answer = self._listed(changes)
        Network.objects.filter(pk=pk).update(parameters=changes)
        return answer

    def _listed(self, changes: Mapping[str, float | str]) -> Response:
        rows: Any = [
            vars(each)
            | {"default": _DEFAULTS[each.name]}
            | {"choices": [{"value": value, "label": label} for value, label in each.choices.items()]}
            for each in list_parameters(model_parameters(changes))
        ]
        return Response(serializers.ParameterSerializer(rows, many=True).data)


class WhatIfViewSet(
    ApiView,
    mixins.ListModelMixin,
    mixins.CreateModelMixin,
    mixins.RetrieveModelMixin,
    mixins.DestroyModelMixin,
    viewsets.GenericViewSet[WhatIf],
):
    """Forecasts under other inputs, kept up to date beside the current one. They change no map or action."""

    queryset = WhatIf.objects.select_related("run")
    serializer_class = serializers.WhatIfSerializer
    filterset_class = OnPipelineFilter

    def perform_create(self, serializer: BaseSerializer[WhatIf]) -> None:
        Pipeline.objects.filter(pk=serializer.save(created_by=self.actor).pipeline_id).mark_changed()

    def perform_destroy(self, instance: WhatIf) -> None:
        Pipeline.objects.filter(pk=instance.pipeline_id).lock()
        instance.delete()


def _subject(pk: int, query: Mapping[str, Any]) -> Subject:
    pipeline = get_object_or_404(Pipeline.objects.without_geometry(), pk=pk)
    return Subject.at(pipeline, fit_measure(pipeline, query["at"]))


class ExplanationView(ApiView):
    @extend_schema(parameters=[PlaceQuerySerializer], responses=serializers.ExplanationSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """Each mechanism's part in the segment at a measure, and how much each input matters."""
        subject = _subject(pk, validated_query(PlaceQuerySerializer, request))
        return Response(serializers.ExplanationSerializer(subject.explain()).data)


class GraphView(ApiView):
    @extend_schema(
        parameters=[serializers.GraphQuerySerializer], responses=serializers.NodeSerializer(many=True)
    )
    def get(self, request: Request, pk: int) -> Response:
        """One year of the discrete Bayesian network of an unseen defect, with each node's distribution."""
        query = validated_query(serializers.GraphQuerySerializer, request)
        supposed = dict(each.split(":") for each in query.get("suppose", []))
        nodes: Any = _subject(pk, query).graph(Side(query["side"]), query["year"], supposed)
        return Response(serializers.NodeSerializer(nodes, many=True).data)


class XmlbifView(FileView):
    @extend_schema(
        parameters=[serializers.SideQuerySerializer],
        responses={(200, "application/xml"): OpenApiTypes.BINARY},
    )
    def get(self, request: Request, pk: int) -> HttpResponse:
        """That network over 30 years, as XMLBIF. Its evidence is `survived` and any `measured`: `yes`."""
        query = validated_query(serializers.SideQuerySerializer, request)
        name = f"{query['side']}_corrosion"
        nodes = _subject(pk, query).network(Side(query["side"])).network.nodes.values()
        headers = {"Content-Disposition": f'attachment; filename="{name}.xml"'}
        return HttpResponse(write_xmlbif(name, nodes), "application/xml", headers=headers)
