from django.db.models import QuerySet
from django_filters import rest_framework as filters
from drf_spectacular.utils import extend_schema
from rest_framework import viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from pipewarden.apps.accounts.base import ApiView
from pipewarden.apps.common.errors import Conflict
from pipewarden.apps.jobs import health, queue
from pipewarden.apps.jobs.models import ACTIVE_STATES, Job
from pipewarden.apps.jobs.serializers import HealthSerializer, JobSerializer


class JobFilter(filters.FilterSet):  # type: ignore[misc]
    active = filters.BooleanFilter(method="filter_active", label="Queued or running")

    class Meta:
        model = Job
        fields = ["state", "kind"]

    def filter_active(self, jobs: QuerySet[Job], name: str, wanted: bool) -> QuerySet[Job]:
        return jobs.filter(state__in=ACTIVE_STATES) if wanted else jobs.exclude(state__in=ACTIVE_STATES)


class JobViewSet(ApiView, viewsets.ReadOnlyModelViewSet[Job]):
    """Background jobs, newest first."""

    queryset = Job.objects.filter(parent=None)
    serializer_class = JobSerializer
    filterset_class = JobFilter

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        job = self.get_object()
        if job.state not in ACTIVE_STATES:
            raise Conflict(f"The job has already ended ({job.state}).")
        queue.cancel(job)
        return Response(JobSerializer(self.get_object()).data)


class HealthView(ApiView):
    authentication_classes = ()
    permission_classes = ()

    @extend_schema(responses={200: HealthSerializer, 503: HealthSerializer})
    def get(self, request: Request) -> Response:
        """Checks the database, Redis and the scheduler, and sends a task through a worker."""
        services = health.check()
        healthy = all(services.values())
        return Response({"status": "ok" if healthy else "down", **services}, status=200 if healthy else 503)
