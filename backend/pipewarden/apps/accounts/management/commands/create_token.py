from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import transaction

from pipewarden.apps.accounts.models import AuditEntry, Role
from pipewarden.apps.accounts.serializers import TokenSerializer


class Command(BaseCommand):
    help = "Prints a new API token."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--role", required=True, choices=Role.values)

    @transaction.atomic
    def handle(self, *args: Any, **options: Any) -> str:
        wanted = {"name": options["name"], "role": options["role"]}
        form = TokenSerializer(data=wanted)
        if not form.is_valid():
            raise CommandError(" ".join(f"{field}: {texts[0]}" for field, texts in form.errors.items()))
        token = form.save()
        AuditEntry.objects.create(
            actor="command line",
            method="POST",
            path="/api/v1/tokens/",
            object_id=token.prefix,
            changes=wanted,
        )
        return str(form.data["key"])
