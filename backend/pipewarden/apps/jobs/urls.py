from django.db import transaction
from django.urls import path
from rest_framework.routers import SimpleRouter

from pipewarden.apps.jobs import views

router = SimpleRouter()
router.register("jobs", views.JobViewSet)

urlpatterns = [path("health/", transaction.non_atomic_requests(views.HealthView.as_view())), *router.urls]
