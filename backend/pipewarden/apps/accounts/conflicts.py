"""Two people who edit one thing. The second says what they saw, and is refused if that has changed."""

import json
from collections.abc import Mapping
from typing import Any
from urllib.parse import unquote

from django.db import connection
from rest_framework.exceptions import ValidationError

from pipewarden.apps.common.errors import Conflict

HEADER = "If-Unchanged"


def take_turn(path: str) -> None:
    """Until the transaction ends. It comes before every other lock."""
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_xact_lock(hashtextextended(%s, 0))", [ascii(path)])


def parse(header: str) -> dict[str, Any]:
    try:
        seen = json.loads(unquote(header))
    except (ValueError, RecursionError):
        seen = None
    if not isinstance(seen, dict):
        raise ValidationError(f"{HEADER} must be a JSON object of the fields as they were read.")
    return seen


def require_unchanged(seen: Mapping[str, Any], stored: Mapping[str, Any]) -> None:
    if changed := [name for name, value in seen.items() if stored.get(name) != value]:
        names = ", ".join(name.replace("_", " ") for name in changed[:5] if name != "edition")
        raise Conflict(
            f"Someone else has changed this since you opened it{names and f' ({names})'}. Nothing was saved: "
            f"reload, and make your change again."
        )
