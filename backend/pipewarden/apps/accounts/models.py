from django.contrib.auth.models import AbstractUser
from django.core.serializers.json import DjangoJSONEncoder
from django.db import models
from rest_framework_api_key.models import AbstractAPIKey


class Role(models.TextChoices):
    VIEWER = "viewer"
    OPERATOR = "operator"
    ENGINEER = "engineer"
    ADMIN = "admin"
    INGEST = "ingest"


USER_ROLES = [(role.value, role.label) for role in Role if role != Role.INGEST]


class UnitSystem(models.TextChoices):
    METRIC = "metric"
    US = "us"


class User(AbstractUser):
    role = models.CharField(max_length=16, choices=USER_ROLES, default=Role.VIEWER)
    unit_system = models.CharField(max_length=8, choices=UnitSystem, default=UnitSystem.METRIC)
    subject = models.TextField(
        blank=True, db_index=True, help_text="The issuer and subject of single sign-on."
    )
    has_provider_role = models.BooleanField(
        default=False, help_text="The provider gave its role at the last sign-in."
    )


class ApiToken(AbstractAPIKey):
    """A program's credential, stored hashed. It stands in for the user on the requests it signs."""

    role = models.CharField(max_length=16, choices=Role)

    is_authenticated = True

    def get_username(self) -> str:
        return f"token:{self.name}"


class AuditEntry(models.Model):
    """One accepted change. The actor is text, so that the entry outlives the account."""

    time = models.DateTimeField(auto_now_add=True, db_index=True)
    actor = models.CharField(max_length=200)
    method = models.CharField(max_length=8)
    path = models.TextField()
    object_id = models.TextField(blank=True)
    changes = models.JSONField(encoder=DjangoJSONEncoder)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.actor} {self.method} {self.path}"
