from dataclasses import fields

from django.db import models

from pipewarden.apps.network.models import MeasureRange, Network
from pipewarden.engine.inspection import Criteria, Interaction, Placement, Tool
from pipewarden.engine.strength import METHOD_LABELS

METHODS = [(method.value, label) for method, label in METHOD_LABELS.items()]
INTERACTIONS = [(rule.value, rule.value) for rule in Interaction]


class Inspection(MeasureRange):
    """One run of a tool. Its features never change, so a row's number names one for good."""

    name = models.CharField(max_length=200)
    date = models.DateField()
    finds_metal_loss = models.BooleanField(
        help_text="False of a caliper or crack tool, which the forecast leaves out."
    )
    ties_m = models.JSONField(help_text="Pairs of odometer and measure.")
    counts = models.JSONField()
    tolerance = models.FloatField(default=Tool.tolerance, help_text="Of depth, as a share of the wall.")
    certainty = models.FloatField(default=Tool.certainty, help_text="Of that tolerance.")
    detection_depth = models.FloatField(default=Tool.detection_depth, help_text="Found nine times in ten.")
    reporting_threshold = models.FloatField(null=True, help_text="Null reads it from the listing.")
    false_call_share = models.FloatField(default=Tool.false_call_share)
    method = models.CharField(max_length=32, choices=METHODS, default=Criteria.method.value)
    interaction = models.CharField(max_length=32, choices=INTERACTIONS, default=Criteria.interaction.value)
    depth_allowance = models.FloatField(
        default=0, help_text="A share of the wall, added before the rules apply."
    )
    susceptible_seam = models.BooleanField(
        default=True, help_text="ERW, flash welded, or a joint factor below 1."
    )
    created_by = models.CharField(max_length=200)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-date", "-id"]

    def __str__(self) -> str:
        return self.name

    @property
    def tool(self) -> Tool:
        return Tool(**{field.name: getattr(self, field.name) for field in fields(Tool)})

    @property
    def criteria(self) -> Criteria:
        return Criteria(**{field.name: getattr(self, field.name) for field in fields(Criteria)})

    @property
    def placement(self) -> Placement:
        return Placement(self.ties_m)

    def overlap_m(self, other: "Inspection") -> float:
        return min(self.end_m, other.end_m) - max(self.start_m, other.start_m)


class Features(models.Model):
    """Columns and not rows: a run is always read whole, and may list half a million features."""

    inspection = models.OneToOneField(Inspection, models.CASCADE, primary_key=True, related_name="+")
    content = models.BinaryField()

    def __str__(self) -> str:
        return f"Features of inspection {self.pk}"


class Analysis(models.Model):
    """Derived: the match with the run before, the growth and the assessment."""

    inspection = models.OneToOneField(Inspection, models.CASCADE, primary_key=True, related_name="analysis")
    fingerprint = models.CharField(max_length=64, help_text="Hash of every input.")
    match_fingerprint = models.CharField(max_length=64)
    growth_fingerprint = models.CharField(max_length=64)
    summary = models.JSONField()
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.fingerprint


class MatchChoice(models.Model):
    """An engineer's word on which earlier anomaly this one is, or that it is new."""

    inspection = models.ForeignKey(Inspection, models.CASCADE, related_name="match_choices")
    row = models.PositiveIntegerField()
    previous = models.ForeignKey(Inspection, models.CASCADE, related_name="+")
    previous_row = models.PositiveIntegerField(null=True)

    class Meta:
        ordering = ["row"]
        constraints = [
            models.UniqueConstraint(fields=["inspection", "previous", "row"], name="one_match_choice")
        ]

    def __str__(self) -> str:
        return f"{self.row} is {self.previous_row}"


class Dig(models.Model):
    """What was found at an anomaly in the ditch, and whether it was repaired."""

    inspection = models.ForeignKey(Inspection, models.CASCADE, related_name="digs")
    row = models.PositiveIntegerField()
    date = models.DateField()
    depth = models.FloatField(null=True, help_text="Of metal loss, as a share of the wall.")
    error = models.FloatField(default=0.02, help_text="One standard deviation, likewise.")
    repaired = models.BooleanField(
        default=False, help_text="Sleeved or cut out, with all that it interacts with."
    )
    note = models.CharField(max_length=1_000, blank=True)

    class Meta:
        ordering = ["-date", "-id"]

    def __str__(self) -> str:
        return f"Dig of {self.date}"


class SavedMapping(models.Model):
    """How the last listing with these headers was read."""

    headers_hash = models.CharField(max_length=64, unique=True)
    mapping = models.JSONField()
    events = models.JSONField()

    def __str__(self) -> str:
        return self.headers_hash


class BuildingLayer(models.Model):
    network = models.ForeignKey(Network, models.CASCADE, related_name="+")
    name = models.TextField()
    count = models.PositiveIntegerField()
    content = models.BinaryField(help_text="Longitude and latitude, as little-endian doubles.")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name
