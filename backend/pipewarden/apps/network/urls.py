from django.urls import path
from rest_framework.routers import SimpleRouter

from pipewarden.apps.network import record_views, views

router = SimpleRouter()
router.register("networks", views.NetworkViewSet)
router.register("pipelines", views.PipelineViewSet)
router.register("property-ranges", views.PropertyRangeViewSet)
router.register("phases", views.PhaseViewSet)
router.register("segments", views.SegmentViewSet)
router.register("assets", views.AssetViewSet)
router.register("work", record_views.WorkViewSet)
router.register("measurements", record_views.MeasurementViewSet)

urlpatterns = [
    path("properties/", views.PropertyCatalogueView.as_view()),
    path("pipelines/<int:pk>/stretch/", views.StretchView.as_view()),
    path("locate/", views.LocateView.as_view()),
    path("tiles/<int:z>/<int:x>/<int:y>.mvt", views.TileView.as_view()),
    *router.urls,
]
