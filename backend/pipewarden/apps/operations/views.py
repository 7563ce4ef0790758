from pipewarden.apps.operations import serializers, studies
from pipewarden.apps.studies.base import StudyViewSet, described


@described
class OperationStudyViewSet(StudyViewSet):
    """Pressure and flow for a phase or for parallel lines, newest first. Its pipeline is the first line's."""

    kind, title = studies.KIND, "Optimise the operation of"
    options_class, serializer_class = (
        serializers.OperationOptionsSerializer,
        serializers.OperationStudySerializer,
    )
