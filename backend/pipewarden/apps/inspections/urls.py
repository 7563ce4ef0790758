from django.urls import path
from rest_framework.routers import SimpleRouter

from pipewarden.apps.inspections import views

router = SimpleRouter()
router.register("inspections", views.InspectionViewSet)
router.register("digs", views.DigViewSet)
router.register("building-layers", views.BuildingLayerViewSet)

urlpatterns = [
    path("inspections/<int:pk>/anomalies/<int:row>/match/", views.MatchView.as_view()),
    *router.urls,
]
