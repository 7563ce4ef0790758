from django.urls import path
from rest_framework.routers import SimpleRouter

from pipewarden.apps.reliability import views

router = SimpleRouter()
router.register("runs", views.RunViewSet)

urlpatterns = [
    path("overview/", views.OverviewView.as_view()),
    path("actions/", views.ActionsView.as_view()),
    path("pipelines/<int:pk>/forecast/", views.ForecastView.as_view()),
    path("networks/<int:pk>/refresh/", views.RefreshView.as_view()),
    *router.urls,
]
