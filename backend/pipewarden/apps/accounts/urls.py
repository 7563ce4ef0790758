from django.urls import path
from rest_framework.routers import SimpleRouter

from pipewarden.apps.accounts import views

router = SimpleRouter()
router.register("users", views.UserViewSet)
router.register("tokens", views.TokenViewSet)
router.register("audit", views.AuditViewSet)

urlpatterns = [
    path("session/", views.SessionView.as_view()),
    path("sign-in-methods/", views.SignInMethodsView.as_view()),
    *router.urls,
]
