from django.urls import path
from rest_framework.routers import SimpleRouter

from pipewarden.apps.maintenance import views

router = SimpleRouter()
router.register("recommendations", views.RecommendationViewSet)

urlpatterns = [
    path("networks/<int:pk>/economics/", views.EconomicsView.as_view()),
    path("networks/<int:pk>/plan/", views.PlanView.as_view()),
    path("networks/<int:pk>/plan/xlsx/", views.WorkbookView.as_view()),
    path("networks/<int:pk>/plan/ics/", views.CalendarView.as_view()),
    path("pipelines/<int:pk>/plan/", views.SegmentStudyView.as_view()),
    *router.urls,
]
