from django.urls import path
from rest_framework.routers import SimpleRouter

from pipewarden.apps.decisions import views

router = SimpleRouter()
router.register("defect-studies", views.DefectStudyViewSet, "defect-study")
router.register("bench-runs", views.BenchRunViewSet, "bench-run")
router.register("pomdp-runs", views.PresetRunViewSet, "pomdp-run")

urlpatterns = [path("pipelines/<int:pk>/defects/", views.CandidatesView.as_view()), *router.urls]
