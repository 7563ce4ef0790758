from django.urls import include, path

from pipewarden.apps.mitigation import views

_of_an_inspection = [
    path("anomalies/", views.AnomaliesView.as_view()),
    path("anomalies/<int:row>/", views.AnomalyView.as_view()),
    path("anomalies/<int:row>/dig-sheet/", views.DigSheetView.as_view()),
    path("vanished/", views.VanishedView.as_view()),
    path("strip/", views.StripView.as_view()),
    path("unity/", views.UnityView.as_view()),
    path("dig-list/", views.DigListView.as_view()),
    path("dig-list/csv/", views.DigCsvView.as_view()),
    path("dig-list/xlsx/", views.DigXlsxView.as_view()),
]
urlpatterns = [
    path("inspections/<int:pk>/", include(_of_an_inspection)),
    path("pipelines/<int:pk>/risk/", views.RiskView.as_view()),
]
