from django.db import transaction
from django.urls import path
from rest_framework.routers import SimpleRouter

from pipewarden.apps.telemetry import feed_views, views

router = SimpleRouter()
router.register("tags", views.TagViewSet)
router.register("sources", views.SourceViewSet)
router.register("rejected-readings", views.RejectedReadingViewSet)

urlpatterns = [
    # A new partition commits by itself, so that its lock is not held for the whole batch.
    path("readings/", transaction.non_atomic_requests(feed_views.ReadingsView.as_view())),
    path("readings/csv/", views.ExportView.as_view()),
    path("pressure-drop/", views.PressureDropView.as_view()),
    path("retention/", views.RetentionView.as_view()),
    path("quantities/", views.QuantityCatalogueView.as_view()),
    *router.urls,
]
influx_write = transaction.non_atomic_requests(feed_views.InfluxWriteView.as_view())
