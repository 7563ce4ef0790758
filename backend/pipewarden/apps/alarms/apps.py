from django.apps import AppConfig


class AlarmsConfig(AppConfig):
    name = "pipewarden.apps.alarms"

    def ready(self) -> None:
        from pipewarden.apps.alarms import checking
        from pipewarden.apps.telemetry.ingest import live_readings

        live_readings.connect(checking.check_readings)
