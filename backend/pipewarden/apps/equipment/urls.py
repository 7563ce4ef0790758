from django.urls import path
from rest_framework.routers import SimpleRouter

from pipewarden.apps.equipment import views

router = SimpleRouter()
router.register("equipment", views.EquipmentViewSet, basename="equipment")
router.register("degradation-links", views.DegradationLinkViewSet)

urlpatterns = [path("networks/<int:pk>/centrality/", views.CentralityView.as_view()), *router.urls]
