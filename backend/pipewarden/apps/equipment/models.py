from django.db import models

from pipewarden.apps.network.models import Asset
from pipewarden.apps.telemetry.models import Tag


class EquipmentRecord(models.Model):
    """What is known of a compressor station or a valve. What is null is assumed."""

    asset = models.OneToOneField(Asset, models.CASCADE, primary_key=True, related_name="record")
    overhauled_on = models.DateField(null=True)
    loss_percent_per_year = models.FloatField(null=True)
    rated_curve = models.JSONField(default=list, help_text="Points, each with `duty` and `flow_sm3_s`.")
    rated_inlet_mpa = models.FloatField(null=True)
    flow_tag = models.ForeignKey(Tag, models.SET_NULL, null=True, related_name="+")
    inlet_tag = models.ForeignKey(Tag, models.SET_NULL, null=True, related_name="+")
    outlet_tag = models.ForeignKey(Tag, models.SET_NULL, null=True, related_name="+")

    def __str__(self) -> str:
        return f"Record of asset {self.asset_id}"


class DegradationLink(models.Model):
    """One unit wears another, as by vibration or heat."""

    source = models.ForeignKey(Asset, models.CASCADE, related_name="+")
    target = models.ForeignKey(Asset, models.CASCADE, related_name="+")
    strength = models.FloatField()
    mechanism = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"From asset {self.source_id} to {self.target_id}"
