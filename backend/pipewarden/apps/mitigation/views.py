from collections.abc import Callable
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from pipewarden.apps.accounts.base import ApiView, FileView
from pipewarden.apps.common.paging import Paging
from pipewarden.apps.common.serializers import validated_query
from pipewarden.apps.common.spreadsheets import CSV, XLSX, as_csv, as_xlsx
from pipewarden.apps.inspections.views import anomaly_kind
from pipewarden.apps.mitigation import anomaly, charts, dig_sheet, digs, risk, serializers
from pipewarden.apps.mitigation.study import Rows, Study
from pipewarden.apps.network.models import Pipeline


class _PagedView(ApiView):
    pagination_class = Paging

    def page(
        self,
        rows: Rows,
        describe: Callable[[Rows], list[dict[str, Any]]],
        serializer: Any = serializers.AnomalySerializer,
    ) -> Response:
        paging = Paging()
        (limit, offset), paging.count = paging.read_window(self.request), len(rows)
        return paging.get_paginated_response(
            serializer(describe(rows[offset : offset + limit]), many=True).data
        )


class AnomaliesView(_PagedView):
    @extend_schema(
        operation_id="inspections_anomalies_list",
        parameters=[serializers.AnomalyQuerySerializer],
        responses=serializers.AnomalySerializer(many=True),
    )
    def get(self, request: Request, pk: int) -> Response:
        """The anomalies of an inspection, each with its strength, response and forecast."""
        query = validated_query(serializers.AnomalyQuerySerializer, request)
        study = Study.of(pk, query["year"])
        return self.page(study.ordered(study.select(query), query["ordering"]), study.describe)


class VanishedView(_PagedView):
    @extend_schema(responses=serializers.AnomalySerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """The anomalies of the run before that this one passed and does not report, deepest first."""
        study = Study.of(pk)
        if study.before is None or study.found.match is None:
            return self.page(study.select({})[:0], study.describe)
        rows = study.found.match.vanished(study.before.listing, study.listing)
        return self.page(study.before.ordered(rows, "depth"), study.before.describe)


class DigListView(_PagedView):
    @extend_schema(responses=serializers.DueAnomalySerializer(many=True))
    def get(self, request: Request, pk: int) -> Response:
        """What to dig, most urgent first. It leaves out what a later run has covered."""
        study = Study.of(pk)
        return self.page(
            digs.due_rows(study),
            lambda rows: [each | {"why": digs.why(study, each)} for each in study.describe(rows)],
            serializers.DueAnomalySerializer,
        )


class AnomalyView(ApiView):
    @extend_schema(
        parameters=[serializers.YearQuerySerializer], responses=serializers.AnomalyDetailSerializer
    )
    def get(self, request: Request, pk: int, row: int) -> Response:
        study = Study.of(pk, validated_query(serializers.YearQuerySerializer, request)["year"])
        anomaly_kind(study.inspection, row)
        return Response(serializers.AnomalyDetailSerializer(anomaly.detail(study, row)).data)


class StripView(ApiView):
    @extend_schema(parameters=[serializers.StripQuerySerializer], responses=serializers.StripSerializer)
    def get(self, request: Request, pk: int) -> Response:
        """Wall and anomalies along a stretch, thinned for drawing."""
        query = validated_query(serializers.StripQuerySerializer, request)
        return Response(serializers.StripSerializer(charts.strip(Study.of(pk, query["year"]), query)).data)


class UnityView(ApiView):
    @extend_schema(responses=serializers.UnitySerializer)
    def get(self, request: Request, pk: int) -> Response:
        """Reported depths against those measured in the ditch."""
        return Response(serializers.UnitySerializer(charts.unity(Study.of(pk))).data)


class RiskView(_PagedView):
    @extend_schema(
        parameters=[serializers.YearQuerySerializer], responses=serializers.SegmentRiskSerializer(many=True)
    )
    def get(self, request: Request, pk: int) -> Response:
        """A pipeline's assessed segments, highest risk first."""
        year, paging = validated_query(serializers.YearQuerySerializer, request)["year"], Paging()
        limit, offset = paging.read_window(request)
        paging.count, page = risk.ranked(
            get_object_or_404(Pipeline, pk=pk), year, slice(offset, offset + limit)
        )
        return paging.get_paginated_response(serializers.SegmentRiskSerializer(page, many=True).data)


def gives(media_type: str) -> Callable[[Any], Any]:
    return extend_schema(
        parameters=[serializers.FileQuerySerializer], responses={(200, media_type): OpenApiTypes.BINARY}
    )


class Download(FileView):
    @property
    def units(self) -> str:
        return str(validated_query(serializers.FileQuerySerializer, self.request)["units"])

    def attach(self, content: bytes, media_type: str, name: str) -> HttpResponse:
        return HttpResponse(
            content, media_type, headers={"Content-Disposition": f'attachment; filename="{name}"'}
        )


class DigCsvView(Download):
    @gives("text/csv")
    def get(self, request: Request, pk: int) -> HttpResponse:
        return self.attach(as_csv(digs.table(Study.of(pk), self.units)), CSV, "dig-list.csv")


class DigXlsxView(Download):
    @gives(XLSX)
    def get(self, request: Request, pk: int) -> HttpResponse:
        return self.attach(as_xlsx({"Dig list": digs.table(Study.of(pk), self.units)}), XLSX, "dig-list.xlsx")


class DigSheetView(Download):
    @gives("application/pdf")
    def get(self, request: Request, pk: int, row: int) -> HttpResponse:
        study = Study.of(pk)
        anomaly_kind(study.inspection, row)
        return self.attach(
            dig_sheet.render(study, row, self.units), "application/pdf", f"dig-sheet-{row}.pdf"
        )
