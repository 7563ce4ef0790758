from django.db import models

from pipewarden.apps.network.models import Asset, Target
from pipewarden.apps.telemetry.quantities import QUANTITIES, Quantity
from pipewarden.formats.readings import QualityScheme


class Source(models.Model):
    """A system that sends readings. It is created by its first batch."""

    name = models.CharField(max_length=200, unique=True)
    quality_scheme = models.CharField(
        max_length=16, blank=True, choices=[(s.value, s.value) for s in QualityScheme]
    )
    simulated = models.BooleanField(default=False)
    last_batch_at = models.DateTimeField(null=True)
    last_live_at = models.DateTimeField(null=True, help_text="When it last sent a reading that was fresh.")
    lag_s = models.FloatField(null=True, help_text="The age of the last batch's newest reading on arrival.")
    last_warning = models.TextField(blank=True)
    last_warning_at = models.DateTimeField(null=True)
    stored_count = models.BigIntegerField(default=0)
    rejected_count = models.BigIntegerField(default=0)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name


class SourceMinute(models.Model):
    """What a source sent in one minute of the last day."""

    pk = models.CompositePrimaryKey("source_id", "minute")
    source = models.ForeignKey(Source, models.CASCADE, related_name="+", db_index=False)
    minute = models.DateTimeField()
    received = models.BigIntegerField()
    rejected = models.BigIntegerField()

    def __str__(self) -> str:
        return f"{self.source_id} at {self.minute}"


class Retention(models.Model):
    """The one row, if an admin has ever set it."""

    keep_days = models.PositiveIntegerField(null=True)
    dropped_before = models.DateTimeField(null=True, help_text="Only rollups are left of the time before.")

    def __str__(self) -> str:
        return f"Keep {self.keep_days} days"


class Tag(models.Model):
    """A stream of readings. It is created by its first reading, and mapped whenever someone gets to it."""

    name = models.CharField(max_length=200, unique=True)
    asset = models.ForeignKey(Asset, models.SET_NULL, null=True, blank=True, related_name="tags")
    quantity = models.CharField(max_length=32, blank=True)
    unit = models.CharField(max_length=16, blank=True, help_text="The unit that the source sends.")
    target = models.CharField(
        max_length=32,
        choices=Target,
        default=Target.GENERAL_WALL,
        help_text="What a thickness sensor sits on.",
    )
    error = models.FloatField(null=True, blank=True)
    stale_after_s = models.PositiveIntegerField(default=900, help_text="When the latest value counts as old.")
    flat_after_s = models.PositiveIntegerField(
        null=True, default=6 * 3600, help_text="When an unchanged value counts as stuck. Null for never."
    )
    stated_unit = models.CharField(
        max_length=16, blank=True, help_text="The unit that an imported file gave."
    )
    source = models.ForeignKey(Source, models.PROTECT, null=True, related_name="tags")
    latest_time = models.DateTimeField(null=True)
    latest_value = models.FloatField(null=True)
    latest_quality = models.SmallIntegerField(null=True)
    changed_time = models.DateTimeField(null=True)

    class Meta:
        ordering = ["name"]

    def __str__(self) -> str:
        return self.name

    @property
    def measures(self) -> Quantity | None:
        return QUANTITIES.get(self.quantity)

    def converted(self, raw_value: float | None) -> float | None:
        """A value as sent, in the unit of the tag's quantity."""
        if raw_value is None or self.measures is None:
            return None
        scale, offset = self.measures.scale_and_offset(self.unit)
        return raw_value * scale + offset


class Reading(models.Model):
    """A value exactly as it was sent, so that a wrong mapping can be corrected. Partitioned by month."""

    pk = models.CompositePrimaryKey("tag_id", "time")
    tag = models.ForeignKey(Tag, models.DO_NOTHING, related_name="+")
    time = models.DateTimeField()
    value = models.FloatField(null=True)
    quality = models.SmallIntegerField()

    class Meta:
        managed = False  # Django cannot declare a partitioned table; a migration makes it

    def __str__(self) -> str:
        return f"{self.tag_id} at {self.time}"


class RejectedReading(models.Model):
    source = models.ForeignKey(Source, models.CASCADE, related_name="+")
    received_at = models.DateTimeField(auto_now_add=True)
    row = models.TextField(help_text="The row as it was sent.")
    reason = models.TextField()

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.reason


class PendingSpan(models.Model):
    """A time span whose rollups and summaries are out of date. A feed only ever adds rows."""

    tag = models.ForeignKey(Tag, models.CASCADE, related_name="+")
    first = models.DateTimeField()
    last = models.DateTimeField()

    def __str__(self) -> str:
        return f"{self.tag_id} from {self.first} to {self.last}"


class HourlySummary(models.Model):
    """An hour of a tag's good, plausible readings, in its quantity's unit. Derived."""

    pk = models.CompositePrimaryKey("tag_id", "hour")
    tag = models.ForeignKey(Tag, models.CASCADE, related_name="+", db_index=False)
    hour = models.DateTimeField()
    first_time = models.DateTimeField()
    mean = models.FloatField(help_text="Weighted by time, from the first reading to the end of the hour.")
    minimum = models.FloatField()
    maximum = models.FloatField()
    rises = models.BooleanField(help_text="The minimum came before the maximum.")
    last_value = models.FloatField()

    def __str__(self) -> str:
        return f"{self.tag_id} at {self.hour}"


class Rollup(models.Model):
    """Ten minutes of a tag's readings. The values are of the good ones, as they were sent."""

    pk = models.CompositePrimaryKey("tag_id", "start")
    tag = models.ForeignKey(Tag, models.DO_NOTHING, related_name="+", db_index=False, db_constraint=False)
    start = models.DateTimeField()
    first_time = models.DateTimeField()
    minimum = models.FloatField(null=True)
    maximum = models.FloatField(null=True)
    total = models.FloatField(null=True)
    good_count = models.IntegerField()
    other_count = models.IntegerField()

    def __str__(self) -> str:
        return f"{self.tag_id} from {self.start}"
