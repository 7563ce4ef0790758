from django.apps import AppConfig
from django.db.models.signals import pre_delete


class EquipmentConfig(AppConfig):
    name = "pipewarden.apps.equipment"

    def ready(self) -> None:
        from pipewarden.apps.equipment import links

        pre_delete.connect(links.before_deletion, sender=self.get_model("DegradationLink"))
