from django.apps import AppConfig


class ReliabilityConfig(AppConfig):
    name = "pipewarden.apps.reliability"

    def ready(self) -> None:
        from pipewarden.apps.network.models import inputs_changed
        from pipewarden.apps.reliability import refresh

        # The periodic task would find the change too, up to two seconds later.
        inputs_changed.connect(
            lambda **details: refresh.start_where_stale(), weak=False, dispatch_uid=self.name
        )
