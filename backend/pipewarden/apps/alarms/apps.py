from django.apps import AppConfig


class AlarmsConfig(AppConfig):
    name = "pipewarden.apps.alarms"

    def ready(self) -> None:
        from pipewarden.apps.alarms import watching
        from pipewarden.apps.telemetry.ingest import live_readings

        live_readings.connect(watching.check_readings)
