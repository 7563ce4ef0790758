from django.urls import path

from pipewarden.apps.reports import views

urlpatterns = [
    path("pipelines/<int:pk>/report/", views.ReportView.as_view()),
    path("exports/geojson/", views.GeoJsonView.as_view()),
    path("exports/geopackage/", views.GeoPackageView.as_view()),
    path("metrics/", views.MetricsView.as_view()),
]
