from django.shortcuts import get_object_or_404
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from pipewarden.apps.accounts.base import ApiView
from pipewarden.apps.common.serializers import validated_query
from pipewarden.apps.decisions import advice, bench, bench_serializers, serializers
from pipewarden.apps.decisions.subjects import Place
from pipewarden.apps.network.models import Pipeline
from pipewarden.apps.network.properties import fit_measure
from pipewarden.apps.reliability.serializers import PlaceQuerySerializer
from pipewarden.apps.studies.base import StudyViewSet, described

_MOST_CANDIDATES = 50


class CandidatesView(ApiView):
    @extend_schema(parameters=[PlaceQuerySerializer], responses=serializers.CandidatesSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """The defects of the segment at a measure, about which advice can be asked."""
        pipeline = get_object_or_404(Pipeline, pk=pk)
        place = Place(pipeline, fit_measure(pipeline, validated_query(PlaceQuerySerializer, request)["at"]))
        every, span = place.candidates(), {"start_m": place.prepared.start_m, "end_m": place.prepared.end_m}
        return Response(
            serializers.CandidatesSerializer(
                span | {"count": len(every), "candidates": every[:_MOST_CANDIDATES]}
            ).data
        )


@described
class DefectStudyViewSet(StudyViewSet):
    """Whether to wait, inspect, treat or repair one defect. Newest first."""

    kind, title = advice.KIND, "Advise on a defect of"
    options_class, serializer_class = serializers.DefectQuestionSerializer, serializers.DefectStudySerializer


@described
class BenchRunViewSet(StudyViewSet):
    """Comparisons of policies on the simulated test bench, newest first."""

    kind, title = bench.BENCH, "Compare maintenance policies"
    options_class, serializer_class = (
        bench_serializers.BenchOptionsSerializer,
        bench_serializers.BenchRunSerializer,
    )


@described
class PresetRunViewSet(StudyViewSet):
    """Comparisons of policies on the published POMDPs, newest first."""

    kind, title = bench.PRESET, "Compare policies under inspection error"
    options_class, serializer_class = serializers.PresetOptionsSerializer, serializers.PresetRunSerializer
