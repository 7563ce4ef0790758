from rest_framework.routers import SimpleRouter

from pipewarden.apps.alarms import views

router = SimpleRouter()
router.register("alarms", views.AlarmViewSet)
router.register("alarm-events", views.AlarmEventViewSet)
router.register("destinations", views.DestinationViewSet)
router.register("notices", views.NoticeViewSet)

urlpatterns = router.urls
