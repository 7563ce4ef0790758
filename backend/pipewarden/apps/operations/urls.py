from rest_framework.routers import SimpleRouter

from pipewarden.apps.operations import views

router = SimpleRouter()
router.register("operation-studies", views.OperationStudyViewSet, "operation-study")

urlpatterns = router.urls
