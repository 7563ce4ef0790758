from django.db import models

from pipewarden.apps.jobs.models import Job


class ImportKind(models.TextChoices):
    LINES = "lines"
    POINTS = "points"
    PROPERTIES = "properties"
    INSPECTION = "inspection"
    READINGS = "readings"


class ImportState(models.TextChoices):
    NEEDS_ANSWER = "needs_answer"
    PREVIEW = "preview"
    COMMITTING = "committing"
    COMMITTED = "committed"


class Import(models.Model):
    """An upload, what was understood of it, and the user's corrections."""

    name = models.TextField()
    created_by = models.CharField(max_length=200)
    created_at = models.DateTimeField(auto_now_add=True)
    options = models.JSONField(default=dict)
    question = models.JSONField(null=True, help_text="What must be answered before the file can be read.")
    preview = models.JSONField(null=True)
    geometry = models.TextField(blank=True, help_text="Simplified GeoJSON for the preview's map.")
    job = models.ForeignKey(Job, models.SET_NULL, null=True, related_name="+")
    result = models.JSONField(null=True, help_text="Set in the transaction that commits the import.")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    @property
    def state(self) -> ImportState:
        if self.result is not None:
            return ImportState.COMMITTED
        if self.job and self.job.finished_at is None:
            return ImportState.COMMITTING
        return ImportState.NEEDS_ANSWER if self.question else ImportState.PREVIEW

    def contents(self) -> dict[str, bytes]:
        return {name: bytes(content) for name, content in self.files.values_list("name", "content")}


class ReadListing(models.Model):
    """A listing as last read, since a long one takes many seconds and most options do not change it."""

    upload = models.OneToOneField(Import, models.CASCADE, primary_key=True, related_name="+")
    key = models.CharField(max_length=64)
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.key


class ImportFile(models.Model):
    """Kept in the database, so that web processes and workers need no shared disk."""

    upload = models.ForeignKey(Import, models.CASCADE, related_name="files")
    name = models.TextField()
    content = models.BinaryField()

    def __str__(self) -> str:
        return self.name
