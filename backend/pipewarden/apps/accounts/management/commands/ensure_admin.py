import os
from typing import Any

from django.contrib.auth import authenticate
from django.core.management.base import BaseCommand, CommandError

from pipewarden.apps.accounts.models import Role, User


class Command(BaseCommand):
    help = (
        "Creates the user 'admin' with PIPEWARDEN_ADMIN_PASSWORD if there is no user yet. "
        "Prints 'valid' if that password signs in, and otherwise 'changed'."
    )

    def handle(self, *args: Any, **options: Any) -> str:
        password = os.environ.get("PIPEWARDEN_ADMIN_PASSWORD")
        if not password:
            raise CommandError("Set PIPEWARDEN_ADMIN_PASSWORD.")
        if not User.objects.exists():
            User.objects.create_user("admin", password=password, role=Role.ADMIN)
            return "valid"
        return "valid" if authenticate(username="admin", password=password) else "changed"
