from rest_framework.routers import SimpleRouter

from pipewarden.apps.imports import views

router = SimpleRouter()
router.register("imports", views.ImportViewSet)

urlpatterns = router.urls
